package trigs.web;

import java.util.Arrays;
import java.util.function.IntPredicate;
import trigs.math.Vec3;
import trigs.model.Gaussians;
import trigs.model.Group;
import trigs.motion.Trajectory;

/**
 * A model, and the seconds of the take that it shows: from {@code start} up to, but without, {@code end}.
 *
 * @param common the rows that every segment of the take has
 */
record Segment(Gaussians gaussians, double start, double end, IntPredicate common) {
    Segment(Gaussians gaussians, double start, double end) {
        this(gaussians, start, end, row -> true);
    }

    /** Whether a Gaussian is the same all through the take. A PLY from elsewhere may hold ones that never fade and yet move. */
    boolean isStill(int index) {
        if (!gaussians.isStill(index) || !common.test(index)) {
            return false;
        }
        for (Group group : gaussians.layout().groups()) {
            for (int i = 0; group.isMotion() && group != Group.ANCHOR && i < group.fullWidth(); i++) {
                if (gaussians.get(index, group, i) != 0) {
                    return false;
                }
            }
        }
        return true;
    }

    /** Whether a Gaussian passes the cull in time at any time of the segment. */
    boolean isEverDrawn(int index) {
        Trajectory path = new Trajectory(gaussians, index);
        return gaussians.isSound(index) && path.isDrawn(clamp(path.centralTime()));
    }

    double firstDrawn(int index) {
        return clamp(gaussians.get(index, Group.TIME, 0) - halfLifetime(index));
    }

    double lastDrawn(int index) {
        return clamp(gaussians.get(index, Group.TIME, 0) + halfLifetime(index));
    }

    double clamp(double time) {
        return Math.max(start, Math.min(end, time));
    }

    /** The middle one of a Gaussian's three scales, which is its size whether it is a disc or a ball. */
    double size(int index) {
        Vec3 logs = gaussians.vector(index, Group.LOG_SCALE);
        double[] sorted = {logs.x(), logs.y(), logs.z()};
        Arrays.sort(sorted);
        return Math.exp(sorted[1]);
    }

    /** Solves Eq. 1 for the time at which the opacity has fallen to 1/255. */
    private double halfLifetime(int index) {
        Trajectory path = new Trajectory(gaussians, index);
        double reach = Math.sqrt(2 * Math.log(255 * path.opacity(path.centralTime())));
        return reach > 0 ? reach * path.duration() : 0;
    }
}

package trigs.init.seeding;

import java.util.ArrayList;
import java.util.List;
import trigs.init.tracking.Keyframe;
import trigs.init.tracking.RigidMotion;
import trigs.init.tracking.SurfelCluster;
import trigs.math.Mat3;
import trigs.math.Vec3;
import trigs.motion.PathFit.Waypoint;

/** A cluster's way through the keyframes before and after its own, chained from the motions that were tracked at each. */
final class Route {
    private static final int MOST_WAYPOINTS_EACH_WAY = 6;

    /** The steps towards the point of the next keyframe that was at the route's last waypoint half a gap before. */
    private static final int CORRECTIONS = 3;

    private final SurfelCluster cluster;

    /** The way of the cluster's centre. */
    private final List<Waypoint> centres = new ArrayList<>();

    private final int reach;

    /** Follows a cluster of the keyframe at {@code index} for up to {@code steps} keyframes each way. */
    Route(List<Keyframe> keyframes, int index, SurfelCluster cluster, int steps) {
        this.cluster = cluster;
        reach = Math.min(follow(keyframes, index, -1, steps), follow(keyframes, index, 1, steps));
    }

    /** For how many of the steps the surface was found both ways. It is not lost at an end of the clip. */
    int reach() {
        return reach;
    }

    /** The way of a point of the cluster, for a Gaussian whose central time is {@code delay} after the keyframe. */
    List<Waypoint> of(Vec3 point, double delay) {
        Vec3 arm = point.minus(cluster.centre);
        Vec3 turned = cluster.motion.omega().times(delay);
        return centres.stream()
                .map(centre -> new Waypoint(
                        centre.dt() - delay,
                        centre.position()
                                .plus(Mat3.ofRotationVector(centre.turn()).times(arm)),
                        centre.turn().minus(turned)))
                .toList();
    }

    /** Adds the waypoints of one direction, and returns its reach. A turn is the integral of omega, as for a fixed axis. */
    private int follow(List<Keyframe> keyframes, int from, int direction, int steps) {
        int possible = Math.min(steps, direction < 0 ? from : keyframes.size() - 1 - from);
        List<Waypoint> found = new ArrayList<>();
        RigidMotion motion = cluster.motion;
        Vec3 turn = Vec3.ZERO;
        for (int step = 1; step <= possible; step++) {
            Keyframe next = keyframes.get(from + step * direction);
            double half = (next.time - keyframes.get(from + (step - 1) * direction).time) / 2;
            RigidMotion midway = motion.after(half);
            Vec3 expected = midway.after(half).position();
            int surfel = next.tree.nearest(expected, 0.7 * cluster.radius);
            if (surfel < 0) {
                break;
            }
            // Each keyframe's motion is used for the nearer half of the gap.
            RigidMotion there = next.clusterOfSurfel.get(surfel).motion;
            motion = there.at(expected);
            for (int i = 0; i < CORRECTIONS; i++) {
                motion = there.at(motion.position()
                        .plus(midway.position().minus(motion.after(-half).position())));
            }
            double dt = next.time - keyframes.get(from).time;
            turn = turn.plus(midway.omega().times(half));
            found.add(new Waypoint(dt - half, midway.position(), turn));
            turn = turn.plus(there.omega().times(half));
            found.add(new Waypoint(dt, motion.position(), turn));
        }
        int stride = 1 + (found.size() - 1) / MOST_WAYPOINTS_EACH_WAY;
        for (int i = found.size() - 1; i >= 0; i -= stride) {
            centres.add(found.get(i));
        }
        return found.size() / 2 < possible ? found.size() / 2 : steps;
    }
}

package trigs.init.seeding;

import java.util.List;
import trigs.init.tracking.Keyframe;
import trigs.init.tracking.RigidMotion;
import trigs.init.tracking.SurfelCluster;
import trigs.math.Vec3;
import trigs.math.Workers;
import trigs.model.Gaussians;
import trigs.model.Layout;
import trigs.motion.Trajectory;

/**
 * Finds how long each patch may live: for as long as the path that its Gaussians would start on stays with the
 * path chained through the other keyframes' motions.
 */
public final class Lifetimes {
    /** In keyframes each way. */
    static final int MAX_SPAN = 5;

    /** A Gaussian fades slowly, so its path must hold for longer than the span that it is counted on for. */
    private static final int MAX_STEPS = 7;

    /** How far the two paths may part, in working pixels. */
    private static final double DRIFT = 2.5;

    private Lifetimes() {}

    public static void measure(List<Keyframe> keyframes, double gapSeconds, Layout layout, Workers workers) {
        workers.forEach(keyframes.size(), (index, worker) -> {
            Gaussians trial = new Gaussians(layout, 1);
            for (SurfelCluster patch : keyframes.get(index).patches) {
                ScrewMotion.start(trial, 0, patch.motion, keyframes.get(index).time, 2 * gapSeconds);
                Trajectory path = new Trajectory(trial, 0);
                int steps =
                        Math.min(follow(keyframes, index, -1, patch, path), follow(keyframes, index, 1, patch, path));
                patch.span = steps * MAX_SPAN / MAX_STEPS;
            }
        });
    }

    /** The number of keyframes in one direction over which the path holds. */
    private static int follow(List<Keyframe> keyframes, int from, int direction, SurfelCluster patch, Trajectory path) {
        RigidMotion motion = patch.motion;
        for (int steps = 0; steps < MAX_STEPS; steps++) {
            int index = from + (steps + 1) * direction;
            if (index < 0 || index >= keyframes.size()) {
                break;
            }
            Keyframe next = keyframes.get(index);
            double gap = next.time - keyframes.get(index - direction).time;
            RigidMotion midway = motion.after(gap / 2);
            Vec3 expected = midway.after(gap / 2).position();
            int surfel = next.tree.nearest(expected, 0.7 * patch.radius);
            if (surfel < 0) {
                return steps;
            }
            RigidMotion there = next.patchOfSurfel.get(surfel).motion;
            motion = there.at(expected.plus(
                    midway.position().minus(there.at(expected).after(-gap / 2).position())));
            if (path.mean(next.time).minus(motion.position()).length()
                    > DRIFT * patch.surfels.get(0).footprint()) {
                return steps;
            }
        }
        return MAX_STEPS;
    }
}

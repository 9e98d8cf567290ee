package trigs.init.seeding;

import java.util.List;
import trigs.api.Internal;
import trigs.init.tracking.Keyframe;
import trigs.init.tracking.RigidMotion;
import trigs.init.tracking.SurfelCluster;
import trigs.math.Vec3;
import trigs.math.Workers;
import trigs.model.Gaussians;
import trigs.model.Layout;
import trigs.motion.Trajectory;

/**
 * Finds each cluster's span. The path that the motion model would give the cluster's Gaussians is compared with
 * the tracked path, which is chained through the other keyframes' motions. The span ends where the paths diverge.
 */
@Internal
public final class Lifetimes {
    /** The longest span, in keyframes before and after a seed. */
    static final int MAX_SPAN = 5;

    /** A Gaussian is faintly visible beyond its span, so the longest span needs paths that agree for this many steps. */
    private static final int MAX_STEPS = 7;

    /** How far the two paths may diverge, in pixels at the working resolution. */
    private static final double MAX_DRIFT = 2.5;

    private Lifetimes() {}

    public static void measure(List<Keyframe> keyframes, double gapSeconds, Layout layout, Workers workers) {
        workers.forEach(keyframes.size(), (index, worker) -> {
            Gaussians trial = new Gaussians(layout, 1);
            for (SurfelCluster cluster : keyframes.get(index).clusters) {
                ScrewMotion.start(trial, 0, cluster.motion, keyframes.get(index).time, 2 * gapSeconds);
                Trajectory path = new Trajectory(trial, 0);
                int steps = Math.min(
                        follow(keyframes, index, -1, cluster, path), follow(keyframes, index, 1, cluster, path));
                cluster.span = steps * MAX_SPAN / MAX_STEPS;
            }
        });
    }

    /** The number of keyframes in one direction over which the two paths agree. */
    private static int follow(
            List<Keyframe> keyframes, int from, int direction, SurfelCluster cluster, Trajectory path) {
        RigidMotion motion = cluster.motion;
        for (int steps = 0; steps < MAX_STEPS; steps++) {
            int index = from + (steps + 1) * direction;
            if (index < 0 || index >= keyframes.size()) {
                break;
            }
            Keyframe next = keyframes.get(index);
            double gap = next.time - keyframes.get(index - direction).time;
            RigidMotion midway = motion.after(gap / 2);
            Vec3 expected = midway.after(gap / 2).position();
            int surfel = next.tree.nearest(expected, 0.7 * cluster.radius);
            if (surfel < 0) {
                return steps;
            }
            RigidMotion there = next.clusterOfSurfel.get(surfel).motion;
            // Each keyframe's motion is used for the nearer half of the gap.
            motion = there.at(expected.plus(
                    midway.position().minus(there.at(expected).after(-gap / 2).position())));
            if (path.mean(next.time).minus(motion.position()).length()
                    > MAX_DRIFT * cluster.surfels.get(0).pixelSize()) {
                return steps;
            }
        }
        return MAX_STEPS;
    }
}

package trigs.init.seeding;

import java.util.List;
import trigs.api.Internal;
import trigs.init.points.Surfel;
import trigs.init.tracking.Keyframe;
import trigs.init.tracking.SurfelCluster;
import trigs.math.Workers;
import trigs.model.Gaussians;
import trigs.model.Layout;
import trigs.motion.PathFit;

/** Finds each cluster's span: the longest for which the motion model can be fitted to the cluster's {@link Route}. */
@Internal
public final class Lifetimes {
    /** The spans that are tried, in keyframes before and after a seed. */
    private static final int[] SPANS = {1, 2, 3, 4, 6, 8, 11, 14};

    static final int MAX_SPAN = SPANS[SPANS.length - 1];

    /** The largest error of the fit, in pixels at the working resolution. */
    private static final double MAX_ERROR = 0.7;

    /** A shadow is soft and is tracked less surely, so its error may be this many times as large. */
    private static final double SHADOW_TOLERANCE = 2;

    /** The typical radius of a Gaussian in pixels, at which an error of rotation counts. */
    private static final double RADIUS = 1.2;

    private Lifetimes() {}

    /** The temporal scale (s_t of Eq. 1). A seed covers 1 + 2 span gaps, and the scale is 0.4 to 0.55 of that. */
    static double duration(int span, double gapSeconds) {
        return gapSeconds * (0.55 + 0.8 * span);
    }

    /** The keyframes each way in which a seed shows. They reach about two temporal scales, which is beyond its span. */
    static int stepsOf(int span) {
        return 1 + 3 * span / 2;
    }

    public static void measure(List<Keyframe> keyframes, double gapSeconds, Layout layout, Workers workers) {
        workers.forEach(keyframes.size(), (index, worker) -> {
            for (SurfelCluster cluster : keyframes.get(index).clusters) {
                cluster.span = 0;
                for (int i = 0;
                        i < SPANS.length && fits(keyframes, index, cluster, SPANS[i], gapSeconds, layout);
                        i++) {
                    cluster.span = SPANS[i];
                }
            }
        });
    }

    private static boolean fits(
            List<Keyframe> keyframes, int index, SurfelCluster cluster, int span, double gapSeconds, Layout layout) {
        Route route = new Route(keyframes, index, cluster, stepsOf(span));
        if (route.reach() < span + (span + 2) / 4) {
            return false;
        }
        Surfel surfel = cluster.surfels.get(0);
        Gaussians trial = ScrewMotion.of(layout, cluster.motion, keyframes.get(index).time, duration(span, gapSeconds));
        double error = PathFit.improve(trial, route.of(cluster.centre, 0), RADIUS * surfel.pixelSize());
        return error <= MAX_ERROR * surfel.pixelSize() * (surfel.isShadow() ? SHADOW_TOLERANCE : 1);
    }
}

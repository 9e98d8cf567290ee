package trigs.init.tracking;

import java.util.List;
import trigs.init.points.Surfel;

/** Chooses the views that a keyframe is tracked in. Each costs four more frames to read, and a few give the motion. */
final class TrackedViews {
    private static final int MAX_VIEWS = 11;

    private TrackedViews() {}

    /** Returns the views as bits. Each next view is the one that sees most of what the earlier views see least. */
    static long choose(List<SurfelCluster> clusters, int viewCount) {
        // [cluster][view]: the share of the cluster's surfels that the view sees.
        double[][] seen = new double[clusters.size()][viewCount];
        for (int i = 0; i < seen.length; i++) {
            List<Surfel> surfels = clusters.get(i).surfels;
            for (Surfel surfel : surfels) {
                for (long left = surfel.views(); left != 0; left &= left - 1) {
                    seen[i][Long.numberOfTrailingZeros(left)] += 1.0 / surfels.size();
                }
            }
        }
        double[] coverage = new double[seen.length];
        long chosen = 0;
        while (Long.bitCount(chosen) < Math.min(MAX_VIEWS, viewCount)) {
            int best = 0;
            double most = -1;
            for (int view = 0; view < viewCount; view++) {
                double gain = 0;
                for (int i = 0; i < seen.length; i++) {
                    gain += clusters.get(i).surfels.size() * seen[i][view] / Math.pow(0.5 + coverage[i], 2);
                }
                if ((chosen >> view & 1) == 0 && gain > most) {
                    most = gain;
                    best = view;
                }
            }
            chosen |= 1L << best;
            for (int i = 0; i < seen.length; i++) {
                coverage[i] += seen[i][best];
            }
        }
        return chosen;
    }
}

package trigs.init.points;

import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import trigs.api.Internal;
import trigs.math.Workers;

/**
 * Poisson-disc subsampling of surfels. Surfels are taken in order of rising radius, and each kept surfel removes all
 * others within its radius.
 */
@Internal
public final class Thinning {
    /** Random points at least r apart, added until no more fit, have a density of about PACKING / r^2. */
    private static final double PACKING = 0.7;

    private static final int MAX_TRIALS = 40;

    private final List<Surfel> surfels;
    private final double[] radii;
    private final PointTree tree;
    private final int[] order;
    private final double expectedCount;

    /** {@code radius} gives a surfel's radius at scale 1. */
    public Thinning(List<Surfel> surfels, IntToDoubleFunction radius) {
        this.surfels = surfels;
        tree = PointTree.of(surfels);
        radii = IntStream.range(0, surfels.size()).mapToDouble(radius).toArray();
        expectedCount = IntStream.range(0, radii.length)
                .mapToDouble(i -> PACKING * Math.pow(surfels.get(i).sampleDistance() / radii[i], 2))
                .sum();
        // Positive floats sort as their bits do, so one sort of longs orders the indices by radius.
        order = IntStream.range(0, radii.length)
                .mapToLong(i -> (long) Float.floatToRawIntBits((float) radii[i]) << 32 | i)
                .sorted()
                .mapToInt(key -> (int) key)
                .toArray();
    }

    /** The surfels that each of several groups keeps at one scale of the radii. */
    public record Choice(double scale, List<int[]> kept) {
        public int count() {
            return kept.stream().mapToInt(group -> group.length).sum();
        }
    }

    /** Searches for the scale of the radii at which the groups together keep just under {@code target} surfels. */
    public static Choice choose(List<Thinning> groups, int target, Workers workers) {
        double scale = Math.max(1e-3, Math.sqrt(expectedCount(groups) / Math.max(1, target)));
        for (int trial = 0; ; trial++) {
            double tried = scale;
            Choice choice = new Choice(
                    scale, workers.map(groups.size(), group -> groups.get(group).pick(tried)));
            double share = choice.count() / (double) Math.max(1, target);
            if ((share <= 1 && (share > 0.93 || trial >= 4)) || trial == MAX_TRIALS) {
                return choice;
            }
            // The count falls about as the square of the scale. The search aims at 97% of the target.
            scale *= Math.pow(Math.max(0.25, share / 0.97), 0.6);
        }
    }

    /** About how many surfels the groups would keep at scale 1, if their surfaces were sampled densely enough. */
    public static double expectedCount(List<Thinning> groups) {
        return groups.stream().mapToDouble(group -> group.expectedCount).sum();
    }

    /** The distance between the kept surfels near {@code surfel}. */
    public double spacing(int surfel, double scale) {
        return Math.max(surfels.get(surfel).sampleDistance(), scale * radii[surfel] / Math.sqrt(PACKING));
    }

    public int[] pick(double scale) {
        boolean[] covered = new boolean[radii.length];
        IntStream.Builder kept = IntStream.builder();
        for (int i : order) {
            if (!covered[i]) {
                kept.add(i);
                tree.within(surfels.get(i).position(), scale * radii[i], other -> covered[other] = true);
            }
        }
        return kept.build().toArray();
    }
}

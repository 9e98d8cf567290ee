package trigs.init.points;

import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import trigs.math.Workers;

/** Picks an evenly spread subset of surfels: the finest go first, and each rules out all others within its radius. */
public final class Thinning {
    /** Discs placed at random until none fits number about this many per squared radius. */
    private static final double PACKING = 0.7;

    private final List<Surfel> surfels;
    private final double[] radii;
    private final PointTree tree;
    private final int[] order;

    /** {@code radius} gives a surfel's radius at scale 1. */
    public Thinning(List<Surfel> surfels, IntToDoubleFunction radius) {
        this.surfels = surfels;
        tree = PointTree.of(surfels);
        radii = IntStream.range(0, surfels.size()).mapToDouble(radius).toArray();
        order = IntStream.range(0, radii.length)
                .mapToLong(i -> (long) Float.floatToRawIntBits((float) radii[i]) << 32 | i)
                .sorted()
                .mapToInt(key -> (int) key)
                .toArray();
    }

    /** The scale at which the groups together keep at most, and nearly, {@code target} surfels. */
    public static double scaleFor(List<Thinning> groups, int target, Workers workers) {
        double scale = Math.max(
                1e-3, Math.sqrt(groups.stream().mapToDouble(Thinning::demand).sum() / Math.max(1, target)));
        for (int trial = 0; trial < 40; trial++) {
            double tried = scale;
            AtomicInteger kept = new AtomicInteger();
            workers.forEach(
                    groups.size(),
                    (group, worker) -> kept.addAndGet(groups.get(group).pick(tried).length));
            double share = kept.get() / (double) Math.max(1, target);
            if (share <= 1 && (share > 0.93 || trial >= 4)) {
                break;
            }
            scale *= Math.pow(Math.max(0.25, share / 0.97), 0.6);
        }
        return scale;
    }

    /** About how many would be kept at scale 1, were there no end of surfels. */
    public double demand() {
        return IntStream.range(0, radii.length)
                .mapToDouble(i -> PACKING * Math.pow(surfels.get(i).pitch() / radii[i], 2))
                .sum();
    }

    /** The distance between the kept surfels around one of them. */
    public double spacing(int surfel, double scale) {
        return Math.max(surfels.get(surfel).pitch(), scale * radii[surfel] / Math.sqrt(PACKING));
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

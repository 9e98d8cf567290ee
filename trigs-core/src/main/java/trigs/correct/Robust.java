package trigs.correct;

import java.util.Arrays;
import java.util.stream.IntStream;
import trigs.math.Median;

/** Statistics that a few wild values do not move. */
final class Robust {
    /** An error this many times the typical error has a quarter of the weight. */
    private static final double OUTLIER_FACTOR = 3;

    private Robust() {}

    /** Geman-McClure weights, divided by the squared median of {@code sizes}. The median is at least {@code floor}. */
    static double[] weights(double[] sizes, double floor) {
        double typical = Math.max(floor, Median.of(sizes));
        return Arrays.stream(sizes)
                .map(size -> size / (OUTLIER_FACTOR * typical))
                .map(ratio -> 1 / (typical * (1 + ratio * ratio)))
                .map(root -> root * root)
                .toArray();
    }

    /** The mean, with less weight on values far from zero. Values within {@code floor} count as typical. */
    static double mean(double[] values, double floor) {
        double[] weights = weights(Arrays.stream(values).map(Math::abs).toArray(), floor);
        return IntStream.range(0, values.length)
                        .mapToDouble(i -> weights[i] * values[i])
                        .sum()
                / Arrays.stream(weights).sum();
    }

    /** The plain mean of the values within four median sizes of zero. Unlike {@link #mean}, it does not favour zero. */
    static double trimmedMean(double[] values, double floor) {
        double limit = 4
                * Math.max(floor, Median.of(Arrays.stream(values).map(Math::abs).toArray()));
        return Arrays.stream(values)
                .filter(value -> Math.abs(value) <= limit)
                .average()
                .orElse(0);
    }
}

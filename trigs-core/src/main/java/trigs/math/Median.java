package trigs.math;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import trigs.api.Internal;

/** The middle of some values. No method changes its argument. */
@Internal
public final class Median {
    private Median() {}

    /** The mean of the middle two, for an even count. NaNs are left out, and the median of no values is NaN. */
    public static double of(double[] values) {
        double[] sorted = values.clone();
        Arrays.sort(sorted);
        int count = sorted.length;
        while (count > 0 && Double.isNaN(sorted[count - 1])) {
            count--;
        }
        return count == 0 ? Double.NaN : (sorted[(count - 1) / 2] + sorted[count / 2]) / 2;
    }

    public static double of(DoubleStream values) {
        return of(values.toArray());
    }

    /** Always one of the values: the larger of the middle two, for an even count. */
    public static double upper(DoubleStream values, double ifEmpty) {
        double[] sorted = values.sorted().toArray();
        return sorted.length == 0 ? ifEmpty : sorted[sorted.length / 2];
    }

    /** The smaller of the middle two, for an even count. */
    public static double lower(DoubleStream values, double ifEmpty) {
        return -upper(values.map(value -> -value), -ifEmpty);
    }

    /** The least value up to which the values have half of all the weight. There must be at least one value. */
    public static double weighted(double[] values, double[] weights) {
        double[] sorted = values.clone();
        Arrays.sort(sorted);
        int low = 0;
        int high = sorted.length - 1;
        while (low < high) {
            int middle = (low + high) >>> 1;
            double balance = 0;
            for (int i = 0; i < values.length; i++) {
                balance += values[i] <= sorted[middle] ? weights[i] : -weights[i];
            }
            if (balance >= 0) {
                high = middle;
            } else {
                low = middle + 1;
            }
        }
        return sorted[low];
    }

    /** The item whose key is the {@link #upper} median. There must be at least one item. */
    public static <T> T by(List<T> items, ToDoubleFunction<T> key) {
        return items.stream().sorted(Comparator.comparingDouble(key)).toList().get(items.size() / 2);
    }
}

package trigs.calibrate.outline;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.ToDoubleFunction;

/** Draws items with chances in proportion to their weights, from a fixed seed. */
final class Lottery<T> {
    private final List<T> items;
    private final double[] totals;
    private final Random random = new Random(1);

    Lottery(List<T> items, ToDoubleFunction<T> weight) {
        this.items = items;
        totals = items.stream().mapToDouble(weight).toArray();
        for (int i = 1; i < totals.length; i++) {
            totals[i] += totals[i - 1];
        }
    }

    T draw() {
        int found = Arrays.binarySearch(totals, random.nextDouble() * totals[totals.length - 1]);
        return items.get(Math.min(items.size() - 1, found < 0 ? -found - 1 : found));
    }

    int below(int bound) {
        return random.nextInt(bound);
    }
}

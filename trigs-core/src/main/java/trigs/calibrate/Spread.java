package trigs.calibrate;

import java.util.List;
import java.util.stream.IntStream;

/** Thins a list evenly, to bound the work that long footage makes. */
final class Spread {
    private Spread() {}

    /** At most {@code most} of the items, in their order. */
    static <T> List<T> of(List<T> items, int most) {
        int count = Math.min(most, items.size());
        return IntStream.range(0, count)
                .mapToObj(i -> items.get((int) ((i + 0.5) * items.size() / count)))
                .toList();
    }
}

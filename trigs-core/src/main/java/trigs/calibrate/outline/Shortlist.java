package trigs.calibrate.outline;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/** The best few guesses at one camera, no two of them alike. */
final class Shortlist {
    /** Guesses that are turned by less than this, in radians, lead to the same place. */
    private static final double ALIKE = Math.toRadians(7);

    private record Entry(Eye eye, double score) {}

    private final List<Entry> entries = new ArrayList<>();
    private final int size;

    Shortlist(int size) {
        this.size = size;
    }

    void offer(Eye eye, double score) {
        if (!(score > (entries.size() < size ? 0 : entries.get(size - 1).score))
                || entries.stream().anyMatch(entry -> entry.score >= score && entry.eye.turnTo(eye) < ALIKE)) {
            return;
        }
        entries.removeIf(entry -> entry.eye.turnTo(eye) < ALIKE);
        entries.add(new Entry(eye, score));
        entries.sort(Comparator.comparingDouble(entry -> -entry.score));
        if (entries.size() > size) {
            entries.remove(size);
        }
    }

    List<Eye> eyes() {
        return entries.stream().map(Entry::eye).toList();
    }
}

package trigs.calibrate;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.ToIntFunction;
import java.util.stream.IntStream;
import trigs.features.Features;
import trigs.features.Preview;
import trigs.math.Workers;

/** Chooses the pairs of cameras that are worth matching, so that their number grows only as fast as the cameras'. */
final class NearPairs {
    /** Each camera is matched with at least this many others. */
    static final int PARTNERS = 11;

    /** Far pairs add a little accuracy, so a rig may have this many partners in all. 32 cameras then have every pair. */
    private static final int AFFORDABLE = 1000;

    /** Comparing one camera's preview with all the others takes as long as this many full matches. */
    private static final double PREVIEW_COST = 4;

    /** Two cameras, the lower number first. */
    record Pair(int first, int second) {}

    private final int cameras;

    /** The pairs that have not been given out yet, the most alike first. */
    private final List<Pair> waiting;

    /** @param ranked every pair of the cameras, the most alike first */
    NearPairs(int cameras, List<Pair> ranked) {
        this.cameras = cameras;
        waiting = new ArrayList<>(ranked);
    }

    /** How many others each camera of a rig is matched with, if there are so many. */
    static int partners(int cameras) {
        return Math.max(PARTNERS, AFFORDABLE / Math.max(1, cameras));
    }

    /** Ranks the pairs by the matches of their previews. */
    static NearPairs of(List<Features> features, Workers workers) {
        int cameras = features.size();
        List<Pair> all = new ArrayList<>();
        for (int second = 0; second < cameras; second++) {
            for (int first = 0; first < second; first++) {
                all.add(new Pair(first, second));
            }
        }
        if (cameras <= partners(cameras) + 1) {
            return new NearPairs(cameras, all);
        }
        List<Preview> previews = features.stream()
                .map(each -> new Preview(each, PREVIEW_COST / (cameras - 1)))
                .toList();
        return new NearPairs(
                cameras, ranked(all, pair -> previews.get(pair.first).matches(previews.get(pair.second)), workers));
    }

    /** The {@code count} other cameras that look most like one camera, or all if they are no more. */
    static List<Features> mostAlike(Features own, List<Features> others, int count, Workers workers) {
        if (others.size() <= count) {
            return others;
        }
        double cost = PREVIEW_COST / others.size();
        Preview preview = new Preview(own, cost);
        return ranked(others, other -> preview.matches(new Preview(other, cost)), workers)
                .subList(0, count);
    }

    /** Gives out each camera's best pairs. */
    List<Pair> nearest() {
        return take(IntStream.range(0, cameras).toArray());
    }

    /**
     * Gives out the best further pairs that lead out of each group of cameras. A cluster of cameras would otherwise
     * choose only its own members, and be cut off from the rig.
     *
     * @param linked the pairs that are known to share a view, which make the groups
     */
    List<Pair> bridges(Collection<Pair> linked) {
        int[] groups = IntStream.range(0, cameras).toArray();
        for (Pair pair : linked) {
            int kept = groups[pair.first];
            int merged = groups[pair.second];
            if (kept != merged) {
                Arrays.setAll(groups, camera -> groups[camera] == merged ? kept : groups[camera]);
            }
        }
        return take(groups);
    }

    /** Takes for each group the first waiting pairs that join it to another group. */
    private List<Pair> take(int[] groups) {
        int[] counts = new int[cameras];
        List<Pair> taken = new ArrayList<>();
        for (Pair pair : waiting) {
            int a = groups[pair.first];
            int b = groups[pair.second];
            if (a != b && Math.min(counts[a], counts[b]) < partners(cameras)) {
                taken.add(pair);
                counts[a]++;
                counts[b]++;
            }
        }
        Set<Pair> gone = new HashSet<>(taken);
        waiting.removeIf(gone::contains);
        return taken;
    }

    private static <T> List<T> ranked(List<T> items, ToIntFunction<T> score, Workers workers) {
        List<Integer> scores = workers.map(items.size(), index -> score.applyAsInt(items.get(index)));
        return IntStream.range(0, items.size())
                .boxed()
                .sorted(Comparator.comparingInt(index -> -scores.get(index)))
                .map(items::get)
                .toList();
    }
}

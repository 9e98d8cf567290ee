package trigs.calibrate.outline;

import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import trigs.math.Workers;

/** Scores and refines rigs, each a map from the numbers of its cameras to their eyes. */
final class Rigs {
    /** The tolerance in pixels at which rigs are compared. */
    static final double PIXELS = 1.5;

    /** The steps that are taken with one set of contacts. */
    private static final int STEPS = 3;

    final Views views;
    final double[] offsets;
    private final List<ViewPair> pairs;

    private Rigs(Views views, double[] offsets, List<ViewPair> pairs) {
        this.views = views;
        this.offsets = offsets;
        this.pairs = pairs;
    }

    /** @param offsets in seconds, right to about a frame */
    static Rigs of(Views views, double[] offsets, Workers workers) {
        List<int[]> numbers = new ArrayList<>();
        for (int second = 0; second < views.count(); second++) {
            for (int first = 0; first < second; first++) {
                numbers.add(new int[] {first, second});
            }
        }
        return new Rigs(
                views,
                offsets,
                workers.map(numbers.size(), i -> new ViewPair(views, numbers.get(i)[0], numbers.get(i)[1], offsets)));
    }

    /** The same, with other outlines or another offset for one camera. */
    Rigs with(int camera, Views changed, double offset) {
        double[] shifted = offsets.clone();
        shifted[camera] = offset;
        return new Rigs(
                changed,
                shifted,
                pairs.stream()
                        .map(pair -> pair.first == camera || pair.second == camera
                                ? new ViewPair(changed, pair.first, pair.second, shifted)
                                : pair)
                        .toList());
    }

    static Eye eye(Map<Integer, Eye> rig, int camera) {
        return Objects.requireNonNull(rig.get(camera));
    }

    /** See {@link Turns#difference}. */
    static double difference(Map<Integer, Eye> one, Map<Integer, Eye> other, int camera) {
        return Turns.difference(
                one.keySet(), i -> eye(one, i).pose(), i -> eye(other, i).pose(), camera);
    }

    List<ViewPair> pairs() {
        return pairs;
    }

    /** The pairs within a rig that have one of the given cameras. */
    List<ViewPair> pairs(Map<Integer, Eye> rig, List<Integer> cameras) {
        return pairs.stream()
                .filter(pair -> rig.containsKey(pair.first) && rig.containsKey(pair.second))
                .filter(pair -> cameras.contains(pair.first) || cameras.contains(pair.second))
                .toList();
    }

    static ViewPair.Agreement agreement(Map<Integer, Eye> rig, ViewPair pair, double pixels) {
        return pair.agreement(eye(rig, pair.first), eye(rig, pair.second), pixels);
    }

    /** The gain of the pairs that have one of the given cameras. */
    double gain(Map<Integer, Eye> rig, List<Integer> cameras) {
        return pairs(rig, cameras).stream()
                .mapToDouble(pair -> agreement(rig, pair, PIXELS).gain())
                .sum();
    }

    /** The gain of a camera's pairs but its best. One pair alone closes no cycle, and leaves the distance open. */
    double support(Map<Integer, Eye> rig, int camera) {
        DoubleSummaryStatistics gains = pairs(rig, List.of(camera)).stream()
                .mapToDouble(pair -> agreement(rig, pair, PIXELS).gain())
                .summaryStatistics();
        return gains.getSum() - gains.getMax();
    }

    /** The mean gain of a camera's pairs for each travelling region that they could share. */
    double explained(Map<Integer, Eye> rig, int camera) {
        return pairs(rig, List.of(camera)).stream()
                .mapToDouble(pair -> agreement(rig, pair, PIXELS).gain()
                        / Math.max(1, Math.min(views.travelling()[pair.first], views.travelling()[pair.second])))
                .average()
                .orElse(0);
    }

    double gain(Map<Integer, Eye> rig) {
        return gain(rig, List.copyOf(rig.keySet()));
    }

    /** Finds the contacts and moves the {@code free} cameras to them, once for each tolerance. */
    Map<Integer, Eye> refined(Map<Integer, Eye> start, List<Integer> free, boolean timed, double... tolerances) {
        try (Workers alone = new Workers(1)) {
            return refined(start, free, timed, alone, tolerances);
        }
    }

    Map<Integer, Eye> refined(
            Map<Integer, Eye> start, List<Integer> free, boolean timed, Workers workers, double... tolerances) {
        Map<Integer, Eye> rig = start;
        for (double pixels : tolerances) {
            List<ViewPair> involved = pairs(rig, free);
            Map<Integer, Eye> now = rig;
            List<List<Contact>> contacts = workers.map(
                    involved.size(),
                    i -> agreement(now, involved.get(i), pixels).contacts());
            // Contacts lie at the clocks that they were found with, so only the last step may change those.
            for (int step = 0; step < STEPS; step++) {
                EpipolarAdjustment adjustment = new EpipolarAdjustment(views, rig);
                for (int i = 0; i < involved.size(); i++) {
                    adjustment.add(involved.get(i).first, involved.get(i).second, contacts.get(i), pixels / 2);
                }
                rig = adjustment.step(free, timed && step == STEPS - 1);
            }
        }
        return rig;
    }
}

package trigs.calibrate.outline;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import trigs.calibrate.outline.Joining.Place;
import trigs.math.Workers;

/**
 * Grows a rig from a pair, one camera at a time. A search finds some agreement in any two videos, so each camera is also
 * searched for with its video played backwards, and joins only if it does far better forwards.
 */
final class Growth {
    /** The pairs that are placed by themselves, as starts. */
    private static final int PAIRS = 4;

    /** A camera's support must be this many times what it has backwards, and this many times that of any other place. */
    private static final double OVER_CHANCE = 3;

    private static final double OVER_RIVAL = 1.4;

    /**
     * No camera may explain less than this share of what the best one does. Motion that repeats lets a camera of another
     * take agree on one thing among many.
     */
    private static final double MIN_EXPLAINED = 0.35;

    /** The least that a camera may explain by itself. Real rigs explain 0.05 to 0.1. */
    private static final double LEAST_EXPLAINED = 0.012;

    /** The least support that is put down to chance. */
    private static final double MIN_CHANCE = 8;

    /** The offsets that are tried for a camera which does not join at its first. */
    private static final int PEAKS = 3;

    private static final int MAX_ROUNDS = 8;

    /** A rig rests if a round turns no camera by this many radians. */
    private static final double AT_REST = Math.toRadians(0.3);

    private final Clocks clocks;
    private final Workers workers;
    private final Map<Integer, Doubt> doubts = new TreeMap<>();
    private Rigs rigs;
    private Map<Integer, Eye> rig;

    Growth(Rigs rigs, Map<Integer, Eye> start, Clocks clocks, Workers workers) {
        this.rigs = rigs;
        this.rig = start;
        this.clocks = clocks;
        this.workers = workers;
    }

    /** Rigs of two cameras, the best first. */
    static List<Map<Integer, Eye>> starts(Rigs rigs, Workers workers) {
        List<ViewPair> likely = rigs.pairs().stream()
                .sorted(Comparator.comparingDouble(pair -> -pair.quickLinks().stream()
                        .mapToDouble(link -> Math.pow(link.weight(), 4))
                        .sum()))
                .limit(PAIRS)
                .toList();
        return workers.map(likely.size(), index -> PairSearch.place(rigs, likely.get(index))).stream()
                .flatMap(Optional::stream)
                .sorted(Comparator.comparingDouble(rig -> -rigs.gain(rig) * sideways(rig)))
                .toList();
    }

    /** Adds those of the cameras that can be placed beyond doubt. */
    void grow(List<Integer> cameras) {
        List<Integer> waiting = new ArrayList<>(cameras);
        waiting.removeAll(rig.keySet());
        // A camera that failed is tried again once the rig has grown, and at other offsets once it has stopped growing.
        for (int failures = 0; failures < 2 * waiting.size(); ) {
            int camera = waiting.remove(0);
            if (failures <= waiting.size() ? join(camera, rigs) : joinAtAnotherTime(camera)) {
                failures = 0;
            } else {
                waiting.add(camera);
                failures++;
            }
        }
    }

    /**
     * Refines the rig until it rests. Focal lengths trade against distances along a long, flat valley, where the contacts
     * that were found hold the rig back, so the tolerance is widened again and again.
     */
    void settle() {
        for (int round = 0; round < MAX_ROUNDS; round++) {
            Map<Integer, Eye> before = rig;
            List<Integer> all = List.copyOf(rig.keySet());
            rig = rigs.refined(rig, all, true, workers, 12, 9, 6, 4, 3, 2);
            if (all.stream().allMatch(camera -> Rigs.difference(before, rig, camera) < AT_REST)) {
                break;
            }
        }
    }

    Map<Integer, Eye> rig() {
        return rig;
    }

    double gain() {
        return rigs.gain(rig);
    }

    Doubt doubt(int camera) {
        return doubts.getOrDefault(camera, Doubt.NO_AGREEMENT);
    }

    private boolean joinAtAnotherTime(int camera) {
        for (double offset : clocks.peaks(camera, rigs.offsets, List.copyOf(rig.keySet()), PEAKS)) {
            if (!Clocks.areAlike(offset, rigs.offsets[camera]) && join(camera, rigs.with(camera, rigs.views, offset))) {
                return true;
            }
        }
        return false;
    }

    private boolean join(int camera, Rigs timed) {
        List<List<Place>> found = workers.map(2, backwards -> {
            Rigs tried = backwards == 0
                    ? timed
                    : timed.with(camera, timed.views.withBackwards(camera), timed.offsets[camera]);
            return new Joining(tried, rig).places(camera);
        });
        double support = support(found.get(0), 0);
        if (support < OVER_CHANCE * Math.max(MIN_CHANCE * (rig.size() - 1), support(found.get(1), 0))) {
            return false;
        }
        Map<Integer, Eye> larger = found.get(0).get(0).rig();
        Map<Integer, Eye> refined = timed.refined(larger, List.copyOf(larger.keySet()), true, workers, 5, 3, 2);
        DoubleSummaryStatistics explained = refined.keySet().stream()
                .mapToDouble(each -> timed.explained(refined, each))
                .summaryStatistics();
        if (explained.getMin() < Math.max(LEAST_EXPLAINED, MIN_EXPLAINED * explained.getMax())) {
            return false;
        }
        if (support < OVER_RIVAL * support(found.get(0), 1)) {
            doubts.put(camera, Doubt.TWO_PLACES);
            return false;
        }
        rigs = timed;
        rig = refined;
        return true;
    }

    private static double support(List<Place> places, int rank) {
        return rank < places.size() ? places.get(rank).support() : 0;
    }

    /** Cameras that face each other, or the same way, give poor depths. */
    private static double sideways(Map<Integer, Eye> pair) {
        List<Eye> eyes = List.copyOf(pair.values());
        return 0.3
                + eyes.get(0)
                        .pose()
                        .forward()
                        .cross(eyes.get(1).pose().forward())
                        .length();
    }
}

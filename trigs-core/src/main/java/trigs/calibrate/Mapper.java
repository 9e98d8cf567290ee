package trigs.calibrate;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import trigs.calibrate.Lenses.Guess;
import trigs.features.Bundle;
import trigs.features.BundleAdjustment;
import trigs.features.LensCamera;
import trigs.features.Matches;
import trigs.features.Priors;
import trigs.features.Resection;
import trigs.features.Resection.Correspondence;
import trigs.features.TwoViews;
import trigs.math.Median;
import trigs.math.Workers;

/**
 * Incremental structure from motion. Two views cannot tell their focal lengths when their axes meet, as a rig's do, so
 * a few cameras are placed with each of several lenses, and the start that explains most is grown.
 */
final class Mapper {
    /** The reprojection errors allowed, in pixels: to tracks, and to a camera whose lens is only a guess. */
    static final double PIXELS = 2;

    private static final double LOOSE_PIXELS = 4;
    private static final double NOISE = 0.5;
    private static final int TRIAL_CAMERAS = 5;
    private static final int MAX_STARTS = 4;
    private static final int MIN_INLIERS = 12;
    private static final double MIN_MARGIN = 1.7;

    /** A rig with more cameras than one has partners is adjusted as a whole only when it has grown by this factor. */
    private static final double GROWTH = 1.25;

    /** The priors while few cameras are placed, when distortion and focal length would mimic each other. */
    private static final Priors EARLY = new Priors(Priors.FREE, Priors.FREE, 0.1, 0, 0.02, 0);

    private static final Priors LATER = new Priors(Priors.FREE, Priors.FREE, 0.2, 0, 0.04, 0.01);

    private record Placement(LensCamera camera, int inliers) {}

    private final MatchGraph graph;
    private final List<LensCamera> unplaced;
    private final Set<Integer> knownLenses;
    private final Workers workers;
    private final IntConsumer progress;

    /** A mapper for cameras of which no lens is known. */
    Mapper(MatchGraph graph, List<LensCamera> unplaced, Workers workers, IntConsumer progress) {
        this(graph, unplaced, Set.of(), workers, progress);
    }

    /**
     * @param unplaced the cameras at the origin, each with its known lens or else with any
     * @param knownLenses the numbers of the cameras whose lenses are known, and so are never changed
     * @param progress is told how many cameras are placed
     */
    Mapper(
            MatchGraph graph,
            List<LensCamera> unplaced,
            Set<Integer> knownLenses,
            Workers workers,
            IntConsumer progress) {
        this.graph = graph;
        this.unplaced = unplaced;
        this.knownLenses = knownLenses;
        this.workers = workers;
        this.progress = progress;
    }

    /** The largest rig that the matches give, which may have no cameras. */
    Reconstruction reconstruct() {
        Reconstruction best = new Reconstruction(new Bundle(unplaced, List.of()), List.of());
        long linked = IntStream.range(0, unplaced.size()).filter(this::isLinked).count();
        List<Integer> used = new ArrayList<>();
        for (int attempt = 0; attempt < MAX_STARTS && best.placed().size() < 0.8 * linked; attempt++) {
            List<Integer> placed = best.placed();
            // A further start is made among the cameras that were left out, if there are pairs of them.
            Optional<Matches> pair = graph.edges().stream()
                    .filter(edge -> edge.verified() >= 2 * MatchGraph.MIN_VERIFIED)
                    .map(MatchGraph.Edge::matches)
                    .filter(matches -> !used.contains(matches.first()) || !used.contains(matches.second()))
                    .min(Comparator.comparing(
                            matches -> placed.contains(matches.first()) || placed.contains(matches.second())));
            if (pair.isEmpty()) {
                break;
            }
            used.addAll(List.of(pair.get().first(), pair.get().second()));
            Optional<Reconstruction> grown = bestStart(pair.get()).map(this::grow);
            if (grown.isPresent() && rank(grown.get()) > rank(best)) {
                best = grown.get();
            }
        }
        return best;
    }

    /** Adds to a rig that was made from fewer matches, and starts afresh if that still leaves half the cameras out. */
    Reconstruction extend(Reconstruction partial) {
        Reconstruction grown = partial.placed().size() < CameraPruning.MIN_CAMERAS ? partial : grow(partial);
        if (2 * grown.placed().size() > unplaced.size() && grown.placed().size() >= CameraPruning.MIN_CAMERAS) {
            return grown;
        }
        Reconstruction fresh = reconstruct();
        return fresh.placed().size() > grown.placed().size() ? fresh : grown;
    }

    /** Adds every camera that can be placed. */
    private Reconstruction grow(Reconstruction start) {
        Reconstruction rig = grow(retriangulated(start, PIXELS), unplaced.size(), progress);
        return adjusted(retriangulated(adjusted(rig, 20), PIXELS), 20);
    }

    private static double rank(Reconstruction rig) {
        return rig.placed().size() * 1e9 + rig.score();
    }

    private boolean isLinked(int camera) {
        return graph.of(camera).stream().anyMatch(edge -> edge.verified() >= MatchGraph.MIN_VERIFIED);
    }

    private Optional<Reconstruction> bestStart(Matches pair) {
        List<Guess> lenses =
                knownLenses.containsAll(List.of(pair.first(), pair.second())) ? List.of(Lenses.USUAL) : Lenses.STARTS;
        return workers
                .map(
                        lenses.size(),
                        index -> start(pair, lenses.get(index)).map(rig -> grow(rig, TRIAL_CAMERAS, count -> {})))
                .stream()
                .flatMap(Optional::stream)
                .max(Comparator.comparingDouble(Mapper::rank));
    }

    private Optional<Reconstruction> start(Matches pair, Guess lens) {
        List<LensCamera> cameras = IntStream.range(0, unplaced.size())
                .mapToObj(camera -> knownLenses.contains(camera) ? unplaced.get(camera) : lens.on(unplaced.get(camera)))
                .toList();
        LensCamera second = cameras.get(pair.second());
        return TwoViews.relativePose(pair.list(), cameras.get(pair.first()), second, PIXELS)
                .map(pose -> new Reconstruction(new Bundle(cameras, List.of()), List.of(pair.first()))
                        .withCamera(pair.second(), second.withPose(pose)))
                .map(this::settled)
                .filter(rig -> rig.tracks().size() >= MatchGraph.MIN_VERIFIED);
    }

    private Reconstruction grow(Reconstruction start, int limit, IntConsumer placed) {
        Reconstruction rig = start;
        while (rig.placed().size() < limit) {
            Optional<Reconstruction> larger = rig.placed().size() <= NearPairs.partners(unplaced.size())
                    ? withOneMore(rig, new KnownPoints(rig.tracks()), new HashMap<>(), (more, camera) -> settled(more))
                    : withSeveralMore(rig);
            if (larger.isEmpty()) {
                break;
            }
            rig = larger.get();
            placed.accept(rig.placed().size());
        }
        return rig;
    }

    /** Grows the rig by a share if it can. Each camera is fitted to its neighbours, and the whole is adjusted once. */
    private Optional<Reconstruction> withSeveralMore(Reconstruction start) {
        KnownPoints points = new KnownPoints(start.tracks());
        Map<Integer, Integer> failed = new HashMap<>();
        Reconstruction rig = start;
        while (rig.placed().size() < GROWTH * start.placed().size()) {
            Optional<Reconstruction> larger = withOneMore(rig, points, failed, this::settledAround);
            if (larger.isEmpty()) {
                break;
            }
            rig = larger.get();
            points.add(rig.tracks());
        }
        return rig.placed().size() > start.placed().size() ? Optional.of(settled(rig)) : Optional.empty();
    }

    /**
     * Places one more camera if it can, trying first the cameras that see the most known points.
     *
     * @param failed how many points each camera saw when it last found no place. It waits until it sees more.
     * @param settle adjusts a rig to its new camera
     */
    private Optional<Reconstruction> withOneMore(
            Reconstruction rig,
            KnownPoints points,
            Map<Integer, Integer> failed,
            BiFunction<Reconstruction, Integer, Reconstruction> settle) {
        List<List<Correspondence>> seen = IntStream.range(0, unplaced.size())
                .mapToObj(camera ->
                        rig.placed().contains(camera) ? List.<Correspondence>of() : points.seenBy(camera, graph))
                .toList();
        for (int camera : IntStream.range(0, seen.size())
                .filter(camera -> seen.get(camera).size() >= MIN_INLIERS)
                .filter(camera -> seen.get(camera).size() > failed.getOrDefault(camera, 0))
                .boxed()
                .sorted(Comparator.comparingInt(camera -> -seen.get(camera).size()))
                .toList()) {
            Optional<Reconstruction> larger = place(rig, camera, seen.get(camera))
                    .map(placed -> settle.apply(rig.withCamera(camera, placed), camera))
                    .filter(result -> result.observations(3)[camera] >= MIN_INLIERS);
            if (larger.isPresent()) {
                return larger;
            }
            failed.put(camera, seen.get(camera).size());
        }
        return Optional.empty();
    }

    /** In a scene that repeats itself a second place may fit nearly as well, and the camera then waits for more points. */
    private Optional<LensCamera> place(Reconstruction rig, int camera, List<Correspondence> seen) {
        Placement best = knownLenses.contains(camera)
                ? resect(unplaced.get(camera), seen)
                : resectWithAnyLens(usualLens(rig), camera, seen);
        LensCamera placed = best.camera;
        List<Correspondence> unexplained = seen.stream()
                .filter(each -> each.error(placed) > 8 * LOOSE_PIXELS)
                .toList();
        int rival = resect(placed, unexplained).inliers;
        return best.inliers >= Math.max(MIN_INLIERS, MIN_MARGIN * rival) ? Optional.of(placed) : Optional.empty();
    }

    /** Tries the rig's usual lens, longer and shorter ones while they do better, and failing that every lens. */
    private Placement resectWithAnyLens(Guess usual, int camera, List<Correspondence> seen) {
        Placement best = resect(usual.on(unplaced.get(camera)), seen);
        for (double zoom : new double[] {1.15, 1 / 1.15}) {
            for (Guess lens = usual.zoomed(zoom); best.inliers < 0.8 * seen.size(); lens = lens.zoomed(zoom)) {
                Placement other = resect(lens.on(unplaced.get(camera)), seen);
                if (other.inliers <= 1.1 * best.inliers) {
                    break;
                }
                best = other;
            }
        }
        int toBeat = best.inliers;
        for (Guess lens : toBeat < Math.min(0.5 * seen.size(), 3 * MIN_INLIERS) ? Lenses.all() : List.<Guess>of()) {
            Placement other = resect(lens.on(unplaced.get(camera)), seen);
            best = other.inliers > Math.max(best.inliers, 1.15 * toBeat) ? other : best;
        }
        return best;
    }

    private static Placement resect(LensCamera camera, List<Correspondence> seen) {
        return Resection.solve(seen, camera, LOOSE_PIXELS)
                .map(placed -> new Placement(placed, (int) seen.stream()
                        .filter(each -> each.error(placed) < LOOSE_PIXELS)
                        .map(Correspondence::keypoint)
                        .distinct()
                        .count()))
                .orElse(new Placement(camera, 0));
    }

    /** The lens of the placed camera with the median focal length. */
    private static Guess usualLens(Reconstruction rig) {
        return Median.by(
                rig.placed().stream()
                        .map(camera -> Guess.of(rig.cameras().get(camera)))
                        .toList(),
                Guess::focal);
    }

    /** Triangulates with a wide tolerance for a new camera, adjusts, and keeps the tracks that then agree. */
    private Reconstruction settled(Reconstruction rig) {
        boolean few = rig.placed().size() <= 2 * TRIAL_CAMERAS;
        Reconstruction result = retriangulated(adjusted(retriangulated(rig, LOOSE_PIXELS), few ? 12 : 4), PIXELS);
        return few ? retriangulated(adjusted(result, 12), PIXELS) : result;
    }

    /** As {@link #settled}, but moves only the new camera, and gives only the tracks of it and its neighbours. */
    private Reconstruction settledAround(Reconstruction rig, int camera) {
        List<Integer> near = Stream.concat(
                        Stream.of(camera),
                        graph.of(camera).stream()
                                .map(edge -> edge.other(camera))
                                .filter(rig.placed()::contains)
                                .limit(NearPairs.PARTNERS))
                .toList();
        Reconstruction part = retriangulated(new Reconstruction(rig.bundle(), near), LOOSE_PIXELS);
        return rig.with(
                retriangulated(adjusted(part, List.of(camera), 6), PIXELS).bundle());
    }

    private Reconstruction retriangulated(Reconstruction rig, double pixels) {
        return rig.withTracks(rig.triangulate(graph, pixels));
    }

    private Reconstruction adjusted(Reconstruction rig, int steps) {
        return adjusted(rig, rig.placed(), steps);
    }

    /** Adjusts some cameras under priors that keep each unknown lens near its last focal length and no distortion. */
    private Reconstruction adjusted(Reconstruction rig, List<Integer> free, int steps) {
        List<LensCamera> cameras = new ArrayList<>(rig.cameras());
        List<Priors> priors = new ArrayList<>(Collections.nCopies(cameras.size(), Priors.FIXED));
        for (int camera : free) {
            if (knownLenses.contains(camera)) {
                priors.set(camera, LensModel.KNOWN);
            } else {
                cameras.set(camera, Lenses.inBetterModel(cameras.get(camera)));
                priors.set(camera, rig.placed().size() < 3 ? EARLY : LATER);
            }
        }
        List<LensCamera> expected = cameras.stream()
                .map(camera -> new LensCamera(camera.pinhole(), 0, 0, camera.fisheye()))
                .toList();
        BundleAdjustment adjustment = new BundleAdjustment(
                expected, priors, IntStream.range(0, cameras.size()).toArray(), NOISE);
        return rig.with(adjustment.adjust(new Bundle(cameras, rig.tracks()), steps));
    }
}

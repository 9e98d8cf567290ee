package trigs.init.seeding;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import trigs.api.Internal;
import trigs.camera.Rig;
import trigs.init.points.PointTree;
import trigs.init.points.Surfel;
import trigs.init.points.Thinning;
import trigs.init.tracking.Keyframe;
import trigs.init.tracking.RigidMotion;
import trigs.init.tracking.SurfelCluster;
import trigs.math.Mat3;
import trigs.math.Vec3;
import trigs.math.Workers;
import trigs.model.Gaussians;
import trigs.model.Layout;
import trigs.motion.PathFit;

/**
 * Turns surfels into seeds. The budget is divided between the still scene and the keyframes, and the
 * surfels are thinned to fit. Each moving seed gets a central time, a duration and a motion.
 */
@Internal
public final class KeyframeSeeds {
    private static final double STILL_OPACITY = 0.85;
    private static final double MOVING_OPACITY = 0.75;

    /** About how many seeds of a shadow overlap at a point, in space and time. */
    private static final double SHADOW_LAYERS = 3.8;

    /** Moving seeds take at most this share of the budget, unless the still scene has too few surfels for the rest. */
    private static final double MAX_MOVING_SHARE = 0.72;

    /** The still scene is thinned side by side in regions of at most this many surfels, so few lie on a border. */
    private static final int SURFELS_PER_REGION = 60_000;

    /** A keyframe's surfels that are to be seeded, with their clusters and their spans in keyframes each way. */
    private record Candidates(
            List<Surfel> surfels, List<SurfelCluster> clusters, List<Integer> spans, Thinning thinning) {
        static Candidates of(Keyframe keyframe, int[] spans) {
            List<Surfel> surfels = new ArrayList<>();
            List<SurfelCluster> clusters = new ArrayList<>();
            List<Integer> chosenSpans = new ArrayList<>();
            for (int i = 0; i < spans.length; i++) {
                if (spans[i] != KeyframeSelection.COVERED) {
                    Surfel surfel = keyframe.surfels.get(i);
                    List<Surfel> pieces = spans[i] > 0 ? surfel.quartered() : List.of(surfel);
                    surfels.addAll(pieces);
                    clusters.addAll(Collections.nCopies(pieces.size(), keyframe.clusterOfSurfel.get(i)));
                    chosenSpans.addAll(Collections.nCopies(pieces.size(), spans[i]));
                }
            }
            // A long-lived Gaussian serves more frames, so such Gaussians are placed closer together.
            Thinning thinning =
                    new Thinning(surfels, i -> surfels.get(i).spacing() / Math.pow(1 + 2 * chosenSpans.get(i), 0.2));
            return new Candidates(surfels, clusters, chosenSpans, thinning);
        }
    }

    private final double gapSeconds;
    private final double middleTime;
    private final Layout layout;
    private final SplittableRandom random;
    private final Workers workers;

    public KeyframeSeeds(double gapSeconds, Rig rig, Layout layout, SplittableRandom random, Workers workers) {
        this.gapSeconds = gapSeconds;
        middleTime = rig.duration() / 2;
        this.layout = layout;
        this.random = random;
        this.workers = workers;
    }

    /** About {@code target} seeds, the still seeds first. */
    public List<Seed> seeds(List<Surfel> still, List<Keyframe> keyframes, int target) {
        int[][] spans = KeyframeSelection.plan(keyframes, workers);
        List<Candidates> byKeyframe = workers.map(spans.length, k -> Candidates.of(keyframes.get(k), spans[k]));
        List<Thinning> thinnings = byKeyframe.stream().map(Candidates::thinning).toList();
        List<List<Surfel>> regions = PointTree.regions(still, SURFELS_PER_REGION, workers);
        List<Thinning> stillThinnings = workers.map(
                regions.size(),
                r -> new Thinning(regions.get(r), i -> regions.get(r).get(i).spacing()));
        // The budget is divided by the square roots of the two expected counts. In direct proportion, a long clip would
        // leave too few seeds for the still scene, and a large room too few for what moves.
        double movingWeight = Math.sqrt(Thinning.expectedCount(thinnings));
        double stillWeight = Math.sqrt(Thinning.expectedCount(stillThinnings));
        double share = movingWeight == 0 ? 0 : movingWeight / (movingWeight + stillWeight);
        int movingTarget = Math.max((int) (Math.min(MAX_MOVING_SHARE, share) * target), target - still.size());

        Thinning.Choice moving = Thinning.choose(thinnings, movingTarget, workers);
        Thinning.Choice resting =
                Thinning.choose(stillThinnings, target - Math.min(movingTarget, moving.count()), workers);
        List<SplittableRandom> randoms =
                Stream.generate(random::split).limit(byKeyframe.size()).toList();
        List<Seed> seeds = new ArrayList<>();
        workers.map(
                        regions.size(),
                        r -> Arrays.stream(resting.kept().get(r))
                                .mapToObj(i -> stillSeed(
                                        regions.get(r).get(i),
                                        stillThinnings.get(r).spacing(i, resting.scale())))
                                .toList())
                .forEach(seeds::addAll);
        workers.map(byKeyframe.size(), k -> {
                    Candidates candidates = byKeyframe.get(k);
                    Map<SurfelCluster, Map<Integer, Route>> routes = new IdentityHashMap<>();
                    return Arrays.stream(moving.kept().get(k))
                            .mapToObj(i -> {
                                SurfelCluster cluster = candidates.clusters().get(i);
                                Route route = routes.computeIfAbsent(cluster, key -> new HashMap<>())
                                        .computeIfAbsent(
                                                candidates.spans().get(i),
                                                span -> new Route(keyframes, k, cluster, Lifetimes.stepsOf(span)));
                                double spacing = candidates.thinning().spacing(i, moving.scale());
                                return movingSeed(candidates, i, spacing, keyframes.get(k).time, route, randoms.get(k));
                            })
                            .toList();
                })
                .forEach(seeds::addAll);
        return seeds;
    }

    private Seed stillSeed(Surfel surfel, double spacing) {
        return new Seed(surfel.position(), surfel.normal(), surfel.colour(), STILL_OPACITY, spacing, middleTime, null);
    }

    private Seed movingSeed(
            Candidates candidates,
            int index,
            double spacing,
            double keyframeTime,
            Route route,
            SplittableRandom jitter) {
        Surfel surfel = candidates.surfels().get(index);
        // Central times are jittered by a quarter of a gap each way, so that the seeds do not all fade together.
        double delay = (jitter.nextDouble() - 0.5) * gapSeconds / 2;
        // Splats are ordered by their centres' depth, so a shadow is lifted off the surface that it must cover.
        Vec3 position = surfel.position().plus(surfel.normal().times(surfel.isShadow() ? 0.5 * spacing : 0));
        RigidMotion motion =
                candidates.clusters().get(index).motion.at(position).after(delay);
        Vec3 normal = Mat3.ofRotationVector(motion.omega().times(delay)).times(surfel.normal());
        double opacity = surfel.isShadow() ? 1 - Math.pow(1 - surfel.darkening(), 1 / SHADOW_LAYERS) : MOVING_OPACITY;
        int span = candidates.spans().get(index);
        Gaussians path = ScrewMotion.of(layout, motion, keyframeTime + delay, Lifetimes.duration(span, gapSeconds));
        // The briefest seeds show only in the frames in which their own keyframe was tracked.
        if (span > 0) {
            PathFit.improve(path, route.of(position, delay), Seed.WIDTH * spacing);
        }
        return new Seed(motion.position(), normal, surfel.colour(), opacity, spacing, keyframeTime + delay, path);
    }
}

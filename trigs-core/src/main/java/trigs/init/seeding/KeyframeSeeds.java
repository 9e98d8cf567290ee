package trigs.init.seeding;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import trigs.api.Internal;
import trigs.camera.Rig;
import trigs.init.points.PointTree;
import trigs.init.points.Surfel;
import trigs.init.points.Thinning;
import trigs.init.tracking.Keyframe;
import trigs.init.tracking.RigidMotion;
import trigs.math.Mat3;
import trigs.math.Vec3;
import trigs.math.Workers;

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

    /** A keyframe's surfels that are to be seeded, with their motions and their spans in keyframes each way. */
    private record Candidates(
            double time, List<Surfel> surfels, List<RigidMotion> motions, List<Integer> spans, Thinning thinning) {
        static Candidates of(Keyframe keyframe, int[] spans) {
            List<Surfel> surfels = new ArrayList<>();
            List<RigidMotion> motions = new ArrayList<>();
            List<Integer> chosenSpans = new ArrayList<>();
            for (int i = 0; i < spans.length; i++) {
                if (spans[i] != KeyframeSelection.COVERED) {
                    Surfel surfel = keyframe.surfels.get(i);
                    List<Surfel> pieces = spans[i] > 0 ? surfel.quartered() : List.of(surfel);
                    surfels.addAll(pieces);
                    motions.addAll(Collections.nCopies(pieces.size(), keyframe.clusterOfSurfel.get(i).motion));
                    chosenSpans.addAll(Collections.nCopies(pieces.size(), spans[i]));
                }
            }
            // A long-lived Gaussian serves more frames, so such Gaussians are placed closer together.
            Thinning thinning =
                    new Thinning(surfels, i -> surfels.get(i).spacing() / Math.pow(1 + 2 * chosenSpans.get(i), 0.2));
            return new Candidates(keyframe.time, surfels, motions, chosenSpans, thinning);
        }
    }

    private final double gapSeconds;
    private final double middleTime;
    private final SplittableRandom random;
    private final Workers workers;

    public KeyframeSeeds(double gapSeconds, Rig rig, SplittableRandom random, Workers workers) {
        this.gapSeconds = gapSeconds;
        middleTime = rig.duration() / 2;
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
        workers.map(
                        byKeyframe.size(),
                        k -> Arrays.stream(moving.kept().get(k))
                                .mapToObj(i -> movingSeed(
                                        byKeyframe.get(k),
                                        i,
                                        thinnings.get(k).spacing(i, moving.scale()),
                                        randoms.get(k)))
                                .toList())
                .forEach(seeds::addAll);
        return seeds;
    }

    private Seed stillSeed(Surfel surfel, double spacing) {
        return new Seed(
                surfel.position(), surfel.normal(), surfel.colour(), STILL_OPACITY, spacing, null, middleTime, 0);
    }

    private Seed movingSeed(Candidates candidates, int index, double spacing, SplittableRandom jitter) {
        Surfel surfel = candidates.surfels().get(index);
        // Central times are jittered by a quarter of a gap each way, so that the seeds do not all fade together.
        double delay = (jitter.nextDouble() - 0.5) * gapSeconds / 2;
        // Splats are ordered by their centres' depth, so a shadow is lifted off the surface that it must cover.
        Vec3 position = surfel.position().plus(surfel.normal().times(surfel.isShadow() ? 0.5 * spacing : 0));
        RigidMotion motion = candidates.motions().get(index).at(position).after(delay);
        Vec3 normal = Mat3.ofRotationVector(motion.omega().times(delay)).times(surfel.normal());
        double opacity = surfel.isShadow() ? 1 - Math.pow(1 - surfel.darkening(), 1 / SHADOW_LAYERS) : MOVING_OPACITY;
        // A seed covers 1 + 2 span gaps, and its temporal scale (s_t of Eq. 1) is 0.4 to 0.55 of that.
        double duration = gapSeconds * (0.55 + 0.8 * candidates.spans().get(index));
        return new Seed(
                motion.position(),
                normal,
                surfel.colour(),
                opacity,
                spacing,
                motion,
                candidates.time() + delay,
                duration);
    }
}

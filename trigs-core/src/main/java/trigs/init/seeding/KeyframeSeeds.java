package trigs.init.seeding;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import trigs.camera.Rig;
import trigs.init.points.Surfel;
import trigs.init.points.Thinning;
import trigs.init.tracking.Keyframe;
import trigs.init.tracking.RigidMotion;
import trigs.math.Mat3;
import trigs.math.Vec3;
import trigs.math.Workers;

/** Spends the budget on surfels: shares it between the still and the moving, thins each, and gives the rest a time. */
public final class KeyframeSeeds {
    private static final double STILL_OPACITY = 0.85;
    private static final double MOVING_OPACITY = 0.75;

    /** About how many seeds of a shadow overlap at a point, in space and time. */
    private static final double SHADOW_LAYERS = 3.8;

    private static final double MAX_MOVING_SHARE = 0.72;

    /** A keyframe's surfels that are to be seeded, with their motions and their spans in keyframes each way. */
    private record Cohort(
            double time, List<Surfel> surfels, List<RigidMotion> motions, List<Integer> spans, Thinning thinning) {
        static Cohort of(Keyframe keyframe, int[] spans) {
            List<Surfel> surfels = new ArrayList<>();
            List<RigidMotion> motions = new ArrayList<>();
            List<Integer> chosenSpans = new ArrayList<>();
            for (int i = 0; i < spans.length; i++) {
                if (spans[i] != KeyframeSelection.COVERED) {
                    Surfel surfel = keyframe.surfels.get(i);
                    List<Surfel> pieces = spans[i] > 0 ? surfel.quartered() : List.of(surfel);
                    surfels.addAll(pieces);
                    motions.addAll(Collections.nCopies(pieces.size(), keyframe.patchOfSurfel.get(i).motion));
                    chosenSpans.addAll(Collections.nCopies(pieces.size(), spans[i]));
                }
            }
            // A long-lived Gaussian serves more frames, so detail is cheaper there.
            Thinning thinning =
                    new Thinning(surfels, i -> surfels.get(i).spacing() / Math.pow(1 + 2 * chosenSpans.get(i), 0.2));
            return new Cohort(keyframe.time, surfels, motions, chosenSpans, thinning);
        }
    }

    private final double gapSeconds;
    private final Rig rig;
    private final SplittableRandom random;
    private final Workers workers;

    public KeyframeSeeds(double gapSeconds, Rig rig, SplittableRandom random, Workers workers) {
        this.gapSeconds = gapSeconds;
        this.rig = rig;
        this.random = random;
        this.workers = workers;
    }

    /** About {@code target} seeds, the still ones first. */
    public List<Seed> seeds(List<Surfel> still, List<Keyframe> keyframes, int target) {
        int[][] spans = KeyframeSelection.plan(keyframes, workers);
        List<Cohort> cohorts = IntStream.range(0, spans.length)
                .mapToObj(k -> Cohort.of(keyframes.get(k), spans[k]))
                .toList();
        List<Thinning> thinnings = cohorts.stream().map(Cohort::thinning).toList();
        Thinning stillThinning = new Thinning(still, i -> still.get(i).spacing());
        // Roots, so that a long clip leaves the still scene enough and a large room leaves the actors enough.
        double movingDemand =
                Math.sqrt(thinnings.stream().mapToDouble(Thinning::demand).sum());
        double share = movingDemand == 0 ? 0 : movingDemand / (movingDemand + Math.sqrt(stillThinning.demand()));
        int movingTarget = Math.max((int) (Math.min(MAX_MOVING_SHARE, share) * target), target - still.size());
        double movingScale = Thinning.scaleFor(thinnings, movingTarget, workers);
        List<Seed> moving = new ArrayList<>();
        for (Cohort cohort : cohorts) {
            for (int i : cohort.thinning().pick(movingScale)) {
                moving.add(movingSeed(cohort, i, cohort.thinning().spacing(i, movingScale)));
            }
        }
        List<Seed> seeds = new ArrayList<>();
        double scale =
                Thinning.scaleFor(List.of(stillThinning), target - Math.min(movingTarget, moving.size()), workers);
        for (int i : stillThinning.pick(scale)) {
            Surfel surfel = still.get(i);
            seeds.add(new Seed(
                    surfel.position(),
                    surfel.normal(),
                    surfel.colour(),
                    STILL_OPACITY,
                    stillThinning.spacing(i, scale),
                    null,
                    rig.duration() / 2,
                    0));
        }
        seeds.addAll(moving);
        return seeds;
    }

    private Seed movingSeed(Cohort cohort, int index, double spacing) {
        Surfel surfel = cohort.surfels().get(index);
        double delay = (random.nextDouble() - 0.5) * gapSeconds / 2;
        // Splats are ordered by their centres, so a shadow must hover to be drawn over its surface.
        Vec3 position = surfel.position().plus(surfel.normal().times(surfel.isShadow() ? 0.5 * spacing : 0));
        RigidMotion motion = cohort.motions().get(index).at(position).after(delay);
        Vec3 normal = Mat3.ofRotationVector(motion.omega().times(delay)).times(surfel.normal());
        double opacity = surfel.isShadow() ? 1 - Math.pow(1 - surfel.shade(), 1 / SHADOW_LAYERS) : MOVING_OPACITY;
        double duration = gapSeconds * (0.55 + 0.8 * cohort.spans().get(index));
        return new Seed(
                motion.position(), normal, surfel.colour(), opacity, spacing, motion, cohort.time() + delay, duration);
    }
}

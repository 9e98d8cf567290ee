package trigs.init.tracking;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import trigs.init.points.Surfel;
import trigs.math.Vec3;
import trigs.math.Workers;

/**
 * Estimates the motion of a keyframe's clusters. Each cluster is first aligned with the adjacent frames, and then with frames
 * further off for precision. Clusters that one transform explains are then fitted together, since a whole wheel
 * shows its spin far better than any piece does.
 */
final class Tracker {
    private static final int CLUSTER_OBSERVATIONS = 48;
    private static final int BODY_OBSERVATIONS = 600;
    private static final int SEARCH_OBSERVATIONS = 16;
    private static final int SEARCH_TRIES = 80;

    /** The fastest motion that is searched for, as a share of the focal length a frame. */
    private static final double SEARCH_RADIUS = 0.07;

    /** Above this cost local alignment has failed, and a random search follows. */
    private static final double LOST_TRACK_COST = 0.3;

    /** The cost of moving by one pixel a frame. The cost keeps a textureless cluster at rest. */
    private static final double SPEED_PENALTY = 0.002;

    /** The transforms per frame towards the earliest and the latest tracked frame. Acceleration makes them differ. */
    private record TransformPair(RigidTransform before, RigidTransform after) {
        TransformPair about(Vec3 centre, int trackedFrames) {
            return new TransformPair(
                    before.times(-trackedFrames).about(centre).times(-1.0 / trackedFrames),
                    after.times(trackedFrames).about(centre).times(1.0 / trackedFrames));
        }
    }

    private final List<SurfelCluster> clusters;
    private final FrameSet keyframe;
    private final List<FrameSet> adjacent;
    private final List<FrameSet> earlier;
    private final List<FrameSet> later;
    private final int trackedFrames;
    private final long seed;
    private final PhotometricAlignment[] alignments;

    /** {@code frameSets} gives the pictures at an offset from the keyframe: 0, 1 or {@code trackedFrames} each way. */
    Tracker(List<SurfelCluster> clusters, IntFunction<FrameSet> frameSets, int trackedFrames, long seed) {
        this.clusters = clusters;
        this.trackedFrames = trackedFrames;
        this.seed = seed;
        keyframe = frameSets.apply(0);
        adjacent = List.of(frameSets.apply(-1), frameSets.apply(1));
        earlier = List.of(frameSets.apply(-trackedFrames));
        later = List.of(frameSets.apply(trackedFrames));
        alignments = new PhotometricAlignment[clusters.size()];
    }

    /** Sets every cluster's motion. */
    void run(double fps, Workers workers) {
        RigidTransform[] independent = new RigidTransform[clusters.size()];
        workers.forEach(independent.length, (i, worker) -> independent[i] = search(i));
        RigidTransform[] propagated = propagate(propagate(independent, true, workers), false, workers);
        TransformPair[] fits = new TransformPair[independent.length];
        double[] costs = new double[independent.length];
        workers.forEach(fits.length, (i, worker) -> {
            fits[i] = refine(alignments[i], new TransformPair(propagated[i], propagated[i]), 1, 1, 0, 0);
            costs[i] = cost(i, fits[i]);
        });
        boolean[] taken = new boolean[fits.length];
        // Bodies grow from the clusters that gain most over rest, since a textureless cluster fits any transform.
        TransformPair rest = new TransformPair(RigidTransform.none(Vec3.ZERO), RigidTransform.none(Vec3.ZERO));
        double[] improvements = IntStream.range(0, fits.length)
                .mapToDouble(i -> cost(i, rest) - costs[i])
                .toArray();
        List<Integer> order = IntStream.range(0, fits.length)
                .boxed()
                .sorted(Comparator.comparingDouble(i -> -improvements[i]))
                .toList();
        for (int first : order) {
            if (!taken[first]) {
                growBody(first, fits[first], costs, taken, fps);
            }
        }
    }

    /** Aligns one cluster with the adjacent frames: from rest, or else from the best of random translations. */
    private RigidTransform search(int i) {
        SurfelCluster cluster = clusters.get(i);
        SplittableRandom random = new SplittableRandom(seed << 24 | i);
        List<Surfel> around = new ArrayList<>(cluster.surfels);
        for (int other : cluster.neighbours) {
            clusters.get(other).surfels.stream()
                    .filter(surfel -> surfel.position().minus(cluster.centre).length() < 1.1 * cluster.radius)
                    .forEach(around::add);
        }
        PhotometricAlignment alignment = new PhotometricAlignment(around, CLUSTER_OBSERVATIONS, keyframe, random);
        alignments[i] = alignment;
        RigidTransform rest = RigidTransform.none(cluster.centre);
        RigidTransform transform = better(alignment, rest, alignment.refine(rest, adjacent, 2, 2, 1, 1));
        if (score(alignment, transform) < LOST_TRACK_COST) {
            return transform;
        }
        double radius = SEARCH_RADIUS * keyframe.images()[0].projection.focal * alignment.pixelSize();
        RigidTransform best = rest;
        double least = Double.POSITIVE_INFINITY;
        for (int attempt = 0; attempt < SEARCH_TRIES; attempt++) {
            Vec3 direction = new Vec3(random.nextGaussian(), random.nextGaussian(), random.nextGaussian()).unit();
            RigidTransform tried = new RigidTransform(
                    cluster.centre, Vec3.ZERO, direction.times(radius * Math.sqrt(random.nextDouble())));
            double cost = alignment.cost(tried, adjacent, 2, SEARCH_OBSERVATIONS);
            if (cost < least) {
                least = cost;
                best = tried;
            }
        }
        return better(alignment, transform, alignment.refine(best, adjacent, 2, 2, 2, 1));
    }

    /**
     * Gives each cluster a neighbour's transform where that transform fits better than the cluster's own.
     *
     * @param refineAll whether a cluster that keeps its transform is refined too
     */
    private RigidTransform[] propagate(RigidTransform[] transforms, boolean refineAll, Workers workers) {
        RigidTransform[] result = new RigidTransform[transforms.length];
        workers.forEach(transforms.length, (i, worker) -> {
            RigidTransform best = transforms[i];
            double least = score(alignments[i], best);
            for (int other : clusters.get(i).neighbours) {
                RigidTransform tried = transforms[other].about(best.centre());
                boolean isNew =
                        tried.translation().minus(best.translation()).length() > 0.5 * alignments[i].pixelSize();
                double score = isNew ? score(alignments[i], tried) : least;
                if (score < least) {
                    least = score;
                    best = tried;
                }
            }
            if (!refineAll && best.equals(transforms[i])) {
                result[i] = best;
                return;
            }
            RigidTransform refined = alignments[i].refine(best, adjacent, 1);
            result[i] = score(alignments[i], refined) < least ? refined : best;
        });
        return result;
    }

    private RigidTransform better(PhotometricAlignment alignment, RigidTransform first, RigidTransform second) {
        return score(alignment, second) < score(alignment, first) ? second : first;
    }

    private double score(PhotometricAlignment alignment, RigidTransform transform) {
        return alignment.cost(transform, adjacent, 1, CLUSTER_OBSERVATIONS)
                + SPEED_PENALTY * transform.translation().length() / alignment.pixelSize();
    }

    private TransformPair refine(PhotometricAlignment alignment, TransformPair fit, int... levels) {
        return new TransformPair(
                alignment.refine(fit.before(), earlier, levels), alignment.refine(fit.after(), later, levels));
    }

    private double cost(int cluster, TransformPair fit) {
        return (alignments[cluster].cost(fit.before(), earlier, 0, CLUSTER_OBSERVATIONS)
                        + alignments[cluster].cost(fit.after(), later, 0, CLUSTER_OBSERVATIONS))
                / 2;
    }

    /** Grows a rigid body ring by ring. A neighbour joins if the body's transform fits nearly as well as its own. */
    private void growBody(int first, TransformPair start, double[] ownCosts, boolean[] taken, double fps) {
        List<Integer> members = new ArrayList<>(List.of(first));
        List<Surfel> surfels = new ArrayList<>(clusters.get(first).surfels);
        SplittableRandom random = new SplittableRandom(seed << 24 | first);
        taken[first] = true;
        TransformPair fit = start;
        for (int size = 0; size < members.size(); ) {
            size = members.size();
            for (int other : members.stream()
                    .flatMap(i -> clusters.get(i).neighbours.stream())
                    .distinct()
                    .toList()) {
                if (!taken[other] && cost(other, fit) < 1.25 * ownCosts[other] + 0.04) {
                    taken[other] = true;
                    members.add(other);
                    surfels.addAll(clusters.get(other).surfels);
                }
            }
            if (members.size() > size) {
                Vec3 middle = members.stream()
                        .map(i -> clusters.get(i).centre)
                        .reduce(Vec3.ZERO, Vec3::plus)
                        .times(1.0 / members.size());
                PhotometricAlignment alignment = new PhotometricAlignment(
                        surfels,
                        Math.min(BODY_OBSERVATIONS, members.size() * CLUSTER_OBSERVATIONS / 2),
                        keyframe,
                        random);
                fit = refine(alignment, fit.about(middle, trackedFrames), 1, 0);
            }
        }
        for (int member : members) {
            SurfelCluster cluster = clusters.get(member);
            cluster.motion = RigidMotion.between(
                    fit.before().times(-trackedFrames),
                    fit.after().times(trackedFrames),
                    trackedFrames / fps,
                    cluster.centre,
                    alignments[member].pixelSize());
        }
    }
}

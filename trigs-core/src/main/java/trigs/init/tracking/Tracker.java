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
 * Estimates the motion of a keyframe's patches. Each is first aligned with the adjacent frames, and then with frames
 * further off for precision. Patches that one rigid move explains are then fitted together, since a whole wheel
 * shows its spin far better than any piece of it.
 */
final class Tracker {
    private static final int PATCH_SIGHTINGS = 64;
    private static final int BODY_SIGHTINGS = 600;
    private static final int SEARCH_SIGHTINGS = 16;
    private static final int SEARCH_TRIES = 80;

    /** The fastest motion that is searched for, as a share of the focal length a frame. */
    private static final double SEARCH_RADIUS = 0.07;

    /** Above this cost a patch is taken to have lost its track. */
    private static final double LOST = 0.3;

    /** What moving by one pixel a frame costs, so that a plain patch prefers to rest. */
    private static final double INERTIA = 0.002;

    /** The moves per frame towards the earlier and the later of the far instants. */
    private record Fit(RigidTransform before, RigidTransform after) {
        Fit about(Vec3 centre, int reach) {
            return new Fit(
                    before.times(-reach).about(centre).times(-1.0 / reach),
                    after.times(reach).about(centre).times(1.0 / reach));
        }
    }

    private final List<SurfelCluster> patches;
    private final PhotometricAlignment.Instant keyframe;
    private final List<PhotometricAlignment.Instant> adjacent;
    private final List<PhotometricAlignment.Instant> earlier;
    private final List<PhotometricAlignment.Instant> later;
    private final int reach;
    private final long seed;
    private final PhotometricAlignment[] sightings;

    /** {@code instants} gives the pictures so many frames from the keyframe, for 0, 1 and {@code reach} each way. */
    Tracker(List<SurfelCluster> patches, IntFunction<PhotometricAlignment.Instant> instants, int reach, long seed) {
        this.patches = patches;
        this.reach = reach;
        this.seed = seed;
        keyframe = instants.apply(0);
        adjacent = List.of(instants.apply(-1), instants.apply(1));
        earlier = List.of(instants.apply(-reach));
        later = List.of(instants.apply(reach));
        sightings = new PhotometricAlignment[patches.size()];
    }

    /** Sets every patch's motion. */
    void run(double fps, Workers workers) {
        RigidTransform[] alone = new RigidTransform[patches.size()];
        workers.forEach(alone.length, (i, worker) -> alone[i] = search(i));
        RigidTransform[] shared = borrow(borrow(alone, workers), workers);
        Fit[] fits = new Fit[alone.length];
        double[] costs = new double[alone.length];
        workers.forEach(fits.length, (i, worker) -> {
            fits[i] = refine(sightings[i], new Fit(shared[i], shared[i]), 1, 1, 0, 0);
            costs[i] = cost(i, fits[i]);
        });
        boolean[] taken = new boolean[fits.length];
        // Bodies start from the patches whose moves explain the most, since a plain patch fits any move.
        Fit rest = new Fit(RigidTransform.none(Vec3.ZERO), RigidTransform.none(Vec3.ZERO));
        double[] gains = IntStream.range(0, fits.length)
                .mapToDouble(i -> cost(i, rest) - costs[i])
                .toArray();
        List<Integer> order = IntStream.range(0, fits.length)
                .boxed()
                .sorted(Comparator.comparingDouble(i -> -gains[i]))
                .toList();
        for (int first : order) {
            if (!taken[first]) {
                growBody(first, fits[first], costs, taken, fps);
            }
        }
    }

    private RigidTransform search(int i) {
        SurfelCluster patch = patches.get(i);
        SplittableRandom random = new SplittableRandom(seed << 24 | i);
        List<Surfel> around = new ArrayList<>(patch.surfels);
        for (int other : patch.neighbours) {
            patches.get(other).surfels.stream()
                    .filter(surfel -> surfel.position().minus(patch.centre).length() < 1.1 * patch.radius)
                    .forEach(around::add);
        }
        PhotometricAlignment seen = new PhotometricAlignment(around, PATCH_SIGHTINGS, keyframe, random);
        sightings[i] = seen;
        RigidTransform rest = RigidTransform.none(patch.centre);
        RigidTransform move = better(seen, rest, seen.refine(rest, adjacent, 2, 2, 1, 1));
        if (score(seen, move) < LOST) {
            return move;
        }
        double radius = SEARCH_RADIUS * keyframe.plates()[0][0].lens.focal * seen.footprint();
        RigidTransform best = rest;
        double least = Double.POSITIVE_INFINITY;
        for (int attempt = 0; attempt < SEARCH_TRIES; attempt++) {
            Vec3 direction = new Vec3(random.nextGaussian(), random.nextGaussian(), random.nextGaussian()).unit();
            RigidTransform tried = new RigidTransform(
                    patch.centre, Vec3.ZERO, direction.times(radius * Math.sqrt(random.nextDouble())));
            double cost = seen.cost(tried, adjacent, 2, SEARCH_SIGHTINGS);
            if (cost < least) {
                least = cost;
                best = tried;
            }
        }
        return better(seen, move, seen.refine(best, adjacent, 2, 2, 2, 1));
    }

    /** Lets each patch take a neighbour's move if that fits better. */
    private RigidTransform[] borrow(RigidTransform[] moves, Workers workers) {
        RigidTransform[] result = new RigidTransform[moves.length];
        workers.forEach(moves.length, (i, worker) -> {
            RigidTransform best = moves[i];
            double least = score(sightings[i], best);
            for (int other : patches.get(i).neighbours) {
                RigidTransform tried = moves[other].about(best.centre());
                boolean isNew = tried.shift().minus(best.shift()).length() > 0.5 * sightings[i].footprint();
                double score = isNew ? score(sightings[i], tried) : least;
                if (score < least) {
                    least = score;
                    best = tried;
                }
            }
            RigidTransform refined = sightings[i].refine(best, adjacent, 1);
            result[i] = score(sightings[i], refined) < least ? refined : best;
        });
        return result;
    }

    private RigidTransform better(PhotometricAlignment seen, RigidTransform first, RigidTransform second) {
        return score(seen, second) < score(seen, first) ? second : first;
    }

    private double score(PhotometricAlignment seen, RigidTransform move) {
        return seen.cost(move, adjacent, 1, PATCH_SIGHTINGS)
                + INERTIA * move.shift().length() / seen.footprint();
    }

    private Fit refine(PhotometricAlignment seen, Fit fit, int... levels) {
        return new Fit(seen.refine(fit.before(), earlier, levels), seen.refine(fit.after(), later, levels));
    }

    private double cost(int patch, Fit fit) {
        return (sightings[patch].cost(fit.before(), earlier, 0, PATCH_SIGHTINGS)
                        + sightings[patch].cost(fit.after(), later, 0, PATCH_SIGHTINGS))
                / 2;
    }

    /** Adds neighbours ring by ring for as long as the body's move suits them nearly as well as their own. */
    private void growBody(int first, Fit start, double[] ownCosts, boolean[] taken, double fps) {
        List<Integer> members = new ArrayList<>(List.of(first));
        List<Surfel> surfels = new ArrayList<>(patches.get(first).surfels);
        SplittableRandom random = new SplittableRandom(seed << 24 | first);
        taken[first] = true;
        Fit fit = start;
        for (int size = 0; size < members.size(); ) {
            size = members.size();
            for (int other : members.stream()
                    .flatMap(i -> patches.get(i).neighbours.stream())
                    .distinct()
                    .toList()) {
                if (!taken[other] && cost(other, fit) < 1.25 * ownCosts[other] + 0.04) {
                    taken[other] = true;
                    members.add(other);
                    surfels.addAll(patches.get(other).surfels);
                }
            }
            if (members.size() > size) {
                Vec3 middle = members.stream()
                        .map(i -> patches.get(i).centre)
                        .reduce(Vec3.ZERO, Vec3::plus)
                        .times(1.0 / members.size());
                PhotometricAlignment seen = new PhotometricAlignment(
                        surfels, Math.min(BODY_SIGHTINGS, members.size() * PATCH_SIGHTINGS / 2), keyframe, random);
                fit = refine(seen, fit.about(middle, reach), 1, 0);
            }
        }
        for (int member : members) {
            SurfelCluster patch = patches.get(member);
            patch.motion = RigidMotion.between(
                    fit.before().times(-reach),
                    fit.after().times(reach),
                    reach / fps,
                    patch.centre,
                    sightings[member].footprint());
        }
    }
}

package trigs.calibrate.outline;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import trigs.math.Vec3;
import trigs.math.Workers;

/**
 * Time offsets, to about a frame, before any pose is known. Cameras that stand roughly upright see a thing of one colour
 * rise and fall at the same instants, from whichever side they look, and sway together or oppositely.
 */
final class Clocks {
    private static final double STEP = 1.0 / 30;

    /** At most this many frames are compared at each offset. */
    private static final int COMPARED_FRAMES = 300;

    /** The speed, in a region's radii a second, beyond which it counts little more. */
    private static final double BRISK = 5;

    /** Regions smaller than this radius in pixels count less, as they are mostly noise. */
    private static final double LARGE = 8;

    /** The weight of sideways motion, which cameras at right angles do not share. */
    private static final double SWAY = 0.6;

    private record Move(Region region, double across, double down) {}

    private final List<Outlines> cameras;
    private final double[] guesses;
    private final int reach;

    /** [first][second][reach + steps by which the lead exceeds its guess]: the correlation of the moves. */
    private final double[][][] curves;

    /**
     * @param cameras in pixels
     * @param range in seconds, by how much the difference of two guesses may be wrong
     */
    Clocks(List<Outlines> cameras, double[] guesses, double range, Workers workers) {
        this.cameras = cameras;
        this.guesses = guesses;
        reach = (int) Math.ceil(range / STEP);
        int count = cameras.size();
        List<List<List<Move>>> moves = cameras.stream().map(Clocks::moves).toList();
        curves = new double[count][count][2 * reach + 1];
        workers.forEach(count * count, (index, worker) -> {
            int a = index / count;
            int b = index % count;
            if (a < b) {
                correlate(a, b, moves.get(a), moves.get(b));
            }
        });
    }

    /** Whether two offsets are so near that refinement leads from one to the other. */
    static boolean areAlike(double a, double b) {
        return Math.abs(a - b) < 1.5 * STEP;
    }

    /** The offsets at which all pairs together agree best. */
    double[] best() {
        int[] steps = IntStream.range(0, cameras.size())
                .mapToObj(this::ascendFrom)
                .max(Comparator.comparingDouble(found -> IntStream.range(0, found.length)
                        .mapToDouble(camera -> agreement(camera, found[camera], found))
                        .sum()))
                .orElseThrow();
        int middle = Arrays.stream(steps).sorted().toArray()[steps.length / 2];
        return IntStream.range(0, steps.length)
                .mapToDouble(camera -> guesses[camera] + STEP * (steps[camera] - middle))
                .toArray();
    }

    /** The offsets at which one camera agrees best with some others, the best first, and then its guess. Motion that repeats gives several. */
    double[] peaks(int camera, double[] offsets, List<Integer> others, int count) {
        int[] steps = IntStream.range(0, offsets.length)
                .map(other -> others.contains(other)
                        ? (int) Math.round((offsets[other] - guesses[other]) / STEP)
                        : Integer.MAX_VALUE / 2)
                .toArray();
        List<Integer> peaks = new ArrayList<>();
        for (int step : ranked(camera, steps)) {
            if (peaks.size() < count && peaks.stream().allMatch(peak -> Math.abs(peak - step) > 2)) {
                peaks.add(step);
            }
        }
        if (peaks.stream().allMatch(peak -> Math.abs(peak) > 1)) {
            peaks.add(0);
        }
        return peaks.stream().mapToDouble(step -> guesses[camera] + STEP * step).toArray();
    }

    private int[] ascendFrom(int reference) {
        int[] steps = new int[cameras.size()];
        Arrays.fill(steps, Integer.MAX_VALUE / 2);
        steps[reference] = 0;
        for (int turn = 1; turn < 3 * steps.length; turn++) {
            int camera = (reference + turn) % steps.length;
            steps[camera] = ranked(camera, steps).get(0);
        }
        return steps;
    }

    /** A camera's possible steps, the best first. Of equal ones, the nearest to the guess leads. */
    private List<Integer> ranked(int camera, int[] steps) {
        return IntStream.rangeClosed(-reach, reach)
                .boxed()
                .sorted(Comparator.<Integer>comparingDouble(step -> -agreement(camera, step, steps))
                        .thenComparingInt(Math::abs))
                .toList();
    }

    private double agreement(int camera, int step, int[] steps) {
        double sum = 0;
        for (int other = 0; other < steps.length; other++) {
            int lead = steps[other] - step;
            sum += other != camera && Math.abs(lead) <= reach ? curves[camera][other][reach + lead] : 0;
        }
        return sum;
    }

    private void correlate(int a, int b, List<List<Move>> inA, List<List<Move>> inB) {
        double[] energyA = energies(inA);
        double[] energyB = energies(inB);
        int stride = 1 + inA.size() / COMPARED_FRAMES;
        for (int step = -reach; step <= reach; step++) {
            double[] sums = new double[2];
            double ownA = 1e-9;
            double ownB = 1e-9;
            int shared = 0;
            for (int frame = 0; frame < inA.size(); frame += stride) {
                int other = cameras.get(b).frameAt(cameras.get(a).time(frame) + guesses[b] - guesses[a] + STEP * step);
                if (other >= 0) {
                    addProducts(inA.get(frame), inB.get(other), sums);
                    ownA += energyA[frame];
                    ownB += energyB[other];
                    shared++;
                }
            }
            // A short overlap correlates well by chance, so it counts in proportion.
            double value =
                    (Math.abs(sums[0]) + sums[1]) / Math.sqrt(ownA * ownB) * stride * shared / Math.max(1, inA.size());
            curves[a][b][reach + step] = value;
            curves[b][a][reach - step] = value;
        }
    }

    private static double[] energies(List<List<Move>> frames) {
        return frames.stream()
                .mapToDouble(own -> {
                    double[] sums = new double[2];
                    addProducts(own, own, sums);
                    return Math.abs(sums[0] + sums[1]);
                })
                .toArray();
    }

    /** Adds up the products of like regions' speeds, across and down. Both lists are in the order of their kinds. */
    private static void addProducts(List<Move> a, List<Move> b, double[] sums) {
        int start = 0;
        for (Move one : a) {
            while (start < b.size() && b.get(start).region.kind() < one.region.kind()) {
                start++;
            }
            for (int i = start; i < b.size() && b.get(i).region.kind() == one.region.kind(); i++) {
                double likeness = Link.likeness(one.region, b.get(i).region);
                sums[0] += likeness * one.across * b.get(i).across;
                sums[1] += likeness * one.down * b.get(i).down;
            }
        }
    }

    /** For each frame, the regions that clearly move. */
    private static List<List<Move>> moves(Outlines camera) {
        List<List<Move>> moves = new ArrayList<>();
        IntStream.range(0, camera.frames()).forEach(frame -> moves.add(new ArrayList<>()));
        for (Trail trail : camera.trails()) {
            for (int frame = trail.first(); frame < trail.end(); frame++) {
                Region region = trail.at(frame);
                Vec3 speed = trail.velocity(frame).times(1 / (region.radius() * camera.frameSeconds() * BRISK));
                Vec3 weighted = speed.times(Math.min(1, region.radius() / LARGE) / Math.sqrt(1 + speed.dot(speed)));
                if (weighted.length() > 0.07) {
                    moves.get(frame).add(new Move(region, SWAY * weighted.x(), weighted.y()));
                }
            }
        }
        moves.forEach(frame -> frame.sort(Comparator.comparingInt(move -> move.region.kind())));
        return moves;
    }
}

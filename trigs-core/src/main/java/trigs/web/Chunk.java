package trigs.web;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import trigs.math.Vec3;
import trigs.model.Group;

/**
 * The Gaussians of one file, which a player fetches, draws and drops together.
 *
 * @param indices in the segment's model, with neighbours in space side by side so that each predicts the next
 */
record Chunk(boolean still, int[] indices) {
    /** Bounds the work of decoding and uploading one file. */
    static final int MAX_GAUSSIANS = 1 << 15;

    /** A chunk holds the Gaussians that appear within this many seconds of one another. */
    private static final double SECONDS = 0.5;

    /** A Gaussian that lives for more than this many chunks' seconds goes up a level, whose chunks are as much longer. */
    private static final int LEVEL_RATIO = 4;

    private static final int MORTON_BITS = 21;

    /** An interval of time, at one level of lifetime. */
    private record Cell(double start, double seconds) {}

    /** Splits the still scene, with the Gaussians that matter most in the first chunk. */
    static List<Chunk> ofStill(Segment segment, int[] indices, Sensitivity sensitivity) {
        Comparator<Integer> byImportance = Comparator.<Integer>comparingDouble(i -> sensitivity.of(i, Group.SH_DC))
                .thenComparingDouble(segment::size);
        return split(
                true,
                segment,
                Arrays.stream(indices).boxed().sorted(byImportance.reversed()).toList());
    }

    /**
     * Groups moving Gaussians by when they appear and how long they live. If long-lived ones were mixed with the rest,
     * they would keep every chunk in a player's memory.
     */
    static List<Chunk> ofMoving(Segment segment, int[] indices) {
        return Arrays.stream(indices)
                .boxed()
                .collect(Collectors.groupingBy(
                        index -> cell(segment, index),
                        () -> new TreeMap<>(
                                Comparator.comparingDouble(Cell::start).thenComparingDouble(Cell::seconds)),
                        Collectors.toCollection(ArrayList::new)))
                .values()
                .stream()
                .flatMap(members -> {
                    members.sort(Comparator.comparingDouble(segment::firstDrawn));
                    return split(false, segment, members).stream();
                })
                .toList();
    }

    private static Cell cell(Segment segment, int index) {
        double first = segment.firstDrawn(index);
        double seconds = SECONDS;
        while (segment.lastDrawn(index) - first > LEVEL_RATIO * seconds) {
            seconds *= LEVEL_RATIO;
        }
        return new Cell(seconds * Math.floor((first - segment.start()) / seconds), seconds);
    }

    private static List<Chunk> split(boolean still, Segment segment, List<Integer> indices) {
        long total = indices.size();
        int parts = (int) ((total + MAX_GAUSSIANS - 1) / MAX_GAUSSIANS);
        return IntStream.range(0, parts)
                .mapToObj(part -> indices.subList((int) (part * total / parts), (int) ((part + 1) * total / parts)))
                .map(members -> new Chunk(still, inMortonOrder(segment, members)))
                .toList();
    }

    private static int[] inMortonOrder(Segment segment, List<Integer> indices) {
        Vec3 middle = segment.gaussians().vector(indices.get(0), Group.POSITION);
        double cellSize = indices.stream().mapToDouble(segment::size).sorted().toArray()[indices.size() / 2] / 4;
        long[] codes = indices.stream()
                .map(index -> segment.gaussians().vector(index, Group.POSITION))
                .mapToLong(position -> mortonCode(position.minus(middle).times(1 / cellSize)))
                .toArray();
        return IntStream.range(0, codes.length)
                .boxed()
                .sorted(Comparator.comparingLong(i -> codes[i]))
                .mapToInt(indices::get)
                .toArray();
    }

    /** Interleaves the bits of the three coordinates. */
    private static long mortonCode(Vec3 point) {
        long code = 0;
        for (int axis = 0; axis < 3; axis++) {
            long cell =
                    (long) Math.max(0, Math.min((1 << MORTON_BITS) - 1, point.get(axis) + (1 << (MORTON_BITS - 1))));
            for (int bit = 0; bit < MORTON_BITS; bit++) {
                code |= (cell >> bit & 1) << (3 * bit + axis);
            }
        }
        return code;
    }
}

package trigs.metrics;

import static trigs.math.Simd.INTS;

import java.util.Arrays;
import java.util.List;
import jdk.incubator.vector.IntVector;
import jdk.incubator.vector.VectorOperators;
import trigs.image.Picture;
import trigs.math.Simd;
import trigs.math.Workers;

/** Tells a camera's moving pixels from its still ones, by their distance from the median of its true frames. */
public final class MovingPixels {

    /** In 8-bit levels. A pixel moves if any channel is further than this from its median. */
    private static final int THRESHOLD = 25;

    /** How many values have their histograms built together. It makes each read of a frame one cache line. */
    private static final int TILE = 64;

    /** [3][height][width]. Doubled, because the median of an even count may lie between two levels. */
    private final short[] twiceMedian;

    private final Workers workers;

    public MovingPixels(int width, int height, Workers workers) {
        this.twiceMedian = new short[3 * width * height];
        this.workers = workers;
    }

    /**
     * Takes the median of one stretch of the pictures' values, so that a long clip need not be in memory at once.
     *
     * @param frames the same stretch of each frame's {@link Picture#rgb()}
     * @param start where the stretch begins
     */
    public void learn(List<byte[]> frames, int start) {
        byte[][] stretches = frames.toArray(byte[][]::new);
        int length = stretches[0].length;
        int[][] histograms = new int[workers.count()][TILE * 256];
        workers.forEach((length + TILE - 1) / TILE, (tile, worker) -> {
            int from = tile * TILE;
            int count = Math.min(TILE, length - from);
            int[] counts = histograms[worker];
            Arrays.fill(counts, 0);
            for (byte[] stretch : stretches) {
                for (int i = 0; i < count; i++) {
                    counts[(stretch[from + i] & 0xff) * TILE + i]++;
                }
            }
            takeMedians(counts, stretches.length, start + from, count);
        });
    }

    /**
     * The r-th smallest value equals the number of levels whose cumulative count is at most r. The sign bit of a
     * difference counts those levels without a branch, for the two middle ranks at once.
     */
    private void takeMedians(int[] counts, int frames, int to, int count) {
        IntVector pastLower = IntVector.broadcast(INTS, (frames - 1) / 2 + 1);
        IntVector pastUpper = IntVector.broadcast(INTS, frames / 2 + 1);
        for (int i = 0; i < TILE; i += Simd.LANES) {
            IntVector running = IntVector.zero(INTS);
            IntVector twice = running;
            for (int level = 0; level < 256; level++) {
                running = running.add(IntVector.fromArray(INTS, counts, level * TILE + i));
                twice = twice.add(running.sub(pastLower).lanewise(VectorOperators.LSHR, 31))
                        .add(running.sub(pastUpper).lanewise(VectorOperators.LSHR, 31));
            }
            twice.intoArray(counts, i);
        }
        for (int i = 0; i < count; i++) {
            twiceMedian[to + i] = (short) counts[i];
        }
    }

    /** The error of {@code pair}, whose truth is {@code truth}, over the pixels that move. */
    public PooledError errorOf(Pair pair, Picture truth) {
        int[] counts = new int[pair.height];
        double squares = pair.sumOverRows((y, worker) -> rowError(pair, truth, y, counts));
        return new PooledError(squares, 3L * Arrays.stream(counts).sum());
    }

    private double rowError(Pair pair, Picture truth, int y, int[] counts) {
        byte[] rgb = truth.rgb();
        int plane = truth.pixels();
        double squares = 0;
        int count = 0;
        for (int x = 0, pixel = y * pair.width; x < pair.width; x++, pixel++) {
            if ((isFarFromMedian(rgb, pixel)
                            || isFarFromMedian(rgb, plane + pixel)
                            || isFarFromMedian(rgb, 2 * plane + pixel))
                    && truth.isValid(pixel)) {
                for (int channel = 0; channel < 3; channel++) {
                    double error = pair.error[pair.row(channel, y) + x];
                    squares += error * error;
                }
                count++;
            }
        }
        counts[y] = count;
        return squares;
    }

    private boolean isFarFromMedian(byte[] rgb, int at) {
        return Math.abs(2 * (rgb[at] & 0xff) - twiceMedian[at]) > 2 * THRESHOLD;
    }
}

package trigs.image;

import java.util.List;
import java.util.stream.IntStream;
import trigs.api.Internal;

/**
 * Each pixel's median over frames of a fixed camera, which shows the still scene. Of an even number of values it is the
 * larger of the middle two. No value may be negative.
 */
@Internal
public final class PixelMedian {
    /** The most frames of a feed that a median is taken over. */
    public static final int SAMPLES = 21;

    /** Floats are sorted in runs of this many pixels, which fit the processor's first cache. */
    private static final int RUN = 384;

    private PixelMedian() {}

    /** The frames to sample, spread evenly over a feed of {@code frames} frames. */
    public static IntStream sampledFrames(int frames) {
        int count = Math.min(SAMPLES, frames);
        return IntStream.range(0, count).map(i -> (int) ((i + 0.5) * frames / count));
    }

    /** The medians of [frame][pixel]. */
    public static float[] of(List<float[]> frames) {
        return reduce(frames, (sorted, x) -> Float.intBitsToFloat(sorted[sorted.length / 2][x]));
    }

    /** Each pixel's mean of the values within {@code tolerance} of its median. The mean has less noise. */
    public static float[] meanNear(List<float[]> frames, float tolerance) {
        return reduce(frames, (sorted, x) -> {
            float median = Float.intBitsToFloat(sorted[sorted.length / 2][x]);
            float sum = 0;
            int count = 0;
            for (int[] row : sorted) {
                float value = Float.intBitsToFloat(row[x]);
                if (Math.abs(value - median) <= tolerance) {
                    sum += value;
                    count++;
                }
            }
            return sum / count;
        });
    }

    /**
     * Sorts each pixel's values in [frame][pixel], so that the middle row holds the medians. This is Batcher's odd-even
     * merge sort, whose comparisons do not depend on the values and so can handle whole rows.
     */
    public static void sort(int[][] rows) {
        for (int merged = 1; merged < rows.length; merged *= 2) {
            for (int gap = merged; gap > 0; gap /= 2) {
                for (int start = gap % merged; start + gap < rows.length; start += 2 * gap) {
                    for (int low = start; low < Math.min(start + gap, rows.length - gap); low++) {
                        if (low / (2 * merged) == (low + gap) / (2 * merged)) {
                            order(rows[low], rows[low + gap]);
                        }
                    }
                }
            }
        }
    }

    /** Gives the result for column {@code x} of sorted rows, which hold the bits of floats. */
    private interface Statistic {
        float of(int[][] sorted, int x);
    }

    private static float[] reduce(List<float[]> frames, Statistic statistic) {
        float[] result = new float[frames.get(0).length];
        int[][] rows = new int[frames.size()][RUN];
        for (int from = 0; from < result.length; from += RUN) {
            int length = Math.min(RUN, result.length - from);
            for (int frame = 0; frame < rows.length; frame++) {
                float[] values = frames.get(frame);
                for (int x = 0; x < length; x++) {
                    // Floats that are not negative sort as their bits do.
                    rows[frame][x] = Float.floatToRawIntBits(values[from + x]);
                }
            }
            sort(rows);
            for (int x = 0; x < length; x++) {
                result[from + x] = statistic.of(rows, x);
            }
        }
        return result;
    }

    /** Leaves the minimum of each pair in low and the maximum in high. The JIT vectorises a loop without a branch. */
    private static void order(int[] low, int[] high) {
        for (int x = 0; x < low.length; x++) {
            int difference = low[x] - high[x];
            int swap = difference & ~(difference >> 31);
            low[x] -= swap;
            high[x] += swap;
        }
    }
}

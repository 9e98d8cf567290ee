package trigs.cpu.loss;

import static jdk.incubator.vector.FloatVector.broadcast;
import static jdk.incubator.vector.FloatVector.fromArray;
import static trigs.math.Simd.FLOATS;
import static trigs.math.Simd.LANES;

import java.util.Arrays;
import java.util.stream.IntStream;
import jdk.incubator.vector.FloatVector;
import trigs.api.Internal;
import trigs.math.Simd;

/**
 * SSIM's 11 x 11 Gaussian window with zero padding, over rows that stream through a ring small enough for the cache. The
 * blur across a row is the dearer one, so it comes on the side that may skip rows: last on the way to the SSIM map, and
 * first on the way back. Every row here has its first pixel at {@link #FIRST}.
 */
@Internal
public final class WindowBlur {
    public static final int RADIUS = 5;
    static final int TAPS = 2 * RADIUS + 1;
    static final int FIRST = Simd.ALIGNED;

    /** The rows within a window, when every second row is skipped. */
    private static final int ALTERNATE_TAPS = RADIUS + 1;

    /** The weights twice over, so that any rotation of them is a run. */
    private static final float[] WEIGHTS = new float[2 * TAPS];
    /** The same of the taps 0, 2, 4, ..., and then of the taps 1, 3, 5, ..., the last of which lies beyond the window. */
    private static final float[] ALTERNATE_WEIGHTS = new float[4 * ALTERNATE_TAPS];

    static {
        double total = IntStream.range(0, TAPS).mapToDouble(WindowBlur::bell).sum();
        for (int i = 0; i < WEIGHTS.length; i++) {
            WEIGHTS[i] = (float) (bell(i % TAPS) / total);
        }
        for (int i = 0; i < ALTERNATE_WEIGHTS.length; i++) {
            int tap = 2 * (i % ALTERNATE_TAPS) + i / (2 * ALTERNATE_TAPS);
            ALTERNATE_WEIGHTS[i] = tap < TAPS ? WEIGHTS[tap] : 0;
        }
    }

    /** The row to be blurred across, with zeros on both sides. */
    final float[] row;

    final float[] output;
    /** The last rows, each from its {@link #rowStart}. */
    final float[] ring;

    private final int capacity;
    /** The columns in use, in whole vectors. */
    private int width;

    /** {@code width} is in whole vectors. */
    public WindowBlur(int width) {
        this.width = width;
        capacity = width;
        row = new float[FIRST + width + RADIUS];
        output = new float[FIRST + width];
        ring = new float[FIRST + TAPS * width];
    }

    /** Uses only the first columns from now on, in whole vectors. */
    void narrow(int columns) {
        width = columns;
        Arrays.fill(row, FIRST + columns, FIRST + columns + RADIUS, 0);
    }

    private static double bell(int tap) {
        return StrictMath.exp(-(tap - RADIUS) * (tap - RADIUS) / (2 * 1.5 * 1.5));
    }

    /** @param stride 1 if the ring takes every row, and 2 if it takes every second one */
    int rowStart(int y, int stride) {
        return FIRST + (stride == 1 ? Math.floorMod(y, TAPS) : Math.floorMod(y >> 1, ALTERNATE_TAPS)) * capacity;
    }

    /** Takes a row y that lies outside the picture. */
    void pushZeros(int y, int stride) {
        int start = rowStart(y, stride);
        Arrays.fill(ring, start, start + width, 0);
    }

    /** Blurs row y down and then across, into {@link #output}. The ring must hold the rows up to y + {@link #RADIUS}. */
    public void blur(int y) {
        convolve(ring, FIRST, capacity, Math.floorMod(RADIUS - y, TAPS), row, FIRST);
        convolve(row, FIRST - RADIUS, 1, 0, output, FIRST);
    }

    /** Blurs {@link #row} across, into the ring as row y. */
    void push(int y, int stride) {
        convolve(row, FIRST - RADIUS, 1, 0, ring, rowStart(y, stride));
    }

    /** Blurs the pushed rows down, into {@link #output} as row y. {@code top} is the first of them in its window. */
    void pull(int y, int top, int stride) {
        if (stride == 1) {
            convolve(ring, FIRST, capacity, Math.floorMod(-top, TAPS), output, FIRST);
        } else {
            convolveAlternate(2 * ALTERNATE_TAPS * (top - y + RADIUS) + Math.floorMod(-(top >> 1), ALTERNATE_TAPS));
        }
    }

    private void convolveAlternate(int rotation) {
        FloatVector w0 = broadcast(FLOATS, ALTERNATE_WEIGHTS[rotation]);
        FloatVector w1 = broadcast(FLOATS, ALTERNATE_WEIGHTS[rotation + 1]);
        FloatVector w2 = broadcast(FLOATS, ALTERNATE_WEIGHTS[rotation + 2]);
        FloatVector w3 = broadcast(FLOATS, ALTERNATE_WEIGHTS[rotation + 3]);
        FloatVector w4 = broadcast(FLOATS, ALTERNATE_WEIGHTS[rotation + 4]);
        FloatVector w5 = broadcast(FLOATS, ALTERNATE_WEIGHTS[rotation + 5]);
        float[] source = ring;
        float[] target = output;
        int step = capacity;
        for (int x = FIRST, end = FIRST + width; x < end; x += LANES) {
            FloatVector sum = fromArray(FLOATS, source, x).mul(w0);
            sum = fromArray(FLOATS, source, x + step).fma(w1, sum);
            sum = fromArray(FLOATS, source, x + 2 * step).fma(w2, sum);
            sum = fromArray(FLOATS, source, x + 3 * step).fma(w3, sum);
            sum = fromArray(FLOATS, source, x + 4 * step).fma(w4, sum);
            fromArray(FLOATS, source, x + 5 * step).fma(w5, sum).intoArray(target, x);
        }
    }

    private void convolve(float[] source, int first, int step, int rotation, float[] target, int start) {
        FloatVector w0 = broadcast(FLOATS, WEIGHTS[rotation]);
        FloatVector w1 = broadcast(FLOATS, WEIGHTS[rotation + 1]);
        FloatVector w2 = broadcast(FLOATS, WEIGHTS[rotation + 2]);
        FloatVector w3 = broadcast(FLOATS, WEIGHTS[rotation + 3]);
        FloatVector w4 = broadcast(FLOATS, WEIGHTS[rotation + 4]);
        FloatVector w5 = broadcast(FLOATS, WEIGHTS[rotation + 5]);
        FloatVector w6 = broadcast(FLOATS, WEIGHTS[rotation + 6]);
        FloatVector w7 = broadcast(FLOATS, WEIGHTS[rotation + 7]);
        FloatVector w8 = broadcast(FLOATS, WEIGHTS[rotation + 8]);
        FloatVector w9 = broadcast(FLOATS, WEIGHTS[rotation + 9]);
        FloatVector w10 = broadcast(FLOATS, WEIGHTS[rotation + 10]);
        // The JIT optimises the loop only if its end is a local.
        int end = first + width;
        for (int x = first; x < end; x += LANES) {
            FloatVector even = fromArray(FLOATS, source, x).mul(w0);
            FloatVector odd = fromArray(FLOATS, source, x + step).mul(w1);
            even = fromArray(FLOATS, source, x + 2 * step).fma(w2, even);
            odd = fromArray(FLOATS, source, x + 3 * step).fma(w3, odd);
            even = fromArray(FLOATS, source, x + 4 * step).fma(w4, even);
            odd = fromArray(FLOATS, source, x + 5 * step).fma(w5, odd);
            even = fromArray(FLOATS, source, x + 6 * step).fma(w6, even);
            odd = fromArray(FLOATS, source, x + 7 * step).fma(w7, odd);
            even = fromArray(FLOATS, source, x + 8 * step).fma(w8, even);
            odd = fromArray(FLOATS, source, x + 9 * step).fma(w9, odd);
            fromArray(FLOATS, source, x + 10 * step).fma(w10, even).add(odd).intoArray(target, start + x - first);
        }
    }
}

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

/** SSIM's 11 x 11 Gaussian window with zero padding, over rows that stream through a ring small enough for the cache. */
@Internal
public final class WindowBlur {
    public static final int RADIUS = 5;
    static final int TAPS = 2 * RADIUS + 1;

    /** The weights twice over, so that any rotation of them is a run. */
    private static final float[] WEIGHTS = new float[2 * TAPS];

    static {
        double total = IntStream.range(0, TAPS).mapToDouble(WindowBlur::bell).sum();
        for (int i = 0; i < WEIGHTS.length; i++) {
            WEIGHTS[i] = (float) (bell(i % TAPS) / total);
        }
    }

    /** The next row, with its first pixel at {@link #RADIUS} and zeros on both sides. */
    final float[] input;

    final float[] output;
    private final float[] ring;

    /** The columns in use, in whole vectors. */
    private int width;

    /** {@code width} is in whole vectors. */
    public WindowBlur(int width) {
        this.width = width;
        input = new float[width + 2 * RADIUS];
        output = new float[width];
        ring = new float[Simd.ALIGNED + TAPS * width];
    }

    /** Uses only the first columns from now on, in whole vectors. */
    void narrow(int columns) {
        width = columns;
        Arrays.fill(input, RADIUS + columns, 2 * RADIUS + columns, 0);
    }

    private static double bell(int tap) {
        return StrictMath.exp(-(tap - RADIUS) * (tap - RADIUS) / (2 * 1.5 * 1.5));
    }

    /** Takes {@link #input} as row y. */
    public void push(int y) {
        convolve(input, 0, 1, 0, ring, rowStart(y));
    }

    private int rowStart(int y) {
        return Simd.ALIGNED + Math.floorMod(y, TAPS) * output.length;
    }

    /** Takes a row y that lies outside the picture. */
    void pushZeros(int y) {
        int start = rowStart(y);
        Arrays.fill(ring, start, start + width, 0);
    }

    /** Blurs row y into {@link #output}. The last row pushed must be y + {@link #RADIUS}. */
    public void pull(int y) {
        convolve(ring, Simd.ALIGNED, output.length, Math.floorMod(RADIUS - y, TAPS), output, 0);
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

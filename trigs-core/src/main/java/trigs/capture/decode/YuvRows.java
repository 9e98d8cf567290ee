package trigs.capture.decode;

import java.nio.ByteBuffer;
import java.util.Arrays;
import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.IntVector;
import jdk.incubator.vector.VectorOperators;
import jdk.incubator.vector.VectorSpecies;
import trigs.math.Simd;
import trigs.video.YuvFrame;

/** Converts video to RGB as FFmpeg's accurate bicubic conversion does, to within rounding and many times faster. */
final class YuvRows implements PixelRows {
    private static final VectorSpecies<Float> FLOATS = Simd.FLOATS;
    private static final VectorSpecies<Integer> INTS = FLOATS.withLanes(int.class);

    /** Chroma rows under one luma row. */
    private static final int TAPS = 4;

    /** Pixels on each side of a row of chroma that the horizontal filter reaches. */
    private static final int MARGIN = 4;

    /**
     * Added to a level, this leaves the level's whole part in bits 8 to 15 of the float, and a half rounds it. Such
     * floats are ordered as their bits are, so they are clamped and packed as ints with no conversion.
     */
    private static final float BIAS = 0x8400;

    private static final int BLACK_BITS = Float.floatToRawIntBits(BIAS);
    private static final int WHITE_BITS = Float.floatToRawIntBits(BIAS + 255);

    /** A sample set into the low bits of this float is added to it. */
    private static final float INTEGERS = 1 << 23;

    private static final int INTEGERS_BITS = Float.floatToRawIntBits(INTEGERS);

    private final YuvFrame.Format format;
    private final int stride;
    private final byte[] bytes;
    private final char[] chars;
    private final int[] samples;
    private final float[] doubled;

    /** [5][lanes]: the weights of the chroma samples from two before a pixel's own to two after. */
    private final float[] acrossWeights = new float[5 * Simd.LANES];

    /** [luma row's parity][tap]. */
    private final float[][] downWeights = new float[2][TAPS];

    /** [Cb, Cr][row modulo 4][stride]: the latest chroma rows at full width, with zero for grey. */
    private final float[][][] chroma;

    private final float lumaGain;
    private final float lumaBlack;
    private final float[] gains = new float[4];

    private YuvFrame frame;
    private int chromaRowsDone;

    YuvRows(YuvFrame first) {
        frame = first;
        format = first.format();
        stride = Simd.padded(format.width());
        bytes = new byte[format.width()];
        chars = new char[format.width()];
        samples = new int[stride];
        doubled = new float[stride + 2 * MARGIN];
        chroma = new float[2][TAPS][stride];
        for (int i = 0; i < acrossWeights.length; i++) {
            acrossWeights[i] = cubic((i % 2 - format.chromaX()) / 2 - (i / Simd.LANES - 2));
        }
        for (int y = 0; y < 2; y++) {
            for (int tap = 0; tap < TAPS; tap++) {
                downWeights[y][tap] = cubic(chromaPosition(y) - (firstChromaRow(y) + tap));
            }
        }
        int levelsPerStep = 1 << format.bits() - 8;
        lumaGain = (format.fullRange() ? 1 : 255f / 219) / levelsPerStep;
        lumaBlack = format.fullRange() ? 0 : 16 * levelsPerStep;
        for (int i = 0; i < gains.length; i++) {
            gains[i] = (float) (format.gains().get(i) * (format.fullRange() ? 224.0 / 255 : 1) / levelsPerStep);
        }
    }

    /** Keys's cubic with a = -0.6, which is swscale's. */
    private static float cubic(double distance) {
        double d = Math.abs(distance);
        return (float) (d < 1 ? (1.4 * d - 2.4) * d * d + 1 : d < 2 ? -0.6 * (d - 1) * (d - 2) * (d - 2) : 0);
    }

    boolean accepts(YuvFrame other) {
        return other.format().equals(format);
    }

    void load(YuvFrame next) {
        frame = next;
        chromaRowsDone = 0;
    }

    private double chromaPosition(int y) {
        return format.halfHeightChroma() ? (y - format.chromaY()) / 2 : y;
    }

    private int firstChromaRow(int y) {
        return (int) Math.floor(chromaPosition(y)) - 1;
    }

    @Override
    public void read(int y, int[] out, int at) {
        int first = firstChromaRow(y);
        int last = format.height() / (format.halfHeightChroma() ? 2 : 1) - 1;
        for (int row = Math.max(chromaRowsDone, first); row <= Math.min(last, first + TAPS - 1); row++) {
            for (int plane = 0; plane < 2; plane++) {
                unpack(frame.planes().get(1 + plane), row, format.width() / 2);
                repeatEach(format.width() / 2);
                filterAcross(chroma[plane][row % TAPS]);
            }
            chromaRowsDone = row + 1;
        }
        unpack(frame.planes().get(0), y, format.width());
        convert(
                downWeights[y % 2],
                Math.max(0, first) % TAPS,
                Math.max(0, first + 1) % TAPS,
                Math.min(last, first + 2) % TAPS,
                Math.min(last, first + 3) % TAPS,
                out,
                at);
    }

    private void unpack(YuvFrame.Plane plane, int row, int count) {
        ByteBuffer source = plane.bytes();
        if (format.bits() == 8) {
            source.get(row * plane.stride(), bytes, 0, count);
            for (int x = 0; x < count; x++) {
                samples[x] = bytes[x] & 0xff;
            }
        } else {
            source.asCharBuffer().get(row * plane.stride() / 2, chars, 0, count);
            for (int x = 0; x < count; x++) {
                samples[x] = chars[x];
            }
        }
    }

    /** With each sample stored twice, every pixel finds its taps at the same offsets, and no shuffle is needed. */
    private void repeatEach(int count) {
        int grey = 1 << format.bits() - 1;
        for (int x = 0; x < count; x++) {
            float value = samples[x] - grey;
            doubled[MARGIN + 2 * x] = value;
            doubled[MARGIN + 2 * x + 1] = value;
        }
        Arrays.fill(doubled, 0, MARGIN, doubled[MARGIN]);
        Arrays.fill(doubled, MARGIN + 2 * count, doubled.length, doubled[MARGIN + 2 * count - 1]);
    }

    private void filterAcross(float[] out) {
        FloatVector w0 = FloatVector.fromArray(FLOATS, acrossWeights, 0);
        FloatVector w1 = FloatVector.fromArray(FLOATS, acrossWeights, Simd.LANES);
        FloatVector w2 = FloatVector.fromArray(FLOATS, acrossWeights, 2 * Simd.LANES);
        FloatVector w3 = FloatVector.fromArray(FLOATS, acrossWeights, 3 * Simd.LANES);
        FloatVector w4 = FloatVector.fromArray(FLOATS, acrossWeights, 4 * Simd.LANES);
        for (int x = 0; x < stride; x += Simd.LANES) {
            FloatVector sum = FloatVector.fromArray(FLOATS, doubled, x).mul(w0);
            sum = FloatVector.fromArray(FLOATS, doubled, x + 2).fma(w1, sum);
            sum = FloatVector.fromArray(FLOATS, doubled, x + 4).fma(w2, sum);
            sum = FloatVector.fromArray(FLOATS, doubled, x + 6).fma(w3, sum);
            FloatVector.fromArray(FLOATS, doubled, x + 8).fma(w4, sum).intoArray(out, x);
        }
    }

    private void convert(float[] weights, int row0, int row1, int row2, int row3, int[] out, int at) {
        float[] cb0 = chroma[0][row0];
        float[] cb1 = chroma[0][row1];
        float[] cb2 = chroma[0][row2];
        float[] cb3 = chroma[0][row3];
        float[] cr0 = chroma[1][row0];
        float[] cr1 = chroma[1][row1];
        float[] cr2 = chroma[1][row2];
        float[] cr3 = chroma[1][row3];
        FloatVector w0 = FloatVector.broadcast(FLOATS, weights[0]);
        FloatVector w1 = FloatVector.broadcast(FLOATS, weights[1]);
        FloatVector w2 = FloatVector.broadcast(FLOATS, weights[2]);
        FloatVector w3 = FloatVector.broadcast(FLOATS, weights[3]);
        FloatVector black = FloatVector.broadcast(FLOATS, INTEGERS + lumaBlack);
        FloatVector gain = FloatVector.broadcast(FLOATS, lumaGain);
        FloatVector bias = FloatVector.broadcast(FLOATS, BIAS + 0.5f);
        FloatVector crRed = FloatVector.broadcast(FLOATS, gains[0]);
        FloatVector cbBlue = FloatVector.broadcast(FLOATS, gains[1]);
        FloatVector cbGreen = FloatVector.broadcast(FLOATS, -gains[2]);
        FloatVector crGreen = FloatVector.broadcast(FLOATS, -gains[3]);
        for (int x = 0; x < stride; x += Simd.LANES) {
            FloatVector cb = FloatVector.fromArray(FLOATS, cb0, x).mul(w0);
            cb = FloatVector.fromArray(FLOATS, cb1, x).fma(w1, cb);
            cb = FloatVector.fromArray(FLOATS, cb2, x).fma(w2, cb);
            cb = FloatVector.fromArray(FLOATS, cb3, x).fma(w3, cb);
            FloatVector cr = FloatVector.fromArray(FLOATS, cr0, x).mul(w0);
            cr = FloatVector.fromArray(FLOATS, cr1, x).fma(w1, cr);
            cr = FloatVector.fromArray(FLOATS, cr2, x).fma(w2, cr);
            cr = FloatVector.fromArray(FLOATS, cr3, x).fma(w3, cr);
            FloatVector luma = IntVector.fromArray(INTS, samples, x)
                    .or(INTEGERS_BITS)
                    .reinterpretAsFloats()
                    .sub(black)
                    .fma(gain, bias);
            IntVector red =
                    cr.fma(crRed, luma).reinterpretAsInts().max(BLACK_BITS).min(WHITE_BITS);
            IntVector green = cr.fma(crGreen, cb.fma(cbGreen, luma))
                    .reinterpretAsInts()
                    .max(BLACK_BITS)
                    .min(WHITE_BITS);
            IntVector blue =
                    cb.fma(cbBlue, luma).reinterpretAsInts().max(BLACK_BITS).min(WHITE_BITS);
            red.and(0xff00)
                    .lanewise(VectorOperators.LSHL, 8)
                    .or(green.and(0xff00))
                    .or(blue.and(0xff00).lanewise(VectorOperators.LSHR, 8))
                    .intoArray(out, at + x);
        }
    }
}

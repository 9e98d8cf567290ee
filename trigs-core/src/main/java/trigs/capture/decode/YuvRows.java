package trigs.capture.decode;

import static trigs.math.Simd.INTS;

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

    /** Masks a sample, which has at most ten bits. */
    private static final int SAMPLE_MASK = 0x3ff;

    /** The number of chroma rows that are filtered into one output row. */
    private static final int TAPS = 4;

    /** Pixels on each side of a row of chroma that the horizontal filter reaches. */
    private static final int MARGIN = 4;

    /**
     * Adding this to a level puts the level's whole part in bits 8 to 15 of the float, and adding a half rounds it.
     * Such floats are ordered as their bits are, so they are clamped and packed as ints with no conversion.
     */
    private static final float BIAS = 0x8400;

    private static final IntVector BLACK_BITS = IntVector.broadcast(INTS, Float.floatToRawIntBits(BIAS));
    private static final IntVector WHITE_BITS = IntVector.broadcast(INTS, Float.floatToRawIntBits(BIAS + 255));
    private static final IntVector LEVEL_BITS = IntVector.broadcast(INTS, 0xff00);

    /** A sample set into the low bits of this float is added to it. */
    private static final float INTEGERS = 1 << 23;

    private static final IntVector INTEGERS_BITS = IntVector.broadcast(INTS, Float.floatToRawIntBits(INTEGERS));

    private final YuvFrame.Format format;
    private final int stride;
    private final byte[] bytes;
    private final char[] chars;
    private final float[] doubled;

    /** Each chroma value minus the value of grey, as a float. A look-up is quicker than a conversion. */
    private final float[] chromaOfSample = new float[SAMPLE_MASK + 1];

    /** [5][lanes]: the weights of the chroma samples from two before a pixel's own to two after. */
    private final float[] acrossWeights = new float[5 * Simd.LANES];

    /** [luma row's parity][tap]. */
    private final float[][] downWeights = new float[2][TAPS];

    /** [Cb, Cr][row modulo 4][stride]: the latest chroma rows at full width, with zero for grey. */
    private final float[][][] chroma;

    private final int[] tapRows = new int[TAPS];
    private final int[] lumaSegment = new int[SEGMENT];
    private final float[] cbSegment = new float[SEGMENT];
    private final float[] crSegment = new float[SEGMENT];
    private final float lumaGain;
    private final float lumaBlack;
    private final float[] gains = new float[4];

    private YuvFrame frame;
    private int chromaRowsDone;

    YuvRows(YuvFrame first) {
        frame = first;
        format = first.format();
        stride = Simd.padded(format.width());
        bytes = new byte[stride];
        chars = new char[stride];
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
        for (int sample = 0; sample <= SAMPLE_MASK; sample++) {
            chromaOfSample[sample] = sample - (1 << format.bits() - 1);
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
                copyRow(frame.planes().get(1 + plane), row, format.width() / 2);
                repeatChroma(format.width() / 2);
                for (int x = 0; x < stride; x += SEGMENT) {
                    filterAcross(x, Math.min(stride, x + SEGMENT), chroma[plane][row % TAPS]);
                }
            }
            chromaRowsDone = row + 1;
        }
        for (int tap = 0; tap < TAPS; tap++) {
            tapRows[tap] = Math.max(0, Math.min(last, first + tap)) % TAPS;
        }
        copyRow(frame.planes().get(0), y, format.width());
        for (int x = 0; x < stride; x += SEGMENT) {
            int count = Math.min(SEGMENT, stride - x);
            widenLuma(x, count);
            filterDown(downWeights[y % 2], chroma[0], x, count, cbSegment);
            filterDown(downWeights[y % 2], chroma[1], x, count, crSegment);
            convert(count, out, at + x);
        }
    }

    private void copyRow(YuvFrame.Plane plane, int row, int count) {
        if (format.bits() == 8) {
            plane.bytes().get(row * plane.stride(), bytes, 0, count);
        } else {
            plane.bytes().asCharBuffer().get(row * plane.stride() / 2, chars, 0, count);
        }
    }

    private void widenLuma(int from, int count) {
        if (format.bits() == 8) {
            for (int x = 0; x < count; x++) {
                lumaSegment[x] = bytes[from + x] & 0xff;
            }
        } else {
            for (int x = 0; x < count; x++) {
                lumaSegment[x] = chars[from + x];
            }
        }
    }

    /** With each sample stored twice, every pixel finds its taps at the same offsets, and no shuffle is needed. */
    private void repeatChroma(int count) {
        boolean shallow = format.bits() == 8;
        for (int x = 0; x < count; x++) {
            float value = chromaOfSample[shallow ? bytes[x] & 0xff : chars[x] & SAMPLE_MASK];
            doubled[MARGIN + 2 * x] = value;
            doubled[MARGIN + 2 * x + 1] = value;
        }
        Arrays.fill(doubled, 0, MARGIN, doubled[MARGIN]);
        Arrays.fill(doubled, MARGIN + 2 * count, doubled.length, doubled[MARGIN + 2 * count - 1]);
    }

    private void filterAcross(int from, int to, float[] out) {
        FloatVector w0 = FloatVector.fromArray(FLOATS, acrossWeights, 0);
        FloatVector w1 = FloatVector.fromArray(FLOATS, acrossWeights, Simd.LANES);
        FloatVector w2 = FloatVector.fromArray(FLOATS, acrossWeights, 2 * Simd.LANES);
        FloatVector w3 = FloatVector.fromArray(FLOATS, acrossWeights, 3 * Simd.LANES);
        FloatVector w4 = FloatVector.fromArray(FLOATS, acrossWeights, 4 * Simd.LANES);
        for (int x = from; x < to; x += Simd.LANES) {
            FloatVector sum = FloatVector.fromArray(FLOATS, doubled, x).mul(w0);
            sum = FloatVector.fromArray(FLOATS, doubled, x + 2).mul(w1).add(sum);
            sum = FloatVector.fromArray(FLOATS, doubled, x + 4).mul(w2).add(sum);
            sum = FloatVector.fromArray(FLOATS, doubled, x + 6).mul(w3).add(sum);
            FloatVector.fromArray(FLOATS, doubled, x + 8).mul(w4).add(sum).intoArray(out, x);
        }
    }

    private void filterDown(float[] weights, float[][] rows, int from, int count, float[] out) {
        float[] row0 = rows[tapRows[0]];
        float[] row1 = rows[tapRows[1]];
        float[] row2 = rows[tapRows[2]];
        float[] row3 = rows[tapRows[3]];
        FloatVector w0 = FloatVector.broadcast(FLOATS, weights[0]);
        FloatVector w1 = FloatVector.broadcast(FLOATS, weights[1]);
        FloatVector w2 = FloatVector.broadcast(FLOATS, weights[2]);
        FloatVector w3 = FloatVector.broadcast(FLOATS, weights[3]);
        for (int x = 0; x < count; x += Simd.LANES) {
            FloatVector sum = FloatVector.fromArray(FLOATS, row0, from + x).mul(w0);
            sum = FloatVector.fromArray(FLOATS, row1, from + x).mul(w1).add(sum);
            sum = FloatVector.fromArray(FLOATS, row2, from + x).mul(w2).add(sum);
            FloatVector.fromArray(FLOATS, row3, from + x).mul(w3).add(sum).intoArray(out, x);
        }
    }

    private void convert(int count, int[] out, int at) {
        FloatVector black = FloatVector.broadcast(FLOATS, INTEGERS + lumaBlack);
        FloatVector gain = FloatVector.broadcast(FLOATS, lumaGain);
        FloatVector bias = FloatVector.broadcast(FLOATS, BIAS + 0.5f);
        FloatVector crRed = FloatVector.broadcast(FLOATS, gains[0]);
        FloatVector cbBlue = FloatVector.broadcast(FLOATS, gains[1]);
        FloatVector cbGreen = FloatVector.broadcast(FLOATS, -gains[2]);
        FloatVector crGreen = FloatVector.broadcast(FLOATS, -gains[3]);
        for (int x = 0; x < count; x += Simd.LANES) {
            FloatVector cb = FloatVector.fromArray(FLOATS, cbSegment, x);
            FloatVector cr = FloatVector.fromArray(FLOATS, crSegment, x);
            FloatVector luma = IntVector.fromArray(INTS, lumaSegment, x)
                    .or(INTEGERS_BITS)
                    .reinterpretAsFloats()
                    .sub(black)
                    .mul(gain)
                    .add(bias);
            IntVector red =
                    cr.mul(crRed).add(luma).reinterpretAsInts().max(BLACK_BITS).min(WHITE_BITS);
            IntVector green = cr.mul(crGreen)
                    .add(cb.mul(cbGreen).add(luma))
                    .reinterpretAsInts()
                    .max(BLACK_BITS)
                    .min(WHITE_BITS);
            IntVector blue =
                    cb.mul(cbBlue).add(luma).reinterpretAsInts().max(BLACK_BITS).min(WHITE_BITS);
            red.and(LEVEL_BITS)
                    .lanewise(VectorOperators.LSHL, 8)
                    .add(green.and(LEVEL_BITS))
                    .add(blue.and(LEVEL_BITS).lanewise(VectorOperators.LSHR, 8))
                    .intoArray(out, at + x);
        }
    }
}

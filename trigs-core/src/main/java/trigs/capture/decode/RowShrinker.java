package trigs.capture.decode;

import static trigs.math.Simd.INTS;

import java.util.Arrays;
import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.IntVector;
import jdk.incubator.vector.VectorOperators;
import jdk.incubator.vector.VectorSpecies;
import org.jspecify.annotations.Nullable;
import trigs.image.Picture;
import trigs.math.Simd;

/** Collects rows into a picture of the same size or smaller, by area as {@link trigs.image.Resampler} does. */
final class RowShrinker {
    private static final VectorSpecies<Float> FLOATS = Simd.FLOATS;

    /** The low bits of this float and its neighbours are the whole numbers from 0, so adding it rounds to an int. */
    private static final FloatVector INTEGERS = FloatVector.broadcast(FLOATS, 1 << 23);

    private static final IntVector INTEGERS_BITS = IntVector.broadcast(INTS, Float.floatToRawIntBits(INTEGERS.lane(0)));
    private static final IntVector LOW_BYTE = IntVector.broadcast(INTS, 0xff);

    private final int oldWidth;
    private final int oldHeight;
    private final int width;
    private final int height;
    private final int stride;

    /** For each new column, the first old column that it covers. */
    private final int[] firstColumns;

    /**
     * [tap][old column]: the weights of the new column that starts at an old one. Filtering at every old column and
     * then picking the wanted ones is quicker than gathering.
     */
    private final float[][] acrossWeights;

    private final int[] row;
    private final int[] filtered;

    /** [3][old column], summed down the rows of one new row. */
    private final float[][] sums;

    RowShrinker(int oldWidth, int oldHeight, int width, int height) {
        this.oldWidth = oldWidth;
        this.oldHeight = oldHeight;
        this.width = width;
        this.height = height;
        stride = Simd.padded(oldWidth);
        firstColumns = new int[width];
        Arrays.setAll(firstColumns, x -> firstUnder(x, oldWidth, width));
        int taps = 1;
        for (int x = 0; x < width; x++) {
            taps = Math.max(taps, endUnder(x, oldWidth, width) - firstColumns[x]);
        }
        acrossWeights = new float[taps][stride];
        for (int x = 0; x < width; x++) {
            for (int old = firstColumns[x]; old < endUnder(x, oldWidth, width); old++) {
                acrossWeights[old - firstColumns[x]][firstColumns[x]] = share(x, old, oldWidth, width);
            }
        }
        row = new int[stride + Simd.LANES];
        filtered = new int[stride];
        sums = new float[3][stride + taps];
    }

    /** The first pixel that pixel {@code i} overlaps, along an axis of {@code size} laid over one of {@code otherSize}. */
    private static int firstUnder(int i, int otherSize, int size) {
        return (int) ((long) i * otherSize / size);
    }

    private static int endUnder(int i, int otherSize, int size) {
        return (int) (((i + 1L) * otherSize - 1) / size) + 1;
    }

    /**
     * The weight of pixel {@code old} in new pixel {@code i}. Edges are counted in 1 / size of an old pixel, so they
     * are whole.
     */
    private static float share(long i, long old, int oldSize, int size) {
        return (Math.min((i + 1) * oldSize, (old + 1) * size) - Math.max(i * oldSize, old * size)) / (float) oldSize;
    }

    /** Writes over {@code spare}, an earlier result, if there is one. */
    Picture shrink(PixelRows rows, @Nullable Picture spare) {
        Picture picture = spare != null ? spare : new Picture(width, height);
        boolean sameSize = width == oldWidth && height == oldHeight;
        for (int y = 0, loadedRow = -1; y < height; y++) {
            int first = firstUnder(y, oldHeight, height);
            for (int old = first; old < endUnder(y, oldHeight, height); old++) {
                if (old != loadedRow) {
                    rows.read(old, row, 0);
                    loadedRow = old;
                }
                float share = share(y, old, oldHeight, height);
                for (int x = 0; !sameSize && x < stride; x += PixelRows.SEGMENT) {
                    accumulate(x, Math.min(stride, x + PixelRows.SEGMENT), old == first ? 0 : 1, share);
                }
            }
            for (int x = 0; !sameSize && x < stride; x += PixelRows.SEGMENT) {
                filterAcross(x, Math.min(stride, x + PixelRows.SEGMENT));
            }
            pick(sameSize ? row : filtered, picture.rgb(), y * width);
        }
        return picture;
    }

    /** Shrinks a mask. A new pixel is valid only if every old pixel that it covers is valid. */
    byte[] shrinkValid(byte[] oldValid) {
        byte[] valid = new byte[width * height];
        Arrays.fill(valid, (byte) 1);
        for (int y = 0; y < oldHeight; y++) {
            for (int x = 0; x < oldWidth; x++) {
                if (oldValid[y * oldWidth + x] == 0) {
                    for (int newY = firstUnder(y, height, oldHeight); newY < endUnder(y, height, oldHeight); newY++) {
                        valid[newY * width + firstUnder(x, width, oldWidth)] = 0;
                        valid[newY * width + endUnder(x, width, oldWidth) - 1] = 0;
                    }
                }
            }
        }
        return valid;
    }

    /** Sets each sum to {@code kept} times itself plus {@code share} times the row. */
    private void accumulate(int from, int to, float kept, float share) {
        FloatVector keep = FloatVector.broadcast(FLOATS, kept);
        FloatVector weight = FloatVector.broadcast(FLOATS, share);
        float[] red = sums[0];
        float[] green = sums[1];
        float[] blue = sums[2];
        for (int x = from; x < to; x += Simd.LANES) {
            IntVector pixels = IntVector.fromArray(INTS, row, x);
            FloatVector r = pixels.lanewise(VectorOperators.LSHR, 16)
                    .or(INTEGERS_BITS)
                    .reinterpretAsFloats()
                    .sub(INTEGERS);
            FloatVector g = pixels.lanewise(VectorOperators.LSHR, 8)
                    .and(LOW_BYTE)
                    .or(INTEGERS_BITS)
                    .reinterpretAsFloats()
                    .sub(INTEGERS);
            FloatVector b =
                    pixels.and(LOW_BYTE).or(INTEGERS_BITS).reinterpretAsFloats().sub(INTEGERS);
            FloatVector.fromArray(FLOATS, red, x).mul(keep).add(r.mul(weight)).intoArray(red, x);
            FloatVector.fromArray(FLOATS, green, x).mul(keep).add(g.mul(weight)).intoArray(green, x);
            FloatVector.fromArray(FLOATS, blue, x).mul(keep).add(b.mul(weight)).intoArray(blue, x);
        }
    }

    private void filterAcross(int from, int to) {
        float[] red = sums[0];
        float[] green = sums[1];
        float[] blue = sums[2];
        // A little above zero, so that a sum of exactly a half rounds up and not to even.
        FloatVector start = FloatVector.broadcast(FLOATS, 1e-3f);
        for (int x = from; x < to; x += Simd.LANES) {
            FloatVector r = start;
            FloatVector g = start;
            FloatVector b = start;
            for (int tap = 0; tap < acrossWeights.length; tap++) {
                FloatVector weight = FloatVector.fromArray(FLOATS, acrossWeights[tap], x);
                r = FloatVector.fromArray(FLOATS, red, x + tap).mul(weight).add(r);
                g = FloatVector.fromArray(FLOATS, green, x + tap).mul(weight).add(g);
                b = FloatVector.fromArray(FLOATS, blue, x + tap).mul(weight).add(b);
            }
            r.add(INTEGERS)
                    .reinterpretAsInts()
                    .lanewise(VectorOperators.LSHL, 16)
                    .add(g.add(INTEGERS).reinterpretAsInts().lanewise(VectorOperators.LSHL, 8))
                    .add(b.add(INTEGERS).reinterpretAsInts())
                    .intoArray(filtered, x);
        }
    }

    private void pick(int[] pixels, byte[] planes, int start) {
        int plane = width * height;
        for (int x = 0; x < width; x++) {
            int pixel = pixels[firstColumns[x]];
            planes[start + x] = (byte) (pixel >> 16);
            planes[plane + start + x] = (byte) (pixel >> 8);
            planes[2 * plane + start + x] = (byte) pixel;
        }
    }
}

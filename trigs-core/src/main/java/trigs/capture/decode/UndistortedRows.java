package trigs.capture.decode;

import static trigs.math.Simd.INTS;

import java.util.Arrays;
import jdk.incubator.vector.IntVector;
import jdk.incubator.vector.VectorOperators;
import trigs.math.Simd;

/**
 * {@link Undistortion} in vectors. Distortion varies slowly, so adjacent output pixels mostly blend adjacent source
 * pixels. Each row is cut into such spans of at most one vector, whose four corners are then four plain loads. The
 * lanes beyond a short span get rubbish, which the next span overwrites.
 */
final class UndistortedRows implements PixelRows {

    // Vectors and not ints: each broadcast in the loop would bring it nearer the size at which Java 17 starts to box.
    private static final IntVector ONE = IntVector.broadcast(INTS, Undistortion.ONE);
    private static final IntVector HALF = IntVector.broadcast(INTS, Undistortion.ONE / 2);
    private static final IntVector LOW_HALF = IntVector.broadcast(INTS, 0xffff);
    private static final IntVector RED_BLUE = IntVector.broadcast(INTS, 0xff00ff);
    private static final IntVector RED_BLUE_HALF = IntVector.broadcast(INTS, 0x800080);
    private static final IntVector RED_BLUE_WHOLE = IntVector.broadcast(INTS, 0xff00ff00);
    private static final IntVector GREEN_HALF = IntVector.broadcast(INTS, 0x8000);
    private static final IntVector GREEN_WHOLE = IntVector.broadcast(INTS, 0xff0000);

    private final int sourceWidth;
    private final int stride;
    private final int width;
    private final int[] shares;

    /** For each row, pairs of a span's first column and the place in {@link #ring} of its first corner. */
    private final int[][] spans;

    /** For each row, how many source rows it needs to have been read. */
    private final int[] rowsNeeded;

    private final int ringRows;

    /**
     * The latest source rows, with row y at y modulo {@link #ringRows}. A copy of the ring's first row follows, so that
     * every row has its successor below it. Black rows come last, for the pixels that have no source.
     */
    private final int[] ring;

    private PixelRows source = (y, out, at) -> {};
    private int rowsRead;

    UndistortedRows(Undistortion map) {
        sourceWidth = map.sourceWidth();
        stride = sourceWidth + Simd.LANES;
        width = map.target().width();
        shares = map.shares();
        spans = new int[map.target().height()][];
        rowsNeeded = new int[spans.length];
        int[] scratch = new int[2 * width];
        int rowsKept = 2;
        for (int y = 0, needed = 0; y < spans.length; y++) {
            spans[y] = Arrays.copyOf(scratch, findSpans(map.corners(), y * width, scratch));
            int firstRow = Integer.MAX_VALUE;
            for (int i = 1; i < spans[y].length; i += 2) {
                if (spans[y][i] != Undistortion.NO_SOURCE) {
                    firstRow = Math.min(firstRow, spans[y][i] / sourceWidth);
                    needed = Math.max(needed, spans[y][i] / sourceWidth + 2);
                }
            }
            rowsNeeded[y] = needed;
            rowsKept = Math.max(rowsKept, needed - firstRow);
        }
        ringRows = rowsKept;
        int black = (ringRows + 1) * stride;
        ring = new int[black + stride + 2 * Simd.LANES];
        for (int[] row : spans) {
            for (int i = 1; i < row.length; i += 2) {
                row[i] = row[i] == Undistortion.NO_SOURCE
                        ? black
                        : row[i] / sourceWidth % ringRows * stride + row[i] % sourceWidth;
            }
        }
    }

    /** Writes each span's first column and first corner, and returns how many values that is. */
    private int findSpans(int[] corners, int rowStart, int[] found) {
        int count = 0;
        for (int x = 0, length; x < width; x += length) {
            int corner = corners[rowStart + x];
            int step = corner == Undistortion.NO_SOURCE ? 0 : 1;
            int longest = Math.min(Simd.LANES, width - x);
            length = 1;
            while (length < longest && corners[rowStart + x + length] == corner + step * length) {
                length++;
            }
            found[count++] = x;
            found[count++] = corner;
        }
        return count;
    }

    void load(PixelRows next) {
        source = next;
        rowsRead = 0;
    }

    @Override
    public void read(int y, int[] out, int at) {
        for (; rowsRead < rowsNeeded[y]; rowsRead++) {
            source.read(rowsRead, ring, rowsRead % ringRows * stride);
            if (rowsRead % ringRows == 0) {
                System.arraycopy(ring, 0, ring, ringRows * stride, sourceWidth);
            }
        }
        int step = 2 * SEGMENT / Simd.LANES;
        for (int i = 0; i < spans[y].length; i += step) {
            blend(spans[y], i, Math.min(spans[y].length, i + step), y * width, out, at);
        }
    }

    /** The four weights add up to 256, so red and blue can be multiplied together in the two halves of an int. */
    private void blend(int[] row, int from, int to, int firstShare, int[] out, int at) {
        for (int i = from; i < to; i += 2) {
            int x = row[i];
            int corner = row[i + 1];
            IntVector both = IntVector.fromArray(INTS, shares, firstShare + x);
            IntVector right = both.lanewise(VectorOperators.LSHR, 16);
            IntVector lower = both.and(LOW_HALF);
            IntVector w11 = right.mul(lower).add(HALF).lanewise(VectorOperators.LSHR, 8);
            IntVector w01 = right.sub(w11);
            IntVector w10 = lower.sub(w11);
            IntVector w00 = ONE.sub(right).sub(w10);
            IntVector p00 = IntVector.fromArray(INTS, ring, corner);
            IntVector p01 = IntVector.fromArray(INTS, ring, corner + 1);
            IntVector p10 = IntVector.fromArray(INTS, ring, corner + stride);
            IntVector p11 = IntVector.fromArray(INTS, ring, corner + stride + 1);
            IntVector all = p00.mul(w00).add(p01.mul(w01)).add(p10.mul(w10)).add(p11.mul(w11));
            IntVector redBlue = p00.and(RED_BLUE)
                    .mul(w00)
                    .add(p01.and(RED_BLUE).mul(w01))
                    .add(p10.and(RED_BLUE).mul(w10))
                    .add(p11.and(RED_BLUE).mul(w11));
            IntVector green = all.sub(redBlue).add(GREEN_HALF).and(GREEN_WHOLE);
            redBlue.add(RED_BLUE_HALF)
                    .and(RED_BLUE_WHOLE)
                    .add(green)
                    .lanewise(VectorOperators.LSHR, 8)
                    .intoArray(out, at + x);
        }
    }
}

package trigs.init.views;

import java.util.Arrays;
import trigs.api.Internal;

/**
 * Morphology on [height][width] masks, by square windows that are cut off at the picture's edges. A row is packed into
 * the bits of longs, so that one operation handles 64 pixels.
 */
@Internal
public final class Morphology {
    private final int width;
    private final int height;

    /** The longs in a row. A blank row lies above and below the picture, and a blank long ends each row. */
    private final int stride;

    /** The bits that are pixels of the picture. */
    private final long[] inside;

    private Morphology(int width, int height) {
        this.width = width;
        this.height = height;
        stride = (width + 63) / 64 + 1;
        inside = new long[(height + 2) * stride + 2];
        for (int y = 0; y < height; y++) {
            for (int x = 0; x < width; x += 64) {
                inside[word(x, y)] = -1L >>> Math.max(0, x + 64 - width);
            }
        }
    }

    /** Removes specks with a 3x3 rank filter, then closes gaps up to {@code 2 * radius} wide. */
    static void clean(boolean[] mask, int width, int radius) {
        Morphology grid = new Morphology(width, mask.length / width);
        long[] grown = grid.dilated(grid.fourOfNine(grid.packed(mask)), radius);
        grid.unpack(grid.inverted(grid.dilated(grid.inverted(grown), radius)), mask);
    }

    /** Sets the pixels within {@code radius} of a set one. */
    public static void grow(boolean[] mask, int width, int radius) {
        Morphology grid = new Morphology(width, mask.length / width);
        grid.unpack(grid.dilated(grid.packed(mask), radius), mask);
    }

    /** Clears the pixels within {@code radius} of a clear one. */
    public static void shrink(boolean[] mask, int width, int radius) {
        Morphology grid = new Morphology(width, mask.length / width);
        grid.unpack(grid.inverted(grid.dilated(grid.inverted(grid.packed(mask)), radius)), mask);
    }

    public static int count(boolean[] mask) {
        int count = 0;
        for (boolean set : mask) {
            count += set ? 1 : 0;
        }
        return count;
    }

    private int word(int x, int y) {
        return 1 + (y + 1) * stride + (x >> 6);
    }

    private long[] packed(boolean[] mask) {
        long[] bits = new long[inside.length];
        for (int y = 0; y < height; y++) {
            for (int from = 0; from < width; from += 64) {
                long word = 0;
                for (int x = Math.min(width, from + 64) - 1; x >= from; x--) {
                    word = word << 1 | (mask[y * width + x] ? 1 : 0);
                }
                bits[word(from, y)] = word;
            }
        }
        return bits;
    }

    private void unpack(long[] bits, boolean[] mask) {
        Arrays.fill(mask, false);
        for (int y = 0; y < height; y++) {
            for (int from = 0; from < width; from += 64) {
                for (long left = bits[word(from, y)]; left != 0; left &= left - 1) {
                    mask[y * width + from + Long.numberOfTrailingZeros(left)] = true;
                }
            }
        }
    }

    private long[] inverted(long[] bits) {
        long[] result = new long[bits.length];
        for (int i = 0; i < bits.length; i++) {
            result[i] = ~bits[i] & inside[i];
        }
        return result;
    }

    /** The pixels whose 3x3 window has at least four set pixels. */
    private long[] fourOfNine(long[] bits) {
        long[] result = new long[bits.length];
        for (int i = word(0, 0); i < word(0, height); i++) {
            // Each of these marks the windows that have at least so many set pixels so far.
            long one = 0;
            long two = 0;
            long three = 0;
            long four = 0;
            for (int row = i - stride; row <= i + stride; row += stride) {
                for (int side = -1; side <= 1; side++) {
                    long set = side < 0 ? leftOf(bits, row) : side > 0 ? rightOf(bits, row) : bits[row];
                    four |= three & set;
                    three |= two & set;
                    two |= one & set;
                    one |= set;
                }
            }
            result[i] = four & inside[i];
        }
        return result;
    }

    /** Dilates by a 3x3 window, {@code radius} times. Overwrites its argument. */
    private long[] dilated(long[] bits, int radius) {
        long[] wide = new long[bits.length];
        for (int step = 0; step < radius; step++) {
            for (int i = word(0, 0); i < word(0, height); i++) {
                wide[i] = leftOf(bits, i) | bits[i] | rightOf(bits, i);
            }
            for (int i = word(0, 0); i < word(0, height); i++) {
                bits[i] = (wide[i - stride] | wide[i] | wide[i + stride]) & inside[i];
            }
        }
        return bits;
    }

    /** The left neighbours of the 64 pixels of a long. */
    private static long leftOf(long[] bits, int i) {
        return bits[i] << 1 | bits[i - 1] >>> 63;
    }

    private static long rightOf(long[] bits, int i) {
        return bits[i] >>> 1 | bits[i + 1] << 63;
    }
}

package trigs.init.views;

import trigs.api.Internal;

/** Morphology on [height][width] masks, by square windows that are cut off at the picture's edges. */
@Internal
public final class Morphology {
    private Morphology() {}

    /** Removes specks with a 3x3 rank filter, then closes gaps up to {@code 2 * radius} wide. */
    static boolean[] cleaned(boolean[] mask, int width, int radius) {
        boolean[] solid = atLeast(mask, width, 1, 4);
        boolean[] grown = atLeast(solid, width, radius, 1);
        return inverted(atLeast(inverted(grown), width, radius, 1));
    }

    public static int count(boolean[] mask) {
        int count = 0;
        for (boolean set : mask) {
            count += set ? 1 : 0;
        }
        return count;
    }

    private static boolean[] inverted(boolean[] mask) {
        boolean[] result = new boolean[mask.length];
        for (int i = 0; i < mask.length; i++) {
            result[i] = !mask[i];
        }
        return result;
    }

    /** The pixels whose window contains at least {@code needed} set pixels. */
    private static boolean[] atLeast(boolean[] mask, int width, int radius, int needed) {
        int height = mask.length / width;
        boolean[] result = new boolean[mask.length];
        int[] columns = new int[width + 2 * radius + 1];
        for (int y = -radius; y < height; y++) {
            if (y + radius < height) {
                addRow(mask, (y + radius) * width, width, 1, columns, radius);
            }
            if (y - radius > 0) {
                addRow(mask, (y - radius - 1) * width, width, -1, columns, radius);
            }
            if (y >= 0) {
                int sum = 0;
                for (int x = 0; x < 2 * radius; x++) {
                    sum += columns[x];
                }
                for (int x = 0; x < width; x++) {
                    sum += columns[x + 2 * radius];
                    result[y * width + x] = sum >= needed;
                    sum -= columns[x];
                }
            }
        }
        return result;
    }

    private static void addRow(boolean[] mask, int from, int width, int sign, int[] columns, int padding) {
        for (int x = 0; x < width; x++) {
            columns[padding + x] += sign * (mask[from + x] ? 1 : 0);
        }
    }
}

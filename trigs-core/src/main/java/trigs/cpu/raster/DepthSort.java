package trigs.cpu.raster;

import java.util.Arrays;

/** Sorts one tile's keys by a radix sort over just the depth bits that differ there. Equal depths keep their order. */
final class DepthSort {
    private static final int INSERTION_LIMIT = 32;
    private static final int MAX_DIGIT_BITS = 9;

    private final int[] counts = new int[1 << MAX_DIGIT_BITS];
    private long[] spare = new long[0];

    void sort(long[] keys, int count) {
        if (count <= INSERTION_LIMIT) {
            insertionSort(keys, count);
            return;
        }
        if (spare.length < count) {
            spare = new long[2 * count];
        }
        int nearest = Integer.MAX_VALUE;
        int farthest = 0;
        for (int i = 0; i < count; i++) {
            nearest = Math.min(nearest, (int) (keys[i] >>> 32));
            farthest = Math.max(farthest, (int) (keys[i] >>> 32));
        }
        int bits = 32 - Integer.numberOfLeadingZeros(farthest - nearest);
        int digitLimit = count < 128 ? 7 : MAX_DIGIT_BITS;
        int passes = (bits + digitLimit - 1) / digitLimit;
        for (int pass = 0; pass < passes; pass++) {
            int digitBits = (bits + passes - 1) / passes;
            if (pass % 2 == 0) {
                distribute(keys, spare, count, nearest, pass * digitBits, digitBits);
            } else {
                distribute(spare, keys, count, nearest, pass * digitBits, digitBits);
            }
        }
        if (passes % 2 == 1) {
            System.arraycopy(spare, 0, keys, 0, count);
        }
    }

    private void distribute(long[] source, long[] target, int count, int nearest, int shift, int bits) {
        int mask = (1 << bits) - 1;
        Arrays.fill(counts, 0, mask + 1, 0);
        for (int i = 0; i < count; i++) {
            counts[((int) (source[i] >>> 32) - nearest) >>> shift & mask]++;
        }
        int next = 0;
        for (int digit = 0; digit <= mask; digit++) {
            int size = counts[digit];
            counts[digit] = next;
            next += size;
        }
        for (int i = 0; i < count; i++) {
            long key = source[i];
            target[counts[((int) (key >>> 32) - nearest) >>> shift & mask]++] = key;
        }
    }

    private static void insertionSort(long[] keys, int count) {
        for (int i = 1; i < count; i++) {
            long key = keys[i];
            int at = i;
            for (; at > 0 && keys[at - 1] > key; at--) {
                keys[at] = keys[at - 1];
            }
            keys[at] = key;
        }
    }
}

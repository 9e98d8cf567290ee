package trigs.cpu.raster;

import java.util.Arrays;

/** Sorts one tile's keys by a radix sort over just the depth bits that differ there. Equal depths keep their order. */
final class DepthSort {
    private static final int INSERTION_LIMIT = 32;
    private static final int MAX_DIGIT_BITS = 9;

    private final int[] counts = new int[1 << MAX_DIGIT_BITS];
    private long[] spare = new long[0];

    void sort(long[] keys, int from, int to) {
        int count = to - from;
        if (count <= INSERTION_LIMIT) {
            insertionSort(keys, from, to);
            return;
        }
        if (spare.length < count) {
            spare = new long[2 * count];
        }
        int nearest = Integer.MAX_VALUE;
        int farthest = 0;
        for (int i = from; i < to; i++) {
            nearest = Math.min(nearest, (int) (keys[i] >>> 32));
            farthest = Math.max(farthest, (int) (keys[i] >>> 32));
        }
        int bits = 32 - Integer.numberOfLeadingZeros(farthest - nearest);
        int digitLimit = count < 128 ? 7 : MAX_DIGIT_BITS;
        int passes = (bits + digitLimit - 1) / digitLimit;
        for (int pass = 0; pass < passes; pass++) {
            int digitBits = (bits + passes - 1) / passes;
            if (pass % 2 == 0) {
                distribute(keys, from, spare, 0, count, nearest, pass * digitBits, digitBits);
            } else {
                distribute(spare, 0, keys, from, count, nearest, pass * digitBits, digitBits);
            }
        }
        if (passes % 2 == 1) {
            System.arraycopy(spare, 0, keys, from, count);
        }
    }

    private void distribute(
            long[] source, int from, long[] target, int to, int count, int nearest, int shift, int bits) {
        int mask = (1 << bits) - 1;
        Arrays.fill(counts, 0, mask + 1, 0);
        for (int i = from; i < from + count; i++) {
            counts[((int) (source[i] >>> 32) - nearest) >>> shift & mask]++;
        }
        int next = to;
        for (int digit = 0; digit <= mask; digit++) {
            int size = counts[digit];
            counts[digit] = next;
            next += size;
        }
        for (int i = from; i < from + count; i++) {
            long key = source[i];
            target[counts[((int) (key >>> 32) - nearest) >>> shift & mask]++] = key;
        }
    }

    private static void insertionSort(long[] keys, int from, int to) {
        for (int i = from + 1; i < to; i++) {
            long key = keys[i];
            int at = i;
            for (; at > from && keys[at - 1] > key; at--) {
                keys[at] = keys[at - 1];
            }
            keys[at] = key;
        }
    }
}

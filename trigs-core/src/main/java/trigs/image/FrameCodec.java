package trigs.image;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Lossless compression that decodes at memory speed, because it runs beside training on every step.
 *
 * <p>Samples are coded in blocks of eight, which fill one long. A block is predicted from the row above or from the
 * same place in a reference frame, whichever is closer, and the differences are stored with as many bits as the largest
 * needs. The stream is a four-bit mode for each block, then the blocks, then the samples that fill no block.
 * kernels/unpack.cu decodes the same streams on a GPU.
 */
public final class FrameCodec {
    /** Bytes that a buffer needs beyond its stream, because blocks are read and written as whole longs. */
    public static final int SLACK = Long.BYTES;

    private static final VarHandle LONGS = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
    private static final long LOW_BITS = 0x0101010101010101L;
    private static final long HIGH_BITS = 0x8080808080808080L;
    private static final long EVEN_BYTES = 0x00ff00ff00ff00ffL;
    private static final long EVEN_SHORTS = 0x0000ffff0000ffffL;
    private static final long LOW_INT = 0xffffffffL;

    /** Modes 0 to 7 are bit widths against the row above; 9 to 15 are widths 0 to 6 against the reference. */
    private static final int UNPREDICTED = 8;

    private static final int FROM_REFERENCE = 9;

    /** For each bit width: masks of the low four, two and one samples in each long, int and short. */
    private static final long[] FOURS = masks(4, 1);

    private static final long[] TWOS = masks(2, 0x0000000100000001L);
    private static final long[] ONES = masks(1, 0x0001000100010001L);

    private static final int[] BYTES_OF_TWO_MODES = IntStream.range(0, 256)
            .map(modes -> bytesOf(modes & 15) + bytesOf(modes >> 4))
            .toArray();

    private FrameCodec() {}

    public static int maxBytes(int samples) {
        return modeBytes(samples) + samples + SLACK;
    }

    /** Red and blue become their differences from green, which leaves them almost flat. */
    public static void decorrelate(byte[] planes) {
        int pixels = planes.length / 3;
        int i = 0;
        for (; i + 8 <= pixels; i += 8) {
            long green = at(planes, pixels + i);
            LONGS.set(planes, i, minus(at(planes, i), green));
            LONGS.set(planes, 2 * pixels + i, minus(at(planes, 2 * pixels + i), green));
        }
        for (; i < pixels; i++) {
            planes[i] = (byte) (planes[i] - planes[pixels + i]);
            planes[2 * pixels + i] = (byte) (planes[2 * pixels + i] - planes[pixels + i]);
        }
    }

    /** As {@link #decorrelate}, into a new array. */
    public static byte[] decorrelated(byte[] rgb) {
        byte[] planes = rgb.clone();
        decorrelate(planes);
        return planes;
    }

    /** Undoes {@link #decorrelate}. */
    public static void recorrelate(byte[] planes) {
        int pixels = planes.length / 3;
        int i = 0;
        for (; i + 8 <= pixels; i += 8) {
            long green = at(planes, pixels + i);
            LONGS.set(planes, i, plus(at(planes, i), green));
            LONGS.set(planes, 2 * pixels + i, plus(at(planes, 2 * pixels + i), green));
        }
        for (; i < pixels; i++) {
            planes[i] = (byte) (planes[i] + planes[pixels + i]);
            planes[2 * pixels + i] = (byte) (planes[2 * pixels + i] + planes[pixels + i]);
        }
    }

    /** Writes the stream into {@code out} from {@code start}, and returns where it ends. */
    public static int encode(byte[] samples, int width, byte @Nullable [] reference, byte[] out, int start) {
        int stride = Math.max(8, width);
        int end = start + modeBytes(samples.length);
        int blocks = samples.length / 8;
        Run run = new Run();
        for (int first = 0; first < blocks; first += Run.BLOCKS) {
            int count = Math.min(Run.BLOCKS, blocks - first);
            run.predict(samples, stride, reference, first, count);
            run.choose();
            end = run.store(count, out, end);
            run.storeModes(count, out, start + first / 2);
        }
        System.arraycopy(samples, 8 * blocks, out, end, samples.length % 8);
        return end + samples.length % 8;
    }

    /** Decodes over {@code samples}, which holds the reference if there was one. Returns where the stream ends. */
    public static int decode(byte[] in, int start, int width, byte[] samples) {
        int stride = Math.max(8, width);
        int next = start + modeBytes(samples.length);
        int blocks = samples.length / 8;
        for (int block = 0; block < blocks; block++) {
            // The mode changes from block to block, so sign masks replace branches that would be mispredicted. They
            // select the bit width, the distance back to the prediction, and no prediction at all at width 8.
            int mode = (in[start + (block >> 1)] >> 4 * (block & 1)) & 15;
            int bits = mode - (FROM_REFERENCE & (UNPREDICTED - mode) >> 31);
            int back = stride & (mode - UNPREDICTED) >> 31;
            long predicted = at(samples, 8 * block - back) & (long) (bits - 8) >> 63;
            LONGS.set(samples, 8 * block, plus(predicted, unzigzag(unpack(at(in, next), bits))));
            next += bits;
        }
        System.arraycopy(in, next, samples, 8 * blocks, samples.length % 8);
        return next + samples.length % 8;
    }

    /** Where the stream of {@code samples} samples ends, found from its modes alone. */
    public static int streamEnd(ByteBuffer in, int start, int samples) {
        int modesEnd = start + modeBytes(samples);
        int end = modesEnd + samples % 8;
        for (int at = start; at < modesEnd; at++) {
            end += BYTES_OF_TWO_MODES[in.get(at) & 0xff];
        }
        return end;
    }

    /** A block takes as many bytes as each of its samples takes bits. */
    private static int bytesOf(int mode) {
        return mode >= FROM_REFERENCE ? mode - FROM_REFERENCE : mode;
    }

    private static int modeBytes(int samples) {
        return (samples / 8 + 1) / 2;
    }

    private static long at(byte[] bytes, int index) {
        return (long) LONGS.get(bytes, index);
    }

    /** Adds eight pairs of bytes modulo 256. The top bits are added by XOR, so that no carry crosses into the next byte. */
    private static long plus(long a, long b) {
        return ((a & ~HIGH_BITS) + (b & ~HIGH_BITS)) ^ ((a ^ b) & HIGH_BITS);
    }

    private static long minus(long a, long b) {
        return ((a | HIGH_BITS) - (b & ~HIGH_BITS)) ^ ((a ^ ~b) & HIGH_BITS);
    }

    /** In each byte, 0, -1, 1, -2 become 0, 1, 2, 3. */
    private static long zigzag(long bytes) {
        return (bytes << 1 & ~LOW_BITS) ^ (bytes >>> 7 & LOW_BITS) * 0xff;
    }

    private static long unzigzag(long bytes) {
        return (bytes >>> 1 & ~HIGH_BITS) ^ (bytes & LOW_BITS) * 0xff;
    }

    /** 2^n - 1, for the n bits that the largest of eight bytes needs. */
    private static long widthMask(long bytes) {
        long ints = bytes | bytes >>> 32;
        long shorts = ints | ints >>> 16;
        long mask = (shorts | shorts >>> 8) & 0xff;
        mask |= mask >>> 1;
        mask |= mask >>> 2;
        return mask | mask >>> 4;
    }

    /**
     * Moves the low n bits of eight bytes together: first in pairs, then in fours, then all eight. It multiplies by powers
     * of {@code base}, which is 2^n, because Java 17 makes no vector code of a variable shift.
     */
    private static long pack(long bytes, long base) {
        long square = base * base;
        long shorts = (bytes & EVEN_BYTES) | (bytes >>> 8 & EVEN_BYTES) * base;
        long ints = (shorts & EVEN_SHORTS) | (shorts >>> 16 & EVEN_SHORTS) * square;
        return (ints & LOW_INT) | (ints >>> 32) * (square * square);
    }

    private static long unpack(long packed, int bits) {
        long ints = (packed & FOURS[bits]) | (packed >>> 4 * bits & FOURS[bits]) << 32;
        long shorts = (ints & TWOS[bits]) | (ints >>> 2 * bits & TWOS[bits]) << 16;
        return (shorts & ONES[bits]) | (shorts >>> bits & ONES[bits]) << 8;
    }

    private static long[] masks(int samples, long places) {
        return IntStream.rangeClosed(0, 8)
                .mapToLong(bits -> ((1L << samples * bits) - 1) * places)
                .toArray();
    }

    /** Encodes a run of blocks in short passes over arrays of longs, which the JIT turns into vector code. */
    private static final class Run {
        /** An even number, so that a run's modes fill whole bytes. The arrays fit the first-level cache. */
        static final int BLOCKS = 512;

        private final long[] actual = new long[BLOCKS];

        // The zigzagged differences from each prediction, or all ones where there is none; then their width masks.
        private final long[] vertical = new long[BLOCKS];
        private final long[] temporal = new long[BLOCKS];
        private final long[] verticalMasks = new long[BLOCKS];
        private final long[] temporalMasks = new long[BLOCKS];

        /** All ones where the reference predicts better, else zero. */
        private final long[] useReference = new long[BLOCKS];

        // What is written of each block: its packed differences, and their width mask.
        private final long[] stored = new long[BLOCKS];
        private final long[] storedMasks = new long[BLOCKS];

        void predict(byte[] samples, int stride, byte @Nullable [] reference, int first, int count) {
            load(samples, 8 * first, actual, 0, count);
            int inTopRow = Math.max(0, Math.min(count, (stride + 7) / 8 - first));
            if (inTopRow < count) {
                load(samples, 8 * (first + inTopRow) - stride, vertical, inTopRow, count - inTopRow);
                subtractFromActual(vertical);
            }
            Arrays.fill(vertical, 0, inTopRow, -1);
            if (reference == null) {
                Arrays.fill(temporal, -1);
            } else {
                load(reference, 8 * first, temporal, 0, count);
                subtractFromActual(temporal);
            }
        }

        private static void load(byte[] bytes, int from, long[] blocks, int at, int count) {
            ByteBuffer.wrap(bytes, from, 8 * count)
                    .order(ByteOrder.LITTLE_ENDIAN)
                    .asLongBuffer()
                    .get(blocks, at, count);
        }

        private void subtractFromActual(long[] predicted) {
            long[] blocks = actual;
            for (int i = 0; i < predicted.length; i++) {
                predicted[i] = minus(blocks[i], predicted[i]);
            }
            for (int i = 0; i < predicted.length; i++) {
                predicted[i] = zigzag(predicted[i]);
            }
        }

        /** Takes the prediction that needs fewer bits, and packs it. The reference has modes for up to six bits only. */
        void choose() {
            findMasks(vertical, verticalMasks);
            findMasks(temporal, temporalMasks);
            for (int i = 0; i < BLOCKS; i++) {
                useReference[i] = temporalMasks[i] - (verticalMasks[i] & 0x7f) >> 63;
            }
            select(verticalMasks, temporalMasks, useReference, storedMasks);
            select(vertical, temporal, useReference, stored);
            for (int i = 0; i < BLOCKS; i++) {
                stored[i] = pack(stored[i], storedMasks[i] + 1);
            }
        }

        private static void findMasks(long[] blocks, long[] masks) {
            for (int i = 0; i < blocks.length; i++) {
                masks[i] = widthMask(blocks[i]);
            }
        }

        private static void select(long[] ifZero, long[] ifOnes, long[] choice, long[] chosen) {
            for (int i = 0; i < chosen.length; i++) {
                chosen[i] = ifZero[i] ^ (ifZero[i] ^ ifOnes[i]) & choice[i];
            }
        }

        /** Writes the blocks from {@code start} on, and returns where they end. */
        int store(int count, byte[] out, int start) {
            int end = start;
            for (int i = 0; i < count; i++) {
                int bits = Long.bitCount(storedMasks[i]);
                LONGS.set(out, end, bits == UNPREDICTED ? zigzag(actual[i]) : stored[i]);
                end += bits;
            }
            return end;
        }

        void storeModes(int count, byte[] out, int start) {
            for (int i = 0; i < count; i += 2) {
                out[start + (i >> 1)] = (byte) (mode(i) | (i + 1 < count ? mode(i + 1) << 4 : 0));
            }
        }

        private int mode(int block) {
            return Long.bitCount(storedMasks[block]) + (FROM_REFERENCE & (int) useReference[block]);
        }
    }
}

package trigs.web;

import java.util.Arrays;

/**
 * Codes integers by adaptive binary arithmetic coding, as docs/web-format.md specifies. The bytes so far are one long
 * number: the low end of the interval that the bits have narrowed down.
 */
final class RangeEncoder {
    private static final int MIN_RANGE = 1 << 22;
    private static final int CERTAIN = 1 << 16;
    private static final int MAX_WINDOW = 128;

    // The decisions of one integer, as offsets into its context's probabilities.
    private static final int NONZERO = 0;
    private static final int NEGATIVE = 1;
    private static final int LONGER = 2;
    private static final int SECOND_BIT = 32;
    private static final int DECISIONS = 64;

    /** The probability of a zero bit, out of {@link #CERTAIN}. */
    private final int[] probabilities;
    /** The number of recent bits that each probability is a mean of. */
    private final int[] windows;

    private byte[] bytes = new byte[1 << 12];
    private int length;
    private int range = 1;

    RangeEncoder(int contexts) {
        probabilities = new int[contexts * DECISIONS];
        windows = new int[contexts * DECISIONS];
        Arrays.fill(probabilities, CERTAIN / 2);
        Arrays.fill(windows, 2);
    }

    /** Codes a value of magnitude below 2^30 in an Elias gamma code, whose first decisions adapt to the context. */
    void integer(int context, int value) {
        int first = context * DECISIONS;
        adaptiveBit(first + NONZERO, value != 0);
        if (value == 0) {
            return;
        }
        adaptiveBit(first + NEGATIVE, value < 0);
        int magnitude = Math.abs(value);
        int lowBits = 31 - Integer.numberOfLeadingZeros(magnitude);
        for (int i = 0; i <= lowBits; i++) {
            adaptiveBit(first + LONGER + i, i < lowBits);
        }
        for (int i = lowBits - 1; i >= 0; i--) {
            boolean set = (magnitude >> i & 1) == 1;
            if (i == lowBits - 1) {
                adaptiveBit(first + SECOND_BIT + lowBits, set);
            } else {
                bit(CERTAIN / 2, set);
            }
        }
    }

    void flag(int context, boolean set) {
        adaptiveBit(context * DECISIONS + NONZERO, set);
    }

    byte[] toBytes() {
        return Arrays.copyOf(bytes, length);
    }

    private void adaptiveBit(int decision, boolean set) {
        bit(probabilities[decision], set);
        probabilities[decision] += ((set ? 0 : CERTAIN) - probabilities[decision]) / windows[decision];
        windows[decision] = Math.min(MAX_WINDOW, windows[decision] + 1);
    }

    private void bit(int probabilityOfZero, boolean set) {
        for (; range < MIN_RANGE; range <<= Byte.SIZE) {
            if (++length > bytes.length) {
                bytes = Arrays.copyOf(bytes, 2 * bytes.length);
            }
        }
        int bound = (range >> 12) * (probabilityOfZero >> 4);
        range = set ? range - bound : bound;
        for (int at = length - 1, carry = set ? bound : 0; carry != 0; at--, carry >>= Byte.SIZE) {
            carry += bytes[at] & 0xff;
            bytes[at] = (byte) carry;
        }
    }
}

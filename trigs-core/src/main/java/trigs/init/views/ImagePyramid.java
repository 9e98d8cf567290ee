package trigs.init.views;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import trigs.api.Internal;
import trigs.image.Picture;
import trigs.math.Vec3;

/**
 * A picture at the working resolution, with a mask. Its half-size levels are made on demand.
 *
 * <p>A colour is three channels of ten bits in one int, so that one load fetches a whole pixel. The unit is a quarter
 * of an 8-bit level, because averaging pixels recovers texture that is fainter than one level.
 */
@Internal
public final class ImagePyramid {
    /** A channel's value at full brightness. */
    public static final int WHITE = 1020;

    /** The most that a picture is shrunk by. The sum of a larger block would not fit SUM_BITS. */
    static final int MAX_FACTOR = 90;

    private static final int SUM_BITS = 21;

    public final Projection projection;
    public final int[] colours;

    /** The pixels that take part in matching. */
    public final boolean[] mask;

    /** Gives the arrays of everything that is derived from this picture. */
    public final Buffers buffers;

    private volatile @Nullable ImagePyramid half;
    private volatile int @Nullable [] lumaPairs;

    ImagePyramid(Projection projection, int[] colours, boolean[] mask, Buffers buffers) {
        this.projection = projection;
        this.colours = colours;
        this.mask = mask;
        this.buffers = buffers;
    }

    /** Averages blocks of {@code factor} pixels each way, at most MAX_FACTOR. The mask marks the valid pixels. */
    static ImagePyramid of(Picture picture, Projection shrunk, int factor, Buffers buffers) {
        int width = shrunk.width;
        int[] colours = buffers.ints(width * shrunk.height);
        long[] sums = new long[width * factor];
        for (int y = 0; y < shrunk.height; y++) {
            Arrays.fill(sums, 0);
            for (int line = y * factor; line < (y + 1) * factor; line++) {
                addLine(picture.rgb(), line * picture.width(), picture.pixels(), sums);
            }
            averageAcross(sums, factor, colours, y * width);
        }
        boolean[] mask = buffers.booleans(colours.length);
        if (picture.valid() == null) {
            Arrays.fill(mask, true);
        } else {
            for (int y = 0; y < shrunk.height; y++) {
                int line = (y * factor + factor / 2) * picture.width() + factor / 2;
                for (int x = 0; x < width; x++) {
                    mask[y * width + x] = picture.isValid(line + x * factor);
                }
            }
        }
        return new ImagePyramid(shrunk, colours, mask, buffers);
    }

    /** Adds a line of planar pixels to sums that have SUM_BITS for each channel. */
    private static void addLine(byte[] rgb, int from, int plane, long[] sums) {
        for (int x = 0; x < sums.length; x++) {
            sums[x] += (rgb[from + x] & 0xffL)
                    | (rgb[from + plane + x] & 0xffL) << SUM_BITS
                    | (rgb[from + 2 * plane + x] & 0xffL) << 2 * SUM_BITS;
        }
    }

    private static void averageAcross(long[] sums, int factor, int[] colours, int from) {
        // A product with this, shifted down by 32 bits, is 4 / factor^2 of the sum: the mean in quarter levels.
        long scale = (4L << 32) / (factor * factor) + 1;
        long bits = (1L << SUM_BITS) - 1;
        long rounding = 1L << 31;
        long sum = 0;
        for (int x = 0, left = factor, at = from; x < sums.length; x++) {
            sum += sums[x];
            if (--left == 0) {
                colours[at++] = (int) (((sum & bits) * scale + rounding) >> 32
                        | ((sum >> SUM_BITS & bits) * scale + rounding) >> 32 << 10
                        | ((sum >> 2 * SUM_BITS) * scale + rounding) >> 32 << 20);
                sum = 0;
                left = factor;
            }
        }
    }

    public static int channel(int colour, int channel) {
        return colour >> 10 * channel & 1023;
    }

    /** The unweighted sum of the channels, from 0 to 3 x WHITE. */
    public static int luma(int colour) {
        return channel(colour, 0) + channel(colour, 1) + channel(colour, 2);
    }

    /** The largest difference in any channel. */
    public static int difference(int a, int b) {
        return Math.max(
                Math.abs(channel(a, 0) - channel(b, 0)),
                Math.max(Math.abs(channel(a, 1) - channel(b, 1)), Math.abs(channel(a, 2) - channel(b, 2))));
    }

    /** A pixel's colour, with each channel from 0 to 1. */
    public Vec3 colour(int pixel) {
        int colour = colours[pixel];
        return new Vec3(channel(colour, 0), channel(colour, 1), channel(colour, 2)).times(1.0 / WHITE);
    }

    ImagePyramid withMask(boolean[] pixels) {
        return new ImagePyramid(projection, colours, pixels, buffers);
    }

    /** Mixes {@code share} of another picture of the same camera into this picture. */
    public ImagePyramid blended(ImagePyramid other, double share) {
        int[] mixed = buffers.ints(colours.length);
        int weight = (int) Math.round(256 * share);
        for (int i = 0; i < mixed.length; i++) {
            for (int c = 0; c < 3; c++) {
                mixed[i] |= (channel(colours[i], c) * (256 - weight) + channel(other.colours[i], c) * weight + 128)
                        >> 8
                        << 10 * c;
            }
        }
        return new ImagePyramid(projection, mixed, mask, buffers);
    }

    /** The picture halved {@code level} times, or as often as its size allows. */
    public ImagePyramid level(int level) {
        if (level == 0 || Math.min(projection.width, projection.height) < 8) {
            return this;
        }
        ImagePyramid smaller = half;
        if (smaller == null) {
            smaller = halved();
            half = smaller;
        }
        return smaller.level(level - 1);
    }

    /**
     * Each pixel's luma in the low 16 bits and its right neighbour's in the high 16, so that a bilinear sample takes
     * two loads in place of four.
     */
    public int[] lumaPairs() {
        int[] pairs = lumaPairs;
        if (pairs == null) {
            pairs = buffers.ints(colours.length);
            for (int i = 0; i < pairs.length - 1; i++) {
                pairs[i] = luma(colours[i]) | luma(colours[i + 1]) << 16;
            }
            lumaPairs = pairs;
        }
        return pairs;
    }

    private ImagePyramid halved() {
        Projection small = projection.shrunk(2);
        int[] means = buffers.ints(small.width * small.height);
        boolean[] kept = buffers.booleans(means.length);
        for (int y = 0; y < small.height; y++) {
            for (int x = 0; x < small.width; x++) {
                int top = 2 * (y * projection.width + x);
                int bottom = top + projection.width;
                long sum = widened(colours[top])
                        + widened(colours[top + 1])
                        + widened(colours[bottom])
                        + widened(colours[bottom + 1]);
                // Each channel is divided by 4 with rounding. Green then moves back between red and blue.
                long mean = (sum + 0x2_0020_0002L) >> 2;
                means[y * small.width + x] = (int) (mean & 0x3ff003ff | (mean >> 22 & 0xffc00));
                kept[y * small.width + x] = mask[top] || mask[bottom + 1];
            }
        }
        return new ImagePyramid(small, means, kept, buffers);
    }

    /** Moves green to bit 32, so that sums of colours cannot carry from one channel into the next. */
    private static long widened(int colour) {
        return (colour & 0x3ff003ffL) | (colour & 0xffc00L) << 22;
    }
}

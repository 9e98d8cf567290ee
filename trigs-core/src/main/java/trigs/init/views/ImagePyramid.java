package trigs.init.views;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import trigs.image.Picture;
import trigs.math.Vec3;

/**
 * A working picture and its pyramid. A colour is three channels of ten bits in one int, in quarters of an 8-bit
 * level: averaging recovers texture fainter than one level, and one load fetches a whole pixel.
 */
public final class ImagePyramid {
    /** A channel's value at full brightness. */
    public static final int WHITE = 1020;

    public final Projection lens;
    public final int[] colours;

    /** The pixels that take part in matching. */
    public final boolean[] wanted;

    private volatile @Nullable ImagePyramid half;
    private volatile int @Nullable [] lumaPairs;

    ImagePyramid(Projection lens, int[] colours, boolean[] wanted) {
        this.lens = lens;
        this.colours = colours;
        this.wanted = wanted;
    }

    /** Averages blocks of {@code factor} pixels each way. Valid pixels are wanted. */
    static ImagePyramid of(Picture picture, Projection shrunkLens, int factor) {
        int width = shrunkLens.width;
        int[] colours = new int[width * shrunkLens.height];
        boolean[] wanted = new boolean[colours.length];
        int[] sums = new int[picture.width()];
        byte[] bytes = picture.rgb();
        float scale = 4f / (factor * factor);
        for (int y = 0; y < shrunkLens.height; y++) {
            for (int channel = 0; channel < 3; channel++) {
                Arrays.fill(sums, 0);
                for (int line = y * factor; line < (y + 1) * factor; line++) {
                    int from = channel * picture.pixels() + line * sums.length;
                    for (int x = 0; x < sums.length; x++) {
                        sums[x] += bytes[from + x] & 0xff;
                    }
                }
                for (int x = 0; x < width; x++) {
                    int sum = sums[x * factor];
                    for (int i = 1; i < factor; i++) {
                        sum += sums[x * factor + i];
                    }
                    colours[y * width + x] |= (int) (sum * scale + 0.5f) << 10 * channel;
                }
            }
            for (int x = 0; x < width; x++) {
                wanted[y * width + x] =
                        picture.isValid((y * factor + factor / 2) * sums.length + x * factor + factor / 2);
            }
        }
        return new ImagePyramid(shrunkLens, colours, wanted);
    }

    public static int channel(int colour, int channel) {
        return colour >> 10 * channel & 1023;
    }

    /** The sum of the channels. */
    public static int luma(int colour) {
        return channel(colour, 0) + channel(colour, 1) + channel(colour, 2);
    }

    /** The largest difference in any channel. */
    public static int difference(int a, int b) {
        return Math.max(
                Math.abs(channel(a, 0) - channel(b, 0)),
                Math.max(Math.abs(channel(a, 1) - channel(b, 1)), Math.abs(channel(a, 2) - channel(b, 2))));
    }

    /** From 0 to 1. */
    public Vec3 colour(int pixel) {
        int colour = colours[pixel];
        return new Vec3(channel(colour, 0), channel(colour, 1), channel(colour, 2)).times(1.0 / WHITE);
    }

    ImagePyramid wanting(boolean[] pixels) {
        return new ImagePyramid(lens, colours, pixels);
    }

    /** This picture with {@code share} of another of the same camera mixed in. */
    public ImagePyramid blended(ImagePyramid other, double share) {
        int[] mixed = new int[colours.length];
        int weight = (int) Math.round(256 * share);
        for (int i = 0; i < mixed.length; i++) {
            for (int c = 0; c < 3; c++) {
                mixed[i] |= (channel(colours[i], c) * (256 - weight) + channel(other.colours[i], c) * weight + 128)
                        >> 8
                        << 10 * c;
            }
        }
        return new ImagePyramid(lens, mixed, wanted);
    }

    /** The picture halved {@code level} times, or as often as its size allows. */
    public ImagePyramid level(int level) {
        if (level == 0 || Math.min(lens.width, lens.height) < 8) {
            return this;
        }
        ImagePyramid smaller = half;
        if (smaller == null) {
            smaller = halved();
            half = smaller;
        }
        return smaller.level(level - 1);
    }

    /** Each pixel's luma in the low 16 bits and its right neighbour's in the high: two loads to a bilinear sample. */
    public int[] lumaPairs() {
        int[] pairs = lumaPairs;
        if (pairs == null) {
            pairs = new int[colours.length];
            for (int i = 0; i < pairs.length - 1; i++) {
                pairs[i] = luma(colours[i]) | luma(colours[i + 1]) << 16;
            }
            lumaPairs = pairs;
        }
        return pairs;
    }

    private ImagePyramid halved() {
        Projection small = lens.shrunk(2);
        int[] means = new int[small.width * small.height];
        boolean[] kept = new boolean[means.length];
        for (int y = 0; y < small.height; y++) {
            for (int x = 0; x < small.width; x++) {
                int top = 2 * (y * lens.width + x);
                int bottom = top + lens.width;
                long sum = spread(colours[top])
                        + spread(colours[top + 1])
                        + spread(colours[bottom])
                        + spread(colours[bottom + 1]);
                long mean = (sum + 0x2_0020_0002L) >> 2;
                means[y * small.width + x] = (int) (mean & 0x3ff003ff | (mean >> 22 & 0xffc00));
                kept[y * small.width + x] = wanted[top] || wanted[bottom + 1];
            }
        }
        return new ImagePyramid(small, means, kept);
    }

    /** Moves green to bit 32, so that sums of colours cannot carry from one channel into the next. */
    private static long spread(int colour) {
        return (colour & 0x3ff003ffL) | (colour & 0xffc00L) << 22;
    }
}

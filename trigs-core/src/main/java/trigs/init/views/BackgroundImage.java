package trigs.init.views;

import java.util.Arrays;
import java.util.stream.IntStream;
import trigs.api.Internal;
import trigs.image.PixelMedian;
import trigs.math.Vec3;

/**
 * The still scene as one fixed camera sees it, estimated as the median of its frames.
 *
 * @param image the median, whose mask marks the pixels that are valid and not unstable
 * @param unstable the pixels that differ from the median so often that the median itself may show a moving object
 * @param valid the pixels that the capture does not mask out
 * @param unstableSamples [sample][unstable pixel, in order]: the colours of the unstable pixels at times across the clip
 */
@Internal
public record BackgroundImage(ImagePyramid image, boolean[] unstable, boolean[] valid, int[][] unstableSamples) {
    /** In quarter levels. A change of more than 13 levels in 255 is motion, and less may be noise or compression. */
    static final int MOTION_THRESHOLD = 52;

    /** A pixel is unstable if more than this share of its samples differ from their median. */
    private static final double UNSTABLE_SHARE = 0.3;

    static BackgroundImage of(ImagePyramid[] samples) {
        Projection projection = samples[0].projection;
        int[] colours = median(samples);
        boolean[] unstable = new boolean[colours.length];
        boolean[] valid = new boolean[colours.length];
        for (int pixel = 0; pixel < colours.length; pixel++) {
            int agreeing = 0;
            int red = 0;
            int green = 0;
            int blue = 0;
            for (ImagePyramid sample : samples) {
                int colour = sample.colours[pixel];
                valid[pixel] |= sample.mask[pixel];
                if (ImagePyramid.difference(colour, colours[pixel]) <= MOTION_THRESHOLD) {
                    agreeing++;
                    red += ImagePyramid.channel(colour, 0);
                    green += ImagePyramid.channel(colour, 1);
                    blue += ImagePyramid.channel(colour, 2);
                }
            }
            unstable[pixel] = samples.length - agreeing > UNSTABLE_SHARE * samples.length
                    || restsAtAnEnd(samples, pixel, colours[pixel]);
            if (!unstable[pixel]) {
                // The mean of the frames that agree has less noise than their median.
                colours[pixel] = red / agreeing | green / agreeing << 10 | blue / agreeing << 20;
            }
        }
        Morphology.clean(unstable, projection.width, gapRadius(projection));
        int[] unstablePixels = IntStream.range(0, unstable.length)
                .filter(pixel -> unstable[pixel])
                .toArray();
        int[][] unstableSamples = IntStream.iterate(0, i -> i < samples.length, i -> i + 4)
                .mapToObj(i -> Arrays.stream(unstablePixels)
                        .map(pixel -> samples[i].colours[pixel])
                        .toArray())
                .toArray(int[][]::new);
        return of(projection, colours, unstable, valid, unstableSamples);
    }

    /** The frames that stand for the clip. */
    static ImagePyramid[] samples(TrainingViews views, int view, Buffers buffers) {
        return PixelMedian.sampledFrames(views.feeds.get(view).frames())
                .mapToObj(frame -> views.frame(view, frame, buffers))
                .toArray(ImagePyramid[]::new);
    }

    /** Whether the pixel stays in another colour at the start or end of the clip, as when an object comes or goes. */
    private static boolean restsAtAnEnd(ImagePyramid[] samples, int pixel, int median) {
        int last = samples.length - 1;
        return samples.length == PixelMedian.SAMPLES
                && (rests(samples[0].colours[pixel], samples[1].colours[pixel], median)
                        || rests(samples[last].colours[pixel], samples[last - 1].colours[pixel], median));
    }

    private static boolean rests(int colour, int next, int median) {
        return ImagePyramid.difference(colour, median) > MOTION_THRESHOLD
                && ImagePyramid.difference(colour, next) <= MOTION_THRESHOLD / 4;
    }

    public static BackgroundImage of(
            Projection projection, int[] colours, boolean[] unstable, boolean[] valid, int[][] unstableSamples) {
        boolean[] stable = new boolean[colours.length];
        for (int pixel = 0; pixel < stable.length; pixel++) {
            stable[pixel] = valid[pixel] && !unstable[pixel];
        }
        return new BackgroundImage(
                new ImagePyramid(projection, colours, stable, Buffers.FRESH), unstable, valid, unstableSamples);
    }

    /** Returns the frame with a mask of the pixels that may show something moving. */
    public ImagePyramid maskMoving(ImagePyramid frame) {
        boolean[] changed = frame.buffers.booleans(unstable.length);
        for (int pixel = 0; pixel < changed.length; pixel++) {
            changed[pixel] = frame.mask[pixel] & (unstable[pixel] | differs(frame, pixel));
        }
        Morphology.clean(changed, frame.projection.width, gapRadius(frame.projection));
        return frame.withMask(changed);
    }

    public boolean differs(ImagePyramid frame, int pixel) {
        return ImagePyramid.difference(frame.colours[pixel], image.colours[pixel]) > MOTION_THRESHOLD;
    }

    /** The share of light that a shadow takes from a pixel. It is zero unless all channels are dimmed alike. */
    public double darkening(ImagePyramid frame, int pixel) {
        Vec3 lit = image.colour(pixel);
        Vec3 now = frame.colour(pixel);
        double brightness = now.dot(lit) / lit.dot(lit);
        boolean sameHue = now.minus(lit.times(brightness)).length() < 0.02 + 0.06 * now.length();
        return sameHue && brightness > 0.3 && brightness < 0.97 ? 1 - brightness : 0;
    }

    /**
     * Divides the luma of a half-size frame by the background's. The result is mid-grey where nothing has changed and
     * darker in a shadow, whatever the texture. The constant added to both lumas keeps noise in dark pixels small.
     */
    public ImagePyramid ratioToBackground(ImagePyramid halved) {
        int[] lit = image.level(1).colours;
        int[] ratios = halved.buffers.ints(lit.length);
        for (int pixel = 0; pixel < ratios.length; pixel++) {
            int grey = Math.min(ImagePyramid.WHITE, (int)
                    (600f * (ImagePyramid.luma(halved.colours[pixel]) + 30) / (ImagePyramid.luma(lit[pixel]) + 30)));
            ratios[pixel] = grey | grey << 10 | grey << 20;
        }
        return new ImagePyramid(halved.projection, ratios, halved.mask, halved.buffers);
    }

    /** The radius in pixels of the gaps to close, which arise where a moving object has the background's colour. */
    private static int gapRadius(Projection projection) {
        return 1 + Math.max(projection.width, projection.height) / 160;
    }

    /** The median of each channel. */
    private static int[] median(ImagePyramid[] samples) {
        int width = samples[0].projection.width;
        int[] median = new int[samples[0].colours.length];
        int[][] rows = new int[samples.length][width];
        for (int from = 0; from < median.length; from += width) {
            for (int channel = 0; channel < 3; channel++) {
                for (int i = 0; i < rows.length; i++) {
                    System.arraycopy(samples[i].colours, from, rows[i], 0, width);
                    keepBits(rows[i], 1023 << 10 * channel);
                }
                PixelMedian.sort(rows);
                for (int x = 0; x < width; x++) {
                    median[from + x] |= rows[rows.length / 2][x];
                }
            }
        }
        return median;
    }

    private static void keepBits(int[] row, int bits) {
        for (int x = 0; x < row.length; x++) {
            row[x] &= bits;
        }
    }
}

package trigs.init.views;

import java.util.Arrays;
import java.util.stream.IntStream;
import trigs.math.Vec3;

/**
 * What a fixed camera sees when nothing is in the way: the median of its frames.
 *
 * @param plate wants the pixels where the median can be trusted
 * @param restless pixels that differ from the median so often that it may show a moving thing
 * @param valid pixels that the capture does not mask out
 * @param recorded [sample][restless pixel, in order]: colours from across the clip
 */
public record BackgroundImage(ImagePyramid plate, boolean[] restless, boolean[] valid, int[][] recorded) {
    private static final int SAMPLES = 21;

    /** A change of more than 13 levels in 255 is motion; less may be noise or compression. */
    private static final int CHANGE = 52;

    private static final double RESTLESS_SHARE = 0.3;

    public static BackgroundImage of(TrainingViews footage, int view) {
        int frames = footage.feeds.get(view).frames();
        ImagePyramid[] samples = new ImagePyramid[Math.min(SAMPLES, frames)];
        Arrays.setAll(samples, i -> footage.frame(view, (int) ((i + 0.5) * frames / samples.length)));
        Projection lens = samples[0].lens;
        int[] colours = median(samples);
        boolean[] restless = new boolean[colours.length];
        boolean[] valid = new boolean[colours.length];
        for (int pixel = 0; pixel < colours.length; pixel++) {
            int agreeing = 0;
            int red = 0;
            int green = 0;
            int blue = 0;
            for (ImagePyramid sample : samples) {
                int colour = sample.colours[pixel];
                valid[pixel] |= sample.wanted[pixel];
                if (ImagePyramid.difference(colour, colours[pixel]) <= CHANGE) {
                    agreeing++;
                    red += ImagePyramid.channel(colour, 0);
                    green += ImagePyramid.channel(colour, 1);
                    blue += ImagePyramid.channel(colour, 2);
                }
            }
            restless[pixel] = samples.length - agreeing > RESTLESS_SHARE * samples.length;
            if (!restless[pixel]) {
                // The mean of the frames that agree has less noise than their median.
                colours[pixel] = red / agreeing | green / agreeing << 10 | blue / agreeing << 20;
            }
        }
        boolean[] tidy = Morphology.tidied(restless, lens.width, gapRadius(lens));
        int[] tidyPixels =
                IntStream.range(0, tidy.length).filter(pixel -> tidy[pixel]).toArray();
        int[][] recorded = IntStream.iterate(0, i -> i < samples.length, i -> i + 4)
                .mapToObj(i -> Arrays.stream(tidyPixels)
                        .map(pixel -> samples[i].colours[pixel])
                        .toArray())
                .toArray(int[][]::new);
        return of(lens, colours, tidy, valid, recorded);
    }

    public static BackgroundImage of(
            Projection lens, int[] colours, boolean[] restless, boolean[] valid, int[][] recorded) {
        boolean[] calm = new boolean[colours.length];
        for (int pixel = 0; pixel < calm.length; pixel++) {
            calm[pixel] = valid[pixel] && !restless[pixel];
        }
        return new BackgroundImage(new ImagePyramid(lens, colours, calm), restless, valid, recorded);
    }

    /** The frame, wanting the pixels that may show something moving. */
    public ImagePyramid moving(ImagePyramid frame) {
        boolean[] changed = new boolean[restless.length];
        for (int pixel = 0; pixel < changed.length; pixel++) {
            changed[pixel] = frame.wanted[pixel] & (restless[pixel] | differs(frame, pixel));
        }
        return frame.wanting(Morphology.tidied(changed, frame.lens.width, gapRadius(frame.lens)));
    }

    public boolean differs(ImagePyramid frame, int pixel) {
        return ImagePyramid.difference(frame.colours[pixel], plate.colours[pixel]) > CHANGE;
    }

    /** The share of light that a shadow takes from a pixel; zero unless all channels are dimmed alike. */
    public double shade(ImagePyramid frame, int pixel) {
        Vec3 lit = plate.colour(pixel);
        Vec3 now = frame.colour(pixel);
        double light = now.dot(lit) / lit.dot(lit);
        boolean sameHue = now.minus(lit.times(light)).length() < 0.02 + 0.06 * now.length();
        return sameHue && light > 0.3 && light < 0.97 ? 1 - light : 0;
    }

    /** A frame of half size over the backdrop: mid-grey where nothing has changed, and darker in a shadow. */
    public ImagePyramid light(ImagePyramid halved) {
        int[] lit = plate.level(1).colours;
        int[] ratios = new int[lit.length];
        for (int pixel = 0; pixel < ratios.length; pixel++) {
            int grey = Math.min(ImagePyramid.WHITE, (int)
                    (600f * (ImagePyramid.luma(halved.colours[pixel]) + 30) / (ImagePyramid.luma(lit[pixel]) + 30)));
            ratios[pixel] = grey | grey << 10 | grey << 20;
        }
        return new ImagePyramid(halved.lens, ratios, halved.wanted);
    }

    /** A moving thing has gaps in its mask where it happens to match what lies behind it. */
    private static int gapRadius(Projection lens) {
        return 1 + Math.max(lens.width, lens.height) / 160;
    }

    /** Sorts whole rows against each other with min and max, which the compiler vectorises. */
    private static int[] median(ImagePyramid[] samples) {
        int width = samples[0].lens.width;
        int[] median = new int[samples[0].colours.length];
        int[][] rows = new int[samples.length][width];
        for (int from = 0; from < median.length; from += width) {
            for (int channel = 0; channel < 3; channel++) {
                for (int i = 0; i < rows.length; i++) {
                    System.arraycopy(samples[i].colours, from, rows[i], 0, width);
                    keepBits(rows[i], 1023 << 10 * channel);
                    for (int j = i; j > 0; j--) {
                        order(rows[j - 1], rows[j]);
                    }
                }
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

    private static void order(int[] low, int[] high) {
        for (int x = 0; x < low.length; x++) {
            int excess = low[x] - high[x];
            int swap = excess & ~(excess >> 31);
            low[x] -= swap;
            high[x] += swap;
        }
    }
}

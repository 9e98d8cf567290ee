package trigs.init.views;

import java.util.Arrays;
import java.util.PriorityQueue;

/**
 * Finds the empty room in one fixed camera's frames, even where the subject hides it in most of them. The room grows from
 * the pixels that never change. The frames that show the room at a pixel mostly show it at the next one too, so those
 * frames alone vote on that pixel's colour. Growth stops at an edge that few frames agree on, which is the subject's outline.
 */
final class PlateGrowth {
    /** In quarter levels. Two samples show the same thing if they differ by at most this, plus a share of their brightness. */
    private static final int ALIKE = 12;

    private static final double ALIKE_SHARE = 0.033;

    // What a step to the next pixel adds to the doubt: for each quarter level of an edge that one sample alone shows,
    // or
    // that all voters disagree on; for the loss of all voters; and for each sample that begins to agree.
    private static final double LONE_EDGE_DOUBT = 0.5;
    private static final double DISPUTED_EDGE_DOUBT = 0.15;
    private static final double DISSENT_DOUBT = 3;
    private static final double NEWCOMER_DOUBT = 1.5;

    /** A pixel is calm if this share of its samples are like their median. */
    private static final double CALM_SHARE = 0.9;

    /** Growth starts from the calm regions that have this share of the largest one's area. The others may be clothes. */
    private static final double START_SHARE = 0.25;

    /** The doubt beyond which a pixel is taken as never seen. */
    private static final double MAX_DOUBT = 35;

    private final ImagePyramid[] samples;
    private final int width;
    private final int[] colours;

    /** The samples that show the room at each pixel, as bits. */
    private final int[] showing;

    /** The least sum of doubts on a way from the calm regions to each pixel. */
    private final float[] doubt;

    PlateGrowth(ImagePyramid[] samples, int[] median) {
        this.samples = samples;
        width = samples[0].projection.width;
        colours = median.clone();
        showing = new int[median.length];
        doubt = new float[median.length];
        Arrays.fill(doubt, Float.POSITIVE_INFINITY);
    }

    /** Returns the room's colours, and marks in {@code hidden} the pixels at which no sample shows it. */
    int[] room(boolean[] hidden) {
        grow(starts());
        for (int pixel = 0; pixel < colours.length; pixel++) {
            hidden[pixel] = doubt[pixel] > MAX_DOUBT;
            colours[pixel] = hidden[pixel] ? colours[pixel] : mean(pixel);
        }
        for (int pixel = 0; pixel < colours.length; pixel++) {
            if (hidden[pixel]) {
                paintOver(pixel, hidden);
            }
        }
        return colours;
    }

    /** Gives a hidden pixel the mean of the nearest seen ones to its left, right, top and bottom, weighted by 1 / distance. */
    private void paintOver(int pixel, boolean[] hidden) {
        int x = pixel % width;
        int y = pixel / width;
        int[] steps = {-1, 1, -width, width};
        int[] reaches = {x, width - 1 - x, y, colours.length / width - 1 - y};
        double[] sums = new double[3];
        double weight = 0;
        for (int way = 0; way < steps.length; way++) {
            int distance = 1;
            while (distance <= reaches[way] && hidden[pixel + distance * steps[way]]) {
                distance++;
            }
            if (distance <= reaches[way]) {
                weight += 1.0 / distance;
                for (int channel = 0; channel < 3; channel++) {
                    sums[channel] +=
                            (double) ImagePyramid.channel(colours[pixel + distance * steps[way]], channel) / distance;
                }
            }
        }
        if (weight > 0) {
            colours[pixel] = (int) (sums[0] / weight) | (int) (sums[1] / weight) << 10 | (int) (sums[2] / weight) << 20;
        }
    }

    private boolean[] starts() {
        boolean[] calm = new boolean[colours.length];
        for (int pixel = 0; pixel < calm.length; pixel++) {
            showing[pixel] = like(pixel, colours[pixel]);
            calm[pixel] = Integer.bitCount(showing[pixel]) >= CALM_SHARE * samples.length;
        }
        Morphology.shrink(calm, width, 1);
        Regions regions = new Regions(calm, width);
        int largest = regions.largestSize();
        for (int pixel = 0; pixel < calm.length; pixel++) {
            calm[pixel] = calm[pixel] && regions.sizeAt(pixel) >= START_SHARE * largest;
        }
        return calm;
    }

    /** Dijkstra's search. Floats that are not negative sort as their bits do, so a long holds a doubt and its pixel. */
    private void grow(boolean[] starts) {
        PriorityQueue<Long> queue = new PriorityQueue<>();
        for (int pixel = 0; pixel < starts.length; pixel++) {
            doubt[pixel] = starts[pixel] ? 0 : doubt[pixel];
        }
        for (int pixel = 0; pixel < starts.length; pixel++) {
            if (starts[pixel]) {
                spread(pixel, queue);
            }
        }
        while (!queue.isEmpty()) {
            long entry = queue.remove();
            if (Float.intBitsToFloat((int) (entry >> 32)) == doubt[(int) entry]) {
                spread((int) entry, queue);
            }
        }
    }

    private void spread(int from, PriorityQueue<Long> queue) {
        int x = from % width;
        for (int to : new int[] {x > 0 ? from - 1 : -1, x < width - 1 ? from + 1 : -1, from - width, from + width}) {
            if (to >= 0 && to < colours.length && doubt[to] > doubt[from]) {
                offer(from, to, queue);
            }
        }
    }

    private void offer(int from, int to, PriorityQueue<Long> queue) {
        for (int left = showing[from]; left != 0; left &= left - 1) {
            int sample = Integer.numberOfTrailingZeros(left);
            int colour = samples[sample].colours[to];
            int alike = like(to, colour);
            int votes = Integer.bitCount(alike & showing[from]);
            int step = ImagePyramid.difference(colour, colours[from]);
            double dissent = 1 - (double) votes / Integer.bitCount(showing[from]);
            double joined = Integer.bitCount(alike & ~showing[from]);
            // An edge is the subject's if a sample that hides the room before it has the same colour on both sides.
            boolean crossed = (alike & ~showing[from] & like(from, colour)) != 0;
            float total = doubt[from]
                    + (float)
                            (step * (LONE_EDGE_DOUBT / (votes * votes) + DISPUTED_EDGE_DOUBT * (crossed ? 1 : dissent))
                                    + DISSENT_DOUBT * dissent
                                    + NEWCOMER_DOUBT * joined);
            if (total < doubt[to] && total <= MAX_DOUBT) {
                doubt[to] = total;
                colours[to] = colour;
                showing[to] = alike;
                queue.add((long) Float.floatToRawIntBits(total) << 32 | to);
            }
        }
    }

    /** The samples that have about this colour at a pixel, as bits. */
    private int like(int pixel, int colour) {
        int tolerance = ALIKE + (int) (ALIKE_SHARE / 3 * ImagePyramid.luma(colour));
        int bits = 0;
        for (int sample = 0; sample < samples.length; sample++) {
            bits |= ImagePyramid.difference(samples[sample].colours[pixel], colour) <= tolerance ? 1 << sample : 0;
        }
        return bits;
    }

    private int mean(int pixel) {
        int mean = 0;
        for (int channel = 0; channel < 3; channel++) {
            int sum = 0;
            for (int left = showing[pixel]; left != 0; left &= left - 1) {
                sum += ImagePyramid.channel(samples[Integer.numberOfTrailingZeros(left)].colours[pixel], channel);
            }
            mean |= sum / Integer.bitCount(showing[pixel]) << 10 * channel;
        }
        return mean;
    }
}

package trigs.init.views;

import java.util.Optional;
import java.util.stream.IntStream;
import trigs.api.Internal;
import trigs.math.Median;

/**
 * The empty room as one fixed camera sees it: the user's clean plate, or else what its frames show.
 *
 * @param background its unstable pixels are those at which the room is not known
 * @param givenIsRefused whether the user gave a clean plate that is unlike the footage
 */
@Internal
public record Plate(BackgroundImage background, boolean givenIsRefused) {
    /** A clean plate is of this room and this view if it agrees with so much of the frames' median. */
    private static final double MIN_AGREEING_SHARE = 0.6;

    /** Exposures are compared at about this many pixels. */
    private static final int EXPOSURE_SAMPLES = 2000;

    /** In quarter levels. A darker value says little of the exposure. */
    private static final int DARK = 60;

    /**
     * @param grows whether a room without a clean plate is grown, which is slower than its median and far cleaner
     * @param buffers takes the frames, and may be recycled afterwards
     */
    public static Plate of(TrainingViews views, int view, boolean grows, Buffers buffers) {
        Optional<ImagePyramid> given = views.feeds.get(view).frames() > 1 ? views.plate(view) : Optional.empty();
        ImagePyramid[] samples = BackgroundImage.samples(views, view, buffers);
        BackgroundImage median = BackgroundImage.of(samples);
        int[] usual = median.image().colours;
        Optional<int[]> clean =
                given.map(plate -> exposedAs(plate.colours, usual)).filter(plate -> agrees(plate, usual));
        boolean refused = given.isPresent() && clean.isEmpty();
        if (clean.isEmpty() && !grows) {
            return new Plate(median, refused);
        }
        boolean[] hidden = new boolean[usual.length];
        int[] colours = clean.orElseGet(() -> new PlateGrowth(samples, usual).room(hidden));
        return new Plate(
                BackgroundImage.of(samples[0].projection, colours, hidden, median.valid(), new int[0][]), refused);
    }

    private static boolean agrees(int[] plate, int[] median) {
        return IntStream.range(0, plate.length)
                        .filter(pixel -> ImagePyramid.difference(plate[pixel], median[pixel])
                                <= BackgroundImage.MOTION_THRESHOLD)
                        .count()
                >= MIN_AGREEING_SHARE * plate.length;
    }

    /** The colours times the gain in each channel that most of a picture shows over them. */
    private static int[] exposedAs(int[] colours, int[] picture) {
        int[] exposed = new int[colours.length];
        int step = colours.length / EXPOSURE_SAMPLES | 1;
        for (int channel = 0; channel < 3; channel++) {
            int c = channel;
            float gain = (float) Median.upper(
                    IntStream.iterate(0, pixel -> pixel < colours.length, pixel -> pixel + step)
                            .filter(pixel -> ImagePyramid.channel(colours[pixel], c) > DARK)
                            .mapToDouble(pixel -> (double) ImagePyramid.channel(picture[pixel], c)
                                    / ImagePyramid.channel(colours[pixel], c)),
                    1);
            for (int pixel = 0; pixel < colours.length; pixel++) {
                int value = ImagePyramid.channel(colours[pixel], c);
                // A lamp that clips at one exposure clips at the next too.
                int scaled = value >= ImagePyramid.WHITE - 8 ? value : (int) (gain * value + 0.5f);
                exposed[pixel] |= Math.min(ImagePyramid.WHITE, scaled) << 10 * c;
            }
        }
        return exposed;
    }

    public Silhouette silhouette(ImagePyramid frame) {
        return new Silhouette(frame, exposedAs(background.image().colours, frame.colours), background.unstable());
    }
}

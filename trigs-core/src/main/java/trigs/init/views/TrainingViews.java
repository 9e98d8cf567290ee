package trigs.init.views;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import trigs.camera.Camera;
import trigs.camera.Feed;
import trigs.camera.Pose;
import trigs.camera.Rig;
import trigs.capture.Capture;
import trigs.image.Picture;

/** The training cameras that initialisation uses, called views. Their number and resolution are limited. */
public final class TrainingViews {
    /** A set of views is stored as the bits of a long, so this cannot exceed 63. */
    private static final int MAX_VIEWS = 48;

    public static final int MAX_PIXELS = 260_000;

    /** A time offset below this share of a frame is ignored, and two frames are not mixed for it. */
    private static final double NEGLIGIBLE_OFFSET = 0.1;

    public final Rig rig;
    public final List<Feed> feeds;
    public final List<Projection> projections;
    private final Capture capture;

    private final int maxPixels;

    public TrainingViews(Capture capture) {
        this(capture, MAX_PIXELS);
    }

    /** Pictures are shrunk by a whole factor to at most {@code maxPixels}. */
    public TrainingViews(Capture capture, int maxPixels) {
        this.maxPixels = maxPixels;
        this.capture = capture;
        rig = capture.rig();
        feeds = spreadOut(rig.training());
        projections = feeds.stream()
                .map(feed -> new Projection(feed.camera()).shrunk(factor(feed)))
                .toList();
    }

    public int count() {
        return feeds.size();
    }

    /** Whether fixed cameras filmed the clip, so that what moves can be told from what does not. */
    public boolean isVideo() {
        return feeds.stream().filter(feed -> feed.frames() > 1).count() >= 2;
    }

    public int frameAt(int view, double time) {
        return capture.frameAt(feeds.get(view), time);
    }

    /** The view's frame that is nearest to so many of the rig's frames after its frame at {@code time}. */
    public int frameAt(int view, double time, int rigFrames) {
        return frameAt(view, capture.time(feeds.get(view), frameAt(view, time)) + rigFrames / rig.fps());
    }

    /** A frame number beyond the feed's ends gives its first or last frame. */
    public ImagePyramid frame(int view, int frame) {
        Feed feed = feeds.get(view);
        Picture picture = capture.picture(feed, Math.max(0, Math.min(feed.frames() - 1, frame)));
        return ImagePyramid.of(picture, projections.get(view), factor(feed));
    }

    /** How far {@code time} lies after the view's nearest frame, in frames; zero if that is too little to matter. */
    public double offset(int view, double time) {
        double offset = (time - capture.time(feeds.get(view), frameAt(view, time))) * rig.fps();
        return Math.abs(offset) < NEGLIGIBLE_OFFSET ? 0 : offset;
    }

    /** The views to match this one against, the most similar pose first. Those too close for parallax are left out. */
    public int[] sourceViews(int view) {
        double extent = rig.extent();
        Projection projection = projections.get(view);
        return IntStream.range(0, count())
                .filter(other ->
                        projections.get(other).eye.minus(projection.eye).length() > 0.02 * extent)
                .boxed()
                .sorted(Comparator.comparingDouble(other -> separation(feeds.get(view), feeds.get(other), extent)))
                .mapToInt(Integer::intValue)
                .toArray();
    }

    private int factor(Feed feed) {
        Camera camera = feed.camera();
        int factor = (int) Math.ceil(Math.sqrt((double) camera.width() * camera.height() / maxPixels));
        return Math.min(factor, Math.min(camera.width(), camera.height()));
    }

    /** Chooses MAX_VIEWS cameras by farthest-point sampling of their poses. */
    private List<Feed> spreadOut(List<Feed> all) {
        if (all.size() <= MAX_VIEWS) {
            return all;
        }
        double extent = rig.extent();
        double[] gaps = new double[all.size()];
        Arrays.fill(gaps, Double.POSITIVE_INFINITY);
        List<Feed> chosen = new ArrayList<>();
        for (int next = 0; chosen.size() < MAX_VIEWS; ) {
            Feed feed = all.get(next);
            chosen.add(feed);
            gaps[next] = -1;
            for (int i = 0; i < gaps.length; i++) {
                gaps[i] = Math.min(gaps[i], separation(feed, all.get(i), extent));
            }
            for (int i = 0; i < gaps.length; i++) {
                next = gaps[i] > gaps[next] ? i : next;
            }
        }
        return chosen;
    }

    /** A distance between poses that has no unit: it adds the differences of viewing direction and of position. */
    private static double separation(Feed a, Feed b, double extent) {
        Pose first = a.camera().pose();
        Pose second = b.camera().pose();
        return 2 * first.forward().minus(second.forward()).length()
                + first.centre().minus(second.centre()).length() / extent;
    }
}

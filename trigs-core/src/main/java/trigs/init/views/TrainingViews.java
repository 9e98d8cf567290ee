package trigs.init.views;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import trigs.api.Internal;
import trigs.camera.Camera;
import trigs.camera.Feed;
import trigs.camera.NearestCameras;
import trigs.camera.Rig;
import trigs.capture.Capture;
import trigs.image.Picture;

/** The training cameras that initialisation uses, called views. Their number and resolution are limited. */
@Internal
public final class TrainingViews {
    /** A set of views is stored as the bits of a long, so there can be at most 63. */
    private static final int MAX_VIEWS = 48;

    public static final int MAX_PIXELS = 260_000;

    /** A time offset below this share of the rig's frame is ignored, and two frames are not mixed for it. */
    private static final double NEGLIGIBLE_OFFSET = 0.1;

    /** A count of the rig's frames that is this near to a whole number is whole. */
    private static final double ROUNDING_ERROR = 1e-6;

    public final Rig rig;
    public final List<Feed> feeds;
    public final List<Projection> projections;
    private final Capture capture;

    private final int maxPixels;
    private final int[][] sourceViews;

    /** Full-size pictures that have been shrunk, for the capture to read into again. */
    private final Queue<Picture> sparePictures = new ConcurrentLinkedQueue<>();

    public TrainingViews(Capture capture) {
        this(capture, MAX_PIXELS);
    }

    /** Pictures are shrunk by a whole factor to at most {@code maxPixels}. */
    public TrainingViews(Capture capture, int maxPixels) {
        this(capture, maxPixels, MAX_VIEWS);
    }

    /** A view for every training camera, in their order. There may be too many for a set of views. */
    public static TrainingViews ofAll(Capture capture, int maxPixels) {
        return new TrainingViews(capture, maxPixels, Integer.MAX_VALUE);
    }

    private TrainingViews(Capture capture, int maxPixels, int maxViews) {
        this.maxPixels = maxPixels;
        this.capture = capture;
        rig = capture.rig();
        feeds = spreadOut(rig.training(), maxViews);
        projections = feeds.stream()
                .map(feed -> new Projection(feed.camera()).shrunk(factor(feed)))
                .toList();
        NearestCameras nearest = nearest(feeds);
        sourceViews = new int[feeds.size()][];
        Arrays.setAll(sourceViews, view -> withParallax(view, nearest.to(view)));
    }

    /** The pixels of all views together. */
    public long pixels() {
        return projections.stream()
                .mapToLong(view -> (long) view.width * view.height)
                .sum();
    }

    public int count() {
        return feeds.size();
    }

    /** The view's frame that is nearest to a time. Like every frame number here, it lies within the feed. */
    public int frameAt(int view, double time) {
        return withinFeed(view, capture.frameAt(feeds.get(view), time));
    }

    /**
     * The view's frame that is nearest to {@code rigFrames} of the rig's frames after its frame at {@code time}. A camera
     * that is slower than the rig moves on by at least one frame of its own.
     */
    public int frameAt(int view, double time, int rigFrames) {
        int from = frameAt(view, time);
        int nearest = frameAt(view, time(view, from) + rigFrames / rig.fps());
        return withinFeed(view, nearest == from ? from + Integer.signum(rigFrames) : nearest);
    }

    /** The time from one of a view's frames to another, counted in the rig's frames. */
    public double rigFramesBetween(int view, int from, int to) {
        double elapsed = (time(view, to) - time(view, from)) * rig.fps();
        return Math.abs(elapsed - Math.rint(elapsed)) < ROUNDING_ERROR ? Math.rint(elapsed) : elapsed;
    }

    public ImagePyramid frame(int view, int frame, Buffers buffers) {
        Feed feed = feeds.get(view);
        Picture picture = capture.picture(feed, frame, sparePictures.poll());
        ImagePyramid image = shrunk(view, picture, buffers);
        sparePictures.add(picture);
        return image;
    }

    /** The view's clean plate, if the user gave one. */
    public Optional<ImagePyramid> plate(int view) {
        return capture.plate(feeds.get(view)).map(picture -> shrunk(view, picture, Buffers.FRESH));
    }

    /** One of a view's full-size pictures at the working resolution. */
    public ImagePyramid shrunk(int view, Picture picture, Buffers buffers) {
        return ImagePyramid.of(picture, projections.get(view), factor(feeds.get(view)), buffers);
    }

    /**
     * The view's picture at exactly {@code time}. Where the camera is out of step, its two frames around that time are mixed.
     *
     * @param frames gives the view's frames by their numbers, as {@link #frame} does
     */
    public ImagePyramid pictureAt(int view, double time, IntFunction<ImagePyramid> frames) {
        int nearest = frameAt(view, time);
        double delay = time - time(view, nearest);
        int other = withinFeed(view, delay < 0 ? nearest - 1 : nearest + 1);
        if (other == nearest || Math.abs(delay * rig.fps()) < NEGLIGIBLE_OFFSET) {
            return frames.apply(nearest);
        }
        double share = delay * rig.fps() / rigFramesBetween(view, nearest, other);
        return frames.apply(nearest).blended(frames.apply(other), share);
    }

    private int withinFeed(int view, int frame) {
        return Math.max(0, Math.min(feeds.get(view).frames() - 1, frame));
    }

    private double time(int view, int frame) {
        return capture.time(feeds.get(view), frame);
    }

    /** The views to match {@code view} against, the most similar pose first. Views without parallax are left out. */
    public int[] sourceViews(int view) {
        return sourceViews[view];
    }

    private int[] withParallax(int view, IntStream others) {
        double extent = rig.extent();
        Projection projection = projections.get(view);
        return others.filter(other ->
                        projections.get(other).eye.minus(projection.eye).length() > 0.02 * extent)
                .toArray();
    }

    private int factor(Feed feed) {
        Camera camera = feed.camera();
        int factor = (int) Math.ceil(Math.sqrt((double) camera.width() * camera.height() / maxPixels));
        return Math.min(Math.min(factor, ImagePyramid.MAX_FACTOR), Math.min(camera.width(), camera.height()));
    }

    /** Chooses so many cameras by farthest-point sampling of their poses. */
    private List<Feed> spreadOut(List<Feed> all, int count) {
        if (all.size() <= count) {
            return all;
        }
        NearestCameras nearest = nearest(all);
        double[] gaps = new double[all.size()];
        Arrays.fill(gaps, Double.POSITIVE_INFINITY);
        List<Feed> chosen = new ArrayList<>();
        for (int next = 0; chosen.size() < count; ) {
            chosen.add(all.get(next));
            gaps[next] = -1;
            for (int i = 0; i < gaps.length; i++) {
                gaps[i] = Math.min(gaps[i], nearest.distance(next, i));
            }
            for (int i = 0; i < gaps.length; i++) {
                next = gaps[i] > gaps[next] ? i : next;
            }
        }
        return chosen;
    }

    /** Stereo depends more on direction than on position, so position counts half as much as in feature matching. */
    private NearestCameras nearest(List<Feed> cameras) {
        return new NearestCameras(
                cameras.stream().map(feed -> feed.camera().pose()).toList(), 2 * rig.extent());
    }
}

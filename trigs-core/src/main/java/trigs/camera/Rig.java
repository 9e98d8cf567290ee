package trigs.camera;

import java.util.List;
import java.util.Optional;
import trigs.api.Internal;
import trigs.math.Vec3;

/**
 * A capture's cameras, and the length and rate of its clip. Rendering needs nothing more of a capture.
 *
 * @param frames the length of the clip, which runs from time 0 to (frames - 1) / fps; 1 for a still scene
 * @param background the colour behind the scene, each channel from 0 to 1
 */
public record Rig(List<Feed> feeds, int frames, double fps, Vec3 background) {
    public Rig {
        feeds = List.copyOf(feeds);
    }

    public List<Feed> training() {
        return feeds.stream().filter(feed -> !feed.heldOut()).toList();
    }

    public List<Feed> heldOut() {
        return feeds.stream().filter(Feed::heldOut).toList();
    }

    public Optional<Feed> feed(String name) {
        return feeds.stream().filter(feed -> feed.name().equals(name)).findFirst();
    }

    /** Whether two or more fixed training cameras filmed the clip, which separating motion from background needs. */
    @Internal
    public boolean isMultiViewVideo() {
        return training().stream().filter(feed -> feed.frames() > 1).count() >= 2;
    }

    /** The same rig in a world whose zero lies at {@code origin}. */
    public Rig relativeTo(Vec3 origin) {
        return new Rig(
                feeds.stream()
                        .map(feed -> new Feed(
                                feed.name(),
                                feed.camera().withPose(feed.camera().pose().relativeTo(origin)),
                                feed.heldOut(),
                                feed.frames(),
                                feed.start()))
                        .toList(),
                frames,
                fps,
                background);
    }

    /**
     * When a feed would have taken a frame on an even clock at the rig's rate, in seconds. That is wrong for a camera of
     * another rate or with a dropped frame.
     *
     * @deprecated ask {@code Capture.time}, which knows the time stamps
     */
    @Deprecated
    public double time(Feed feed, int frame) {
        return feed.start() + frame / fps;
    }

    /** Seconds from the first frame to the last. */
    public double duration() {
        return (frames - 1) / fps;
    }

    /** The scene's scale in world units: 1.1 times the radius of the training cameras, as in 3DGS. */
    public double extent() {
        List<Vec3> centres =
                training().stream().map(feed -> feed.camera().pose().centre()).toList();
        Vec3 middle = centres.stream().reduce(Vec3.ZERO, Vec3::plus).times(1.0 / Math.max(1, centres.size()));
        double radius = centres.stream()
                .mapToDouble(centre -> centre.minus(middle).length())
                .max()
                .orElse(0);
        return radius > 0 ? 1.1 * radius : 1;
    }
}

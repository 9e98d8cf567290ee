package trigs.correct;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import trigs.camera.Feed;
import trigs.camera.Rig;
import trigs.capture.Capture;
import trigs.image.Picture;

/** A rig at half its source's rate, in which a camera may film twice as fast or drop frames. */
final class UnevenCapture implements Capture {
    private final Capture source;

    /** By camera, the frames of the source that it takes. */
    private final Map<String, int[]> taken = new HashMap<>();

    private UnevenCapture(Capture source) {
        this.source = source;
        source.rig()
                .feeds()
                .forEach(feed -> taken.put(feed.name(), everySecond().toArray()));
    }

    static UnevenCapture atHalfRate(Capture source) {
        return new UnevenCapture(source);
    }

    UnevenCapture everyFrameOf(String camera) {
        taken.put(camera, IntStream.range(0, source.rig().frames()).toArray());
        return this;
    }

    UnevenCapture dropping(String camera, Integer... rigFrames) {
        taken.put(
                camera,
                everySecond()
                        .filter(frame -> !List.of(rigFrames).contains(frame / 2))
                        .toArray());
        return this;
    }

    private IntStream everySecond() {
        return IntStream.range(0, source.rig().frames()).filter(frame -> frame % 2 == 0);
    }

    private int[] taken(Feed feed) {
        return taken.getOrDefault(feed.name(), new int[0]);
    }

    @Override
    public Rig rig() {
        Rig rig = source.rig();
        List<Feed> feeds = rig.feeds().stream()
                .map(feed -> new Feed(feed.name(), feed.camera(), feed.heldOut(), taken(feed).length, feed.start()))
                .toList();
        return new Rig(feeds, (rig.frames() + 1) / 2, rig.fps() / 2, rig.background());
    }

    @Override
    public double time(Feed feed, int frame) {
        return feed.start() + taken(feed)[frame] / source.rig().fps();
    }

    @Override
    public Picture picture(Feed feed, int frame) {
        return source.picture(source.rig().feed(feed.name()).orElseThrow(), taken(feed)[frame]);
    }

    @Override
    public Frames truth(Feed feed) {
        throw new AssertionError("training read the truth of camera " + feed.name());
    }

    @Override
    public List<Points> points() {
        return List.of();
    }

    @Override
    public void close() {}
}

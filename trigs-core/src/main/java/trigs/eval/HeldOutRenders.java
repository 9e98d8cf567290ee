package trigs.eval;

import java.util.ArrayList;
import java.util.List;
import trigs.backend.Renderer;
import trigs.backend.View;
import trigs.camera.Feed;
import trigs.camera.Rig;
import trigs.capture.Capture;
import trigs.image.Image;
import trigs.image.Picture;
import trigs.math.Median;

/** A model's renders of a capture's held-out cameras, and the time that they take. */
final class HeldOutRenders {
    private static final double MAX_REPEAT_SECONDS = 3;

    private final Capture capture;
    private final Renderer renderer;
    private final List<Timing> timings = new ArrayList<>();
    private Image image = new Image(0, 0);

    HeldOutRenders(Capture capture, Renderer renderer) {
        this.capture = capture;
        this.renderer = renderer;
    }

    List<PicturePairs> all() {
        return capture.rig().heldOut().stream()
                .<PicturePairs>map(FeedPairs::new)
                .toList();
    }

    /** Renders the same views again until there are {@code count} timings, or for a few seconds. */
    void repeatUntil(int count) {
        double spent = 0;
        for (int i = 0; timings.size() < count && spent < MAX_REPEAT_SECONDS; i++) {
            draw(timings.get(i).view());
            spent += timings.get(timings.size() - 1).seconds();
        }
    }

    /** From the later half of the renders, because the first ones wait for the compiler. */
    double fps() {
        return 1 / Median.of(timings.stream().skip(timings.size() / 2).mapToDouble(Timing::seconds));
    }

    private Image draw(View view) {
        if (image.width() != view.camera().width()
                || image.height() != view.camera().height()) {
            image = new Image(view.camera().width(), view.camera().height());
        }
        long start = System.nanoTime();
        renderer.render(view, image);
        timings.add(new Timing(view, (System.nanoTime() - start) / 1e9));
        return image;
    }

    private record Timing(View view, double seconds) {}

    private final class FeedPairs implements PicturePairs {
        private final Feed feed;

        FeedPairs(Feed feed) {
            this.feed = feed;
        }

        @Override
        public String camera() {
            return feed.name();
        }

        @Override
        public int frames() {
            return feed.frames();
        }

        @Override
        public Capture.Frames truth() {
            return capture.truth(feed);
        }

        @Override
        public Image render(int frame, Picture truth) {
            Rig rig = capture.rig();
            return draw(new View(feed.camera(), capture.time(feed, frame), rig.background()));
        }
    }
}

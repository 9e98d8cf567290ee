package trigs.init;

import java.util.List;
import java.util.function.BiFunction;
import java.util.function.IntToDoubleFunction;
import trigs.camera.Feed;
import trigs.camera.Rig;
import trigs.capture.Capture;
import trigs.image.Picture;

/** A capture whose cameras all took their frames at the times that {@code stamps} gives. */
public record StampedCapture(Rig rig, IntToDoubleFunction stamps, BiFunction<Feed, Integer, Picture> pictures)
        implements Capture {
    @Override
    public double time(Feed feed, int frame) {
        return stamps.applyAsDouble(frame);
    }

    @Override
    public Picture picture(Feed feed, int frame) {
        return pictures.apply(feed, frame);
    }

    @Override
    public Frames truth(Feed feed) {
        throw new AssertionError("Initialisation read the pictures that are kept for scoring");
    }

    @Override
    public List<Points> points() {
        return List.of();
    }

    @Override
    public void close() {}
}

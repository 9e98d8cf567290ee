package trigs.correct;

import java.util.List;
import trigs.camera.Camera;
import trigs.camera.Feed;
import trigs.capture.Capture;
import trigs.features.LensCamera;
import trigs.image.Picture;
import trigs.image.Resampler;

/** The size at which features are found. */
final class WorkingSize {
    private static final int MAX_SIDE = 800;

    private WorkingSize() {}

    static Camera of(Camera camera) {
        double factor = Math.max(1, (double) Math.max(camera.width(), camera.height()) / MAX_SIDE);
        return camera.resized((int) Math.ceil(camera.width() / factor), (int) Math.ceil(camera.height() / factor));
    }

    static List<LensCamera> cameras(List<Feed> feeds) {
        return feeds.stream().map(feed -> LensCamera.of(of(feed.camera()))).toList();
    }

    static Picture picture(Capture capture, Feed feed, int frame) {
        Camera small = of(feed.camera());
        return Resampler.resize(capture.picture(feed, frame), small.width(), small.height());
    }
}

package trigs.run;

import java.util.Objects;
import java.util.stream.IntStream;
import java.util.zip.CRC32;
import trigs.camera.Camera;
import trigs.camera.Feed;
import trigs.camera.Rig;
import trigs.capture.Capture;
import trigs.image.Picture;
import trigs.math.Vec3;

/** Tells whether a capture is the one that a run began with, even if it has moved or its settings are spelt anew. */
final class CaptureFingerprint {
    /** As a share of the rig's size. Another machine may round a rotation differently. */
    private static final double TOLERANCE = 1e-9;

    private CaptureFingerprint() {}

    /** A checksum of the first training camera's first picture. */
    static String pictureSum(Capture capture) {
        CRC32 sum = new CRC32();
        try (Capture.Frames frames = capture.truth(capture.rig().training().get(0))) {
            Picture picture = frames.nextReproducible();
            sum.update(picture.rgb());
            sum.update(Objects.requireNonNullElse(picture.valid(), new byte[0]));
        }
        return Long.toHexString(sum.getValue());
    }

    static boolean sameRig(Rig a, Rig b) {
        return a.frames() == b.frames()
                && a.fps() == b.fps()
                && a.background().equals(b.background())
                && a.feeds().size() == b.feeds().size()
                && IntStream.range(0, a.feeds().size())
                        .allMatch(i -> sameFeed(a.feeds().get(i), b.feeds().get(i), a.extent()));
    }

    private static boolean sameFeed(Feed a, Feed b, double extent) {
        Camera camera = a.camera();
        return a.equals(new Feed(b.name(), camera, b.heldOut(), b.frames(), b.start()))
                && camera.width() == b.camera().width()
                && camera.height() == b.camera().height()
                && IntStream.range(0, 4).allMatch(corner -> {
                    double u = corner % 2 * camera.width();
                    double v = corner < 2 ? 0 : camera.height();
                    Vec3 gap = camera.unproject(u, v, extent).minus(b.camera().unproject(u, v, extent));
                    return gap.length()
                            <= TOLERANCE * (extent + camera.pose().centre().length());
                });
    }
}

package trigs.correct;

import java.util.List;
import java.util.function.UnaryOperator;
import trigs.camera.Camera;
import trigs.camera.Feed;
import trigs.camera.Pose;
import trigs.camera.Rig;
import trigs.capture.Capture;
import trigs.image.Picture;
import trigs.math.Mat3;
import trigs.math.Vec3;

/** A true capture with a wrong calibration, or with changed pictures. It refuses to show a held-out camera. */
record FlawedCapture(Capture source, Rig rig, Change change) implements Capture {
    interface Change {
        Picture of(String camera, int frame, Picture picture);
    }

    static FlawedCapture of(Capture source) {
        return new FlawedCapture(source, source.rig(), (camera, frame, picture) -> picture);
    }

    FlawedCapture turned(String name, Vec3 degrees) {
        return with(name, feed -> {
            Pose pose = feed.camera().pose();
            Camera camera = feed.camera()
                    .withPose(Pose.at(
                            pose.centre(),
                            Mat3.ofRotationVector(degrees.times(Math.PI / 180)).times(pose.rotation())));
            return new Feed(name, camera, false, feed.frames(), feed.start());
        });
    }

    /** Its pictures were taken this many frames after the times that the calibration now states. */
    FlawedCapture late(String name, double frames) {
        return with(
                name, feed -> new Feed(name, feed.camera(), false, feed.frames(), feed.start() - frames / rig.fps()));
    }

    FlawedCapture changed(Change other) {
        return new FlawedCapture(source, rig, other);
    }

    private FlawedCapture with(String name, UnaryOperator<Feed> flaw) {
        List<Feed> feeds = rig.feeds().stream()
                .map(feed -> feed.name().equals(name) ? flaw.apply(feed) : feed)
                .toList();
        return new FlawedCapture(source, new Rig(feeds, rig.frames(), rig.fps(), rig.background()), change);
    }

    static Picture times(Picture picture, Vec3 gain) {
        Picture changed = new Picture(picture.width(), picture.height());
        for (int at = 0; at < changed.rgb().length; at++) {
            changed.rgb()[at] =
                    (byte) Math.min(255, Math.round((picture.rgb()[at] & 0xff) * gain.get(at / picture.pixels())));
        }
        return changed;
    }

    @Override
    public Picture picture(Feed feed, int frame) {
        return change.of(
                feed.name(),
                frame,
                source.picture(source.rig().feed(feed.name()).orElseThrow(), frame));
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

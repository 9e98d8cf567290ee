package trigs.demo;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import trigs.api.Internal;
import trigs.camera.Camera;
import trigs.camera.Feed;
import trigs.camera.Pose;
import trigs.camera.Rig;
import trigs.capture.Capture;
import trigs.image.Image;
import trigs.image.Picture;
import trigs.math.Vec3;
import trigs.math.Workers;

/**
 * A ray-traced room with three moving toys, filmed at 30 fps by an arc of cameras. The cameras are named 0, 1, ...,
 * and the middle one is held out. Pictures are traced when first asked for.
 */
public final class DemoCapture implements Capture {
    private static final double FPS = 30;
    private static final double ARC_RADIANS = 1.5;
    private static final double[][] SUBPIXELS = {{0.375, 0.125}, {0.875, 0.375}, {0.625, 0.875}, {0.125, 0.625}};

    /** What a camera sees without the toys, so that a frame traces only the pixels that they may alter. */
    private record EmptyRoom(Image image, float[] points) {}

    private record PictureKey(Feed feed, int frame) {}

    private final Rig rig;
    private final Map<Feed, EmptyRoom> emptyRooms = new ConcurrentHashMap<>();
    private final Map<PictureKey, Picture> pictures = new ConcurrentHashMap<>();

    /** {@code cameras} counts the held-out one, and is at least 3. */
    public DemoCapture(int cameras, int width, int height, int frames) {
        List<Feed> feeds = new ArrayList<>();
        for (int i = 0; i < cameras; i++) {
            boolean heldOut = i == cameras / 2;
            double angle = ARC_RADIANS * (i / (cameras - 1.0) - 0.5);
            double elevation = heldOut ? 1.5 : 1.0 + 0.5 * (2 * i % 3);
            Vec3 eye = new Vec3(3.3 * Math.sin(angle), -3.3 * Math.cos(angle), elevation);
            Pose pose = Pose.lookingAt(eye, new Vec3(0, 0.2, 0.8), Playroom.UP);
            Camera camera = new Camera(width, height, width, width, width / 2.0, height / 2.0, pose);
            feeds.add(new Feed(Integer.toString(i), camera, heldOut, frames, 0));
        }
        rig = new Rig(feeds, frames, FPS, Vec3.ZERO);
    }

    @Override
    public Rig rig() {
        return rig;
    }

    @Override
    public Picture picture(Feed feed, int frame) {
        if (feed.heldOut()) {
            throw new IllegalArgumentException("Camera " + feed.name() + " is held out");
        }
        return pictures.computeIfAbsent(new PictureKey(feed, frame), key -> trace(feed, frame));
    }

    @Override
    public Frames truth(Feed feed) {
        return new Frames() {
            private int frame;

            @Override
            public Picture next() {
                return trace(feed, frame++);
            }

            @Override
            public void close() {}
        };
    }

    @Override
    public List<Points> points() {
        return List.of();
    }

    @Override
    public void close() {}

    /** Writes an ordinary capture folder, in the layout of Dynamic 3D Gaussians. */
    public void write(Path folder, Workers workers) throws IOException {
        CaptureWriter.write(rig, this::trace, folder, workers);
    }

    /** Refuses a folder in which {@link #write} would replace a file that trigs did not write. */
    @Internal
    public void checkFolder(Path folder) {
        CaptureWriter.check(rig, folder);
    }

    /** Whether {@link #write} has run to its end in a folder. */
    public static boolean isWritten(Path folder) {
        return Files.exists(folder.resolve(CaptureWriter.LAST_FILE));
    }

    private Picture trace(Feed feed, int frame) {
        Camera camera = feed.camera();
        EmptyRoom emptyRoom = emptyRooms.computeIfAbsent(feed, key -> emptyRoom(camera));
        Image image = new Image(
                camera.width(), camera.height(), emptyRoom.image().rgb().clone());
        Playroom room = Playroom.at(time(feed, frame));
        Vec3 eye = camera.pose().centre();
        // No surface is more than 8 m from a camera.
        double twoPixelsAtFarWall = 16 / camera.fx();
        for (int pixel = 0; pixel < image.pixels(); pixel++) {
            if (room.mayAlter(eye, Vec3.at(emptyRoom.points(), 3 * pixel), twoPixelsAtFarWall)) {
                shade(room, camera, eye, image, pixel);
            }
        }
        return image.toPicture();
    }

    private static EmptyRoom emptyRoom(Camera camera) {
        Playroom room = Playroom.withoutToys();
        Vec3 eye = camera.pose().centre();
        Image image = new Image(camera.width(), camera.height());
        float[] points = new float[3 * image.pixels()];
        for (int pixel = 0; pixel < image.pixels(); pixel++) {
            shade(room, camera, eye, image, pixel);
            room.trace(eye, ray(camera, eye, pixel, 0.5, 0.5)).point().store(points, 3 * pixel);
        }
        return new EmptyRoom(image, points);
    }

    private static void shade(Playroom room, Camera camera, Vec3 eye, Image image, int pixel) {
        Vec3 sum = Vec3.ZERO;
        for (double[] offset : SUBPIXELS) {
            sum = sum.plus(room.colour(eye, ray(camera, eye, pixel, offset[0], offset[1])));
        }
        for (int channel = 0; channel < 3; channel++) {
            image.rgb()[channel * image.pixels() + pixel] = (float) (sum.get(channel) / SUBPIXELS.length);
        }
    }

    private static Vec3 ray(Camera camera, Vec3 eye, int pixel, double right, double down) {
        int row = pixel / camera.width();
        return camera.unproject(pixel % camera.width() + right, row + down, 1)
                .minus(eye)
                .unit();
    }
}

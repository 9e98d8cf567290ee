package trigs.testing;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import trigs.camera.Camera;
import trigs.camera.Feed;
import trigs.camera.Pose;
import trigs.camera.Rig;
import trigs.capture.Capture;
import trigs.image.Image;
import trigs.image.Picture;
import trigs.math.Vec3;

/**
 * Two plain figures of two balls each that sway on the spot, in a round room with a ring of cameras. Stereo cannot match
 * them, and they are in every camera's median. One more camera, between the first two, is held out.
 */
public final class SwayingFigure implements Capture {
    private static final int FRAMES = 12;
    private static final int WIDTH = 96;
    private static final int HEIGHT = 64;
    private static final double ROOM_RADIUS = 3.2;

    private record Ball(Vec3 centre, double radius, Vec3 colour) {}

    private final Rig rig;
    private final Map<String, Picture> pictures = new ConcurrentHashMap<>();

    public SwayingFigure(int cameras) {
        List<Feed> feeds = new ArrayList<>();
        for (int i = 0; i <= cameras; i++) {
            double angle = 2 * Math.PI * (i < cameras ? i + 0.15 * (i % 3) : 0.55) / cameras;
            Vec3 eye = new Vec3(3 * Math.cos(angle), 3 * Math.sin(angle), 0.3 + 0.3 * (i % 2));
            Camera camera = new Camera(
                    WIDTH,
                    HEIGHT,
                    80,
                    80,
                    WIDTH / 2.0,
                    HEIGHT / 2.0,
                    Pose.lookingAt(eye, Vec3.ZERO, new Vec3(0, 0, 1)));
            feeds.add(new Feed("cam" + i, camera, i == cameras, FRAMES, 0));
        }
        rig = new Rig(feeds, FRAMES, 30, Vec3.ZERO);
    }

    private static List<Ball> balls(double time) {
        Vec3 sway = new Vec3(Math.cos(13 * time), Math.sin(13 * time), Math.sin(13 * time + 0.8)).times(0.12);
        return List.of(
                new Ball(new Vec3(0.5, 0.4, -0.2).plus(sway), 0.33, new Vec3(0.8, 0.15, 0.1)),
                new Ball(new Vec3(0.5, 0.4, 0.25).plus(sway), 0.2, new Vec3(0.1, 0.1, 0.1)),
                new Ball(new Vec3(-0.5, -0.4, -0.2).minus(sway), 0.33, new Vec3(0.1, 0.2, 0.8)),
                new Ball(new Vec3(-0.5, -0.4, 0.25).minus(sway), 0.2, new Vec3(0.1, 0.1, 0.1)));
    }

    /** The distance from a point to the figures; negative inside them. */
    public static double distance(Vec3 point, double time) {
        return balls(time).stream()
                .mapToDouble(ball -> point.minus(ball.centre).length() - ball.radius)
                .min()
                .orElseThrow();
    }

    private static Picture trace(Camera camera, List<Ball> balls) {
        Image image = new Image(WIDTH, HEIGHT);
        Vec3 eye = camera.pose().centre();
        for (int pixel = 0; pixel < image.pixels(); pixel++) {
            int row = pixel / WIDTH;
            Vec3 ray = camera.unproject(pixel % WIDTH + 0.5, row + 0.5, 1)
                    .minus(eye)
                    .unit();
            double along = -eye.dot(ray);
            double nearest = along + Math.sqrt(along * along + ROOM_RADIUS * ROOM_RADIUS - eye.dot(eye));
            Vec3 wall = eye.plus(ray.times(nearest));
            Vec3 colour = new Vec3(
                    0.55 + 0.06 * Math.sin(3 * wall.x() + wall.z()),
                    0.65 + 0.06 * Math.sin(4 * wall.y()),
                    0.5 + 0.06 * Math.sin(3 * wall.z()));
            for (Ball ball : balls) {
                Vec3 offset = ball.centre.minus(eye);
                double middle = offset.dot(ray);
                double depth = middle - Math.sqrt(middle * middle + ball.radius * ball.radius - offset.dot(offset));
                if (depth < nearest) {
                    nearest = depth;
                    colour = ball.colour;
                }
            }
            for (int channel = 0; channel < 3; channel++) {
                image.rgb()[channel * image.pixels() + pixel] = (float) colour.get(channel);
            }
        }
        return image.toPicture();
    }

    @Override
    public Rig rig() {
        return rig;
    }

    @Override
    public Picture picture(Feed feed, int frame) {
        if (feed.heldOut()) {
            throw new AssertionError("Training read a held-out camera");
        }
        return pictures.computeIfAbsent(feed.name() + " " + frame, key -> trace(feed.camera(), balls(frame / 30.0)));
    }

    @Override
    public Frames truth(Feed feed) {
        return new Frames() {
            private int frame;

            @Override
            public Picture next() {
                return trace(feed.camera(), balls(frame++ / 30.0));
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
}

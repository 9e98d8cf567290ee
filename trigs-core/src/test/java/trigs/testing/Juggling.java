package trigs.testing;

import java.util.Arrays;
import java.util.Comparator;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import trigs.camera.Camera;
import trigs.camera.Pose;
import trigs.features.LensCamera;
import trigs.image.Picture;
import trigs.math.Vec3;

/** Plain balls of several colours that fly about before a blank wall: outlines, and no features. World up is +z. */
public final class Juggling {
    private static final Vec3[] COLOURS = {
        new Vec3(200, 40, 30),
        new Vec3(30, 60, 200),
        new Vec3(40, 170, 60),
        new Vec3(20, 20, 20),
        new Vec3(240, 235, 225)
    };

    private static final int WIDTH = 256;
    private static final int HEIGHT = 192;

    private Juggling() {}

    /** A camera at an angle round the balls, in degrees. The focal length is a share of the width. */
    public static LensCamera camera(double degrees, double height, double focal) {
        double angle = Math.toRadians(degrees);
        Vec3 eye = new Vec3(3 * Math.sin(angle), -3 * Math.cos(angle), height);
        Vec3 target = new Vec3(0.3 * Math.cos(3 * angle), 0.3 * Math.sin(2 * angle), -0.2 * height);
        return LensCamera.of(new Camera(
                WIDTH,
                HEIGHT,
                focal * WIDTH,
                focal * WIDTH,
                WIDTH / 2.0,
                HEIGHT / 2.0,
                Pose.lookingAt(eye, target, TexturedRoom.UP)));
    }

    /** The frames of a camera whose first is taken at {@code start} seconds. */
    public static IntFunction<Picture> film(LensCamera camera, double fps, double start) {
        Vec3 eye = camera.pose().centre();
        Vec3[] rays = new Vec3[WIDTH * HEIGHT];
        for (int pixel = 0; pixel < rays.length; pixel++) {
            int row = pixel / WIDTH;
            rays[pixel] = camera.direction(pixel % WIDTH + 0.5, row + 0.5);
        }
        return frame -> {
            Picture picture = new Picture(WIDTH, HEIGHT);
            Arrays.fill(picture.rgb(), (byte) 130);
            IntStream.range(0, COLOURS.length)
                    .boxed()
                    .sorted(Comparator.comparingDouble(ball ->
                            -centre(ball, start + frame / fps).minus(eye).length()))
                    .forEach(ball -> paint(
                            picture, rays, centre(ball, start + frame / fps).minus(eye), ball, camera));
            return picture;
        };
    }

    private static Vec3 centre(int ball, double t) {
        return new Vec3(
                Math.sin((1.1 + 0.37 * ball) * t + 2 * ball),
                Math.cos((1.9 - 0.23 * ball) * t + 1.3 * ball),
                0.7 * Math.sin((2.7 - 0.31 * ball) * t + 0.2 * t * t + ball));
    }

    /** Edges are a pixel wide. */
    private static void paint(Picture picture, Vec3[] rays, Vec3 towards, int ball, LensCamera camera) {
        double angle = Math.asin((0.12 + 0.015 * ball) / towards.length());
        double near = Math.cos(1.5 * angle);
        Vec3 axis = towards.unit();
        for (int pixel = 0; pixel < rays.length; pixel++) {
            double cosine = rays[pixel].dot(axis);
            if (cosine > near) {
                double cover = Math.max(
                        0,
                        Math.min(
                                1,
                                0.5
                                        + (angle - Math.acos(Math.min(1, cosine)))
                                                * camera.pinhole().fx()));
                for (int channel = 0; channel < 3; channel++) {
                    int at = channel * rays.length + pixel;
                    picture.rgb()[at] = (byte)
                            Math.round((1 - cover) * (picture.rgb()[at] & 0xff) + cover * COLOURS[ball].get(channel));
                }
            }
        }
    }
}

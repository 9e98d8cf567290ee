package trigs.testing;

import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.function.IntFunction;
import trigs.camera.Camera;
import trigs.camera.Pose;
import trigs.features.LensCamera;
import trigs.image.Picture;
import trigs.math.Vec3;
import trigs.video.VideoWriter;

/** A grey room with blotches on everything, two still balls and two that fly about. World up is +z, in metres. */
public final class TexturedRoom {
    public static final Vec3 UP = new Vec3(0, 0, 1);

    private static final Vec3 HALF_SIZE = new Vec3(3.2, 3.2, 1.6);
    private static final double RADIUS = 0.5;
    private static final List<Vec3> STILL = List.of(new Vec3(-1.3, 1, -1.1), new Vec3(1.4, 1.6, 0.3));
    private static final int CELLS = 64;

    private final float[] noise = new float[CELLS * CELLS * CELLS];

    /** Rooms of different seeds have nothing in common but their shape. */
    public TexturedRoom(int seed) {
        Random random = new Random(seed);
        for (int i = 0; i < noise.length; i++) {
            noise[i] = random.nextFloat();
        }
    }

    /** Camera {@code number} of an arc with steps of 13 degrees. The focal length is a share of the longer side. */
    public static LensCamera camera(int number, int width, int height, double focal) {
        double angle = 0.23 * (number - 2);
        Vec3 eye = new Vec3(2.8 * Math.sin(angle), -2.8 * Math.cos(angle), 0.6 * (number % 3) - 0.3);
        Pose pose = Pose.lookingAt(eye, new Vec3(0.2 * (number % 2), 0, -0.2), UP);
        double pixels = focal * Math.max(width, height);
        return LensCamera.of(new Camera(width, height, pixels, pixels, width / 2.0, height / 2.0, pose));
    }

    /** The frames of a camera whose first is taken at {@code start} seconds. */
    public IntFunction<Picture> film(LensCamera camera, double fps, double start) {
        int width = camera.pinhole().width();
        int height = camera.pinhole().height();
        Vec3 eye = camera.pose().centre();
        Vec3[] rays = new Vec3[width * height];
        byte[] still = new byte[rays.length];
        for (int pixel = 0; pixel < rays.length; pixel++) {
            int row = pixel / width;
            rays[pixel] = camera.direction(pixel % width + 0.5, row + 0.5);
            still[pixel] = shade(eye, rays[pixel], List.of());
        }
        return frame -> {
            double t = start + frame / fps;
            List<Vec3> flying = List.of(
                    new Vec3(-0.6 + 0.3 * Math.sin(1.7 * t), -0.5, 0.5 * Math.sin(2.3 * t + t * t)),
                    new Vec3(0.6, -0.4 + 0.3 * Math.sin(1.1 * t), 0.5 * Math.cos(3.1 * t)));
            Picture picture = new Picture(width, height);
            for (int pixel = 0; pixel < rays.length; pixel++) {
                boolean hit = distance(eye, rays[pixel], flying.get(0)) < 99
                        || distance(eye, rays[pixel], flying.get(1)) < 99;
                byte value = hit ? shade(eye, rays[pixel], flying) : still[pixel];
                for (int channel = 0; channel < 3; channel++) {
                    picture.rgb()[channel * rays.length + pixel] = value;
                }
            }
            return picture;
        };
    }

    /** The room without the balls that fly about. */
    public Picture still(LensCamera camera) {
        Picture picture = new Picture(camera.pinhole().width(), camera.pinhole().height());
        Vec3 eye = camera.pose().centre();
        for (int pixel = 0; pixel < picture.pixels(); pixel++) {
            int row = pixel / picture.width();
            byte value = shade(eye, camera.direction(pixel % picture.width() + 0.5, row + 0.5), List.of());
            for (int channel = 0; channel < 3; channel++) {
                picture.rgb()[channel * picture.pixels() + pixel] = value;
            }
        }
        return picture;
    }

    public static void writeVideo(Path file, IntFunction<Picture> frames, int count, double fps) {
        Picture first = frames.apply(0);
        try (VideoWriter writer = new VideoWriter(file, first.width(), first.height(), fps)) {
            for (int frame = 0; frame < count; frame++) {
                writer.write(frames.apply(frame));
            }
            writer.finish();
        }
    }

    private byte shade(Vec3 eye, Vec3 ray, List<Vec3> flying) {
        double nearest = Double.POSITIVE_INFINITY;
        for (int axis = 0; axis < 3; axis++) {
            nearest = Math.min(
                    nearest, (Math.copySign(HALF_SIZE.get(axis), ray.get(axis)) - eye.get(axis)) / ray.get(axis));
        }
        Vec3 painted = eye.plus(ray.times(nearest)).times(5.5);
        for (int ball = 0; ball < STILL.size() + flying.size(); ball++) {
            Vec3 centre = ball < STILL.size() ? STILL.get(ball) : flying.get(ball - STILL.size());
            double distance = distance(eye, ray, centre);
            if (distance < nearest) {
                nearest = distance;
                painted = eye.plus(ray.times(distance)).minus(centre).times(12).plus(UP.times(15 * ball));
            }
        }
        return (byte) (20 + 150 * noise(painted) + 70 * noise(painted.times(0.37)));
    }

    private static double distance(Vec3 eye, Vec3 ray, Vec3 centre) {
        double along = centre.minus(eye).dot(ray);
        double inside = RADIUS * RADIUS - centre.minus(eye).dot(centre.minus(eye)) + along * along;
        return inside > 0 && along > 0 ? along - Math.sqrt(inside) : Double.POSITIVE_INFINITY;
    }

    /** Random values on a grid, interpolated linearly. */
    private double noise(Vec3 p) {
        double sum = 0;
        for (int corner = 0; corner < 8; corner++) {
            double weight = 1;
            int index = 0;
            for (int axis = 0; axis < 3; axis++) {
                int cell = (int) Math.floor(p.get(axis)) + (corner >> axis & 1);
                weight *= 1 - Math.abs(p.get(axis) - cell);
                index = index * CELLS + (cell & (CELLS - 1));
            }
            sum += weight * noise[index];
        }
        return sum;
    }
}

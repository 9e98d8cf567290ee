package trigs.testing;

import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.function.IntFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import trigs.camera.Pose;
import trigs.features.LensCamera;
import trigs.image.Picture;
import trigs.math.Mat3;
import trigs.math.Vec3;

/** The page of a PDF that trigs wrote, as a card that cameras film. Its x runs right and its y down, from its middle. */
public final class PrintedBoard {
    private static final double METRES_PER_POINT = 0.0254 / 72;
    private static final int DOTS = 1200;
    private static final int SAMPLES = 3;

    private final double width;
    private final double height;
    private final boolean[] ink = new boolean[DOTS * DOTS];

    public PrintedBoard(byte[] pdf) {
        String text = new String(pdf, StandardCharsets.US_ASCII);
        Matcher page = Pattern.compile("MediaBox \\[0 0 (\\S+) (\\S+)]").matcher(text);
        page.find();
        double across = Double.parseDouble(page.group(1));
        double down = Double.parseDouble(page.group(2));
        width = across * METRES_PER_POINT;
        height = down * METRES_PER_POINT;
        text.lines().filter(line -> line.endsWith(" re")).forEach(line -> {
            double[] r = Arrays.stream(line.split(" "), 0, 4)
                    .mapToDouble(Double::parseDouble)
                    .toArray();
            for (long y = Math.round((1 - (r[1] + r[3]) / down) * DOTS);
                    y < Math.round((1 - r[1] / down) * DOTS);
                    y++) {
                Arrays.fill(
                        ink,
                        (int) (y * DOTS + Math.round(r[0] / across * DOTS)),
                        (int) (y * DOTS + Math.round((r[0] + r[2]) / across * DOTS)),
                        true);
            }
        });
    }

    /** Where a hand holds the board at a time: about the middle of a {@link TexturedRoom}, facing its cameras. */
    public static Pose waved(double t) {
        Mat3 facing = new Mat3(new Vec3(1, 0, 0), new Vec3(0, 0, 1), new Vec3(0, -1, 0));
        return new Pose(
                Mat3.ofRotationVector(
                                new Vec3(0.5 * Math.sin(2.3 * t), 0.3 * Math.sin(1.3 * t), 0.5 * Math.cos(1.7 * t)))
                        .times(facing),
                new Vec3(
                        0.5 * Math.sin(1.9 * t + 0.2 * t * t),
                        -0.6 + 0.3 * Math.cos(1.1 * t),
                        0.25 * Math.sin(2.9 * t)));
    }

    /** The frames of a camera in a room, before which the board is {@link #waved}. */
    public IntFunction<Picture> film(TexturedRoom room, LensCamera camera, double fps, double start) {
        Picture backdrop = room.still(camera);
        return frame -> over(backdrop, camera, waved(start + frame / fps));
    }

    /** @param pose takes a point of the board to the world. The page shows through, mirrored, from behind. */
    public Picture over(Picture backdrop, LensCamera camera, Pose pose) {
        Picture picture =
                new Picture(backdrop.width(), backdrop.height(), backdrop.rgb().clone(), null);
        Vec3 eye = pose.toWorld(camera.pose().centre());
        Mat3 toBoard =
                pose.rotation().transposed().times(camera.pose().rotation().transposed());
        for (int y = 0; y < picture.height(); y++) {
            for (int x = 0; x < picture.width(); x++) {
                if (shade(eye, toBoard.times(camera.ray(x + 0.5, y + 0.5)), -1) >= 0) {
                    int sum = 0;
                    for (int n = 0; n < SAMPLES * SAMPLES; n++) {
                        int row = n / SAMPLES;
                        Vec3 ray = camera.ray(x + (n % SAMPLES + 0.5) / SAMPLES, y + (row + 0.5) / SAMPLES);
                        sum += shade(eye, toBoard.times(ray), backdrop.get(1, x, y));
                    }
                    for (int channel = 0; channel < 3; channel++) {
                        picture.rgb()[channel * picture.pixels() + y * picture.width() + x] =
                                (byte) (sum / (SAMPLES * SAMPLES));
                    }
                }
            }
        }
        return picture;
    }

    private int shade(Vec3 eye, Vec3 ray, int beside) {
        double along = -eye.z() / ray.z();
        double u = (eye.x() + along * ray.x()) / width + 0.5;
        double v = (eye.y() + along * ray.y()) / height + 0.5;
        if (!(along > 0 && u >= 0 && u < 1 && v >= 0 && v < 1)) {
            return beside;
        }
        return ink[(int) (v * DOTS) * DOTS + (int) (u * DOTS)] ? 25 : 225;
    }
}

package trigs.capture.formats;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;
import trigs.api.Internal;
import trigs.camera.Pose;
import trigs.capture.calibration.CalibrationEntry;
import trigs.capture.calibration.Distortion;
import trigs.capture.calibration.Extrinsics;
import trigs.capture.calibration.Intrinsics;
import trigs.capture.files.Names;
import trigs.io.Heap;
import trigs.io.InputException;
import trigs.io.TextFiles;

/** One entry of a transforms.json, as nerfstudio, instant-ngp and D-NeRF write them. */
@Internal
public record TransformsFrame(CalibrationEntry entry, JsonNode own, JsonNode top) {
    private static final Set<String> PERSPECTIVE =
            Set.of("OPENCV", "PINHOLE", "SIMPLE_PINHOLE", "SIMPLE_RADIAL", "RADIAL", "FULL_OPENCV", "PERSPECTIVE");

    /** A low estimate of the objects that a reader makes for each frame, beside the JSON tree. */
    private static final int BYTES_PER_FRAME = 1024;

    public static List<TransformsFrame> readAll(Path file) {
        JsonNode top = TextFiles.readJson(file);
        if (!top.path("frames").isArray() || top.path("frames").isEmpty()) {
            throw new InputException(file, "lists no \"frames\". Each needs a file_path and a transform_matrix.");
        }
        Heap.requireRoomFor(file, top.path("frames").size(), BYTES_PER_FRAME);
        List<TransformsFrame> frames = new ArrayList<>();
        for (JsonNode own : top.path("frames")) {
            String path = own.path("file_path").asText("");
            if (path.isBlank()) {
                throw new InputException(file, "frame " + frames.size() + " has no file_path. Give every frame one.");
            }
            frames.add(new TransformsFrame(new CalibrationEntry(file, "frame " + path), own, top));
        }
        return frames;
    }

    /** Whether a file is empty, or has an empty list of frames. */
    static boolean listsNone(Path file) {
        JsonNode top = TextFiles.readJson(file);
        return top.isEmpty()
                || (top.path("frames").isArray() && top.path("frames").isEmpty());
    }

    /** The picture's path, with forward slashes and no leading "./". */
    public String filePath() {
        return Names.portable(own.path("file_path").asText());
    }

    public OptionalDouble time() {
        if (!own.hasNonNull("time")) {
            return OptionalDouble.empty();
        }
        double time = entry.number(own.path("time"), "time");
        if (!Double.isFinite(time)) {
            throw entry.fault("has the time " + time + ". Give it in seconds.");
        }
        return OptionalDouble.of(time);
    }

    /** The matrix is camera to world, with axes right, up and back. */
    public Pose pose() {
        double[] m = entry.numbers(own.path("transform_matrix"), "transform_matrix", 16, 12);
        if (m.length == 16 && Math.abs(m[12]) + Math.abs(m[13]) + Math.abs(m[14]) > 1e-4) {
            throw entry.fault("has a transform_matrix whose last row is not 0 0 0 1. Write the matrix by rows.");
        }
        return Extrinsics.ofAxes(
                entry,
                Extrinsics.column(m, 4, 0),
                Extrinsics.column(m, 4, 1).times(-1),
                Extrinsics.column(m, 4, 2).times(-1),
                Extrinsics.column(m, 4, 3));
    }

    public boolean statesSize() {
        return has("w") && has("h");
    }

    boolean statesCentre() {
        return has("cx") && has("cy");
    }

    /** The picture's size is used if the file states no w and h. */
    public Intrinsics intrinsics(int pictureWidth, int pictureHeight) {
        double width = number("w", pictureWidth);
        double height = number("h", pictureHeight);
        double fx = focal("fl_x", "camera_angle_x", width)
                .or(() -> focal("fl_y", "camera_angle_y", height))
                .orElseThrow(() -> entry.fault("has no focal length. Add fl_x or camera_angle_x."));
        double fy = focal("fl_y", "camera_angle_y", height).orElse(fx);
        return Intrinsics.checked(
                entry,
                width,
                height,
                new double[] {fx, fy, number("cx", width / 2), number("cy", height / 2)},
                distortion());
    }

    private Optional<Double> focal(String lengthKey, String angleKey, double side) {
        // A frame's own focal length or angle wins over either key at the top of the file.
        for (JsonNode level : List.of(own, top)) {
            if (level.hasNonNull(lengthKey)) {
                return Optional.of(entry.number(level.path(lengthKey), lengthKey));
            }
            if (level.hasNonNull(angleKey)) {
                double angle = entry.number(level.path(angleKey), angleKey);
                if (!(angle > 0 && angle < Math.PI)) {
                    throw entry.fault("has " + angleKey + " = " + angle + ". Give the field of view in radians.");
                }
                return Optional.of(side / 2 / Math.tan(angle / 2));
            }
        }
        return Optional.empty();
    }

    private Distortion distortion() {
        String model = value("camera_model").asText("OPENCV").toUpperCase(Locale.ROOT);
        if (model.equals("OPENCV_FISHEYE") || value("is_fisheye").asBoolean()) {
            return Distortion.equidistant(numbers("k1", "k2", "k3", "k4"));
        }
        if (!model.isEmpty() && !PERSPECTIVE.contains(model)) {
            throw entry.fault("has the lens model " + model
                    + ", which is not supported. Convert the pictures to OPENCV or OPENCV_FISHEYE.");
        }
        if (number("k4", 0) != 0 && !has("k5") && !model.equals("FULL_OPENCV")) {
            throw entry.fault(
                    "has k4, which tools read in different ways. Set camera_model to OPENCV_FISHEYE or FULL_OPENCV, whichever was calibrated.");
        }
        return Distortion.radialTangential(numbers("k1", "k2", "p1", "p2", "k3", "k4", "k5", "k6"));
    }

    private double[] numbers(String... keys) {
        return Arrays.stream(keys).mapToDouble(key -> number(key, 0)).toArray();
    }

    private double number(String key, double fallback) {
        return has(key) ? entry.number(value(key), key) : fallback;
    }

    private boolean has(String key) {
        return own.hasNonNull(key) || top.hasNonNull(key);
    }

    private JsonNode value(String key) {
        return own.hasNonNull(key) ? own.path(key) : top.path(key);
    }
}

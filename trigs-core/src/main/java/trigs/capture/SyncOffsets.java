package trigs.capture;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import trigs.capture.calibration.CalibratedCamera;
import trigs.capture.calibration.CalibrationEntry;
import trigs.capture.files.ByCamera;
import trigs.capture.files.Names;
import trigs.capture.formats.CaptureFolder;
import trigs.io.InputException;
import trigs.io.Reporter;
import trigs.io.TextFiles;

/** sync.json, in any layout: an offset in seconds for each camera, where true time = n / fps - offset. */
final class SyncOffsets {
    /** Offsets are fractions of a frame or a few frames. More than this is likely in another unit. */
    private static final double LARGE_SECONDS = 1;

    private SyncOffsets() {}

    /** The sync.json beside the calibration, or else in the nearest folder above it within the capture. */
    static Optional<Path> find(CaptureFolder folder, Path calibration) {
        Stream<Path> upwards =
                Stream.iterate(calibration, path -> path != null && path.startsWith(folder.root()), Path::getParent);
        return Stream.of(
                        Stream.of(calibration, calibration.resolveSibling(""))
                                .limit(calibration.toFile().isFile() ? 2 : 1),
                        upwards,
                        Stream.of(folder.root()))
                .flatMap(places -> places)
                .flatMap(place -> folder.folders().find(place, "sync.json").stream())
                .findFirst();
    }

    /** The cameras with their starts moved by the file's offsets. */
    static List<CalibratedCamera> apply(Path file, List<CalibratedCamera> cameras, Reporter reporter) {
        ByCamera<JsonNode> offsets = new ByCamera<>(read(file));
        List<String> lacking = new ArrayList<>();
        List<CalibratedCamera> moved = new ArrayList<>();
        for (CalibratedCamera camera : cameras) {
            Optional<JsonNode> offset = offsets.claim(camera.name());
            if (offset.isEmpty()) {
                lacking.add(camera.name());
            }
            double seconds = offset.map(value -> seconds(file, camera.name(), value, reporter))
                    .orElse(0.0);
            moved.add(camera.withStart(camera.start() - seconds));
        }
        if (!lacking.isEmpty()) {
            reporter.warn(file + ": no offset for camera " + Names.list(lacking) + "; taking 0.");
        }
        return moved;
    }

    private static Map<String, JsonNode> read(Path file) {
        JsonNode root = TextFiles.readJson(file);
        if (!root.isObject() && !root.isMissingNode()) {
            throw new InputException(file, "must map each camera to seconds, as in {\"0007\": 0.004}.");
        }
        Map<String, JsonNode> offsets = new LinkedHashMap<>();
        root.properties().forEach(entry -> offsets.put(Names.withoutExtension(entry.getKey()), entry.getValue()));
        return offsets;
    }

    private static double seconds(Path file, String camera, JsonNode value, Reporter reporter) {
        CalibrationEntry entry = CalibrationEntry.camera(file, camera);
        double offset = entry.number(value, "its offset");
        if (!Double.isFinite(offset)) {
            throw entry.fault("has the offset " + offset + ". Give it in seconds.");
        }
        if (Math.abs(offset) > LARGE_SECONDS) {
            reporter.warn(file + ": camera " + camera + " is offset by " + offset + " seconds. Check the unit.");
        }
        return offset;
    }
}

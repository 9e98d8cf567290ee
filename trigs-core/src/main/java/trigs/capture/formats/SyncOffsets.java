package trigs.capture.formats;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import trigs.capture.calibration.CalibrationEntry;
import trigs.capture.files.ByCamera;
import trigs.io.InputException;
import trigs.io.Reporter;
import trigs.io.TextFiles;

/** SelfCap's sync.json: seconds for each camera, where true time = n / fps - offset. */
final class SyncOffsets {
    /** Offsets are fractions of a frame or a few frames. More than this is likely in another unit. */
    private static final double LARGE_SECONDS = 1;

    private final @Nullable Path file;
    private final ByCamera<JsonNode> offsets;
    private final Reporter reporter;

    SyncOffsets(@Nullable Path file, Reporter reporter) {
        this.file = file;
        this.reporter = reporter;
        Map<String, JsonNode> entries = new LinkedHashMap<>();
        if (file != null) {
            JsonNode root = TextFiles.readJson(file);
            if (!root.isObject()) {
                throw new InputException(file, "must map each camera to seconds, as in {\"0007\": 0.004}.");
            }
            root.properties().forEach(node -> entries.put(node.getKey(), node.getValue()));
        }
        offsets = new ByCamera<>(entries);
    }

    /** The true time of a camera's frame 0. */
    double start(String camera) {
        if (file == null) {
            return 0;
        }
        Optional<JsonNode> node = offsets.claim(camera);
        if (node.isEmpty()) {
            reporter.warn(file + ": no offset for camera " + camera + "; taking 0.");
            return 0;
        }
        CalibrationEntry entry = CalibrationEntry.camera(file, camera);
        double offset = entry.number(node.get(), "its offset");
        if (!Double.isFinite(offset)) {
            throw entry.fault("has the offset " + offset + ". Give it in seconds.");
        }
        if (Math.abs(offset) > LARGE_SECONDS) {
            reporter.warn(file + ": camera " + camera + " is offset by " + offset + " seconds. Check the unit.");
        }
        return 0 - offset;
    }
}

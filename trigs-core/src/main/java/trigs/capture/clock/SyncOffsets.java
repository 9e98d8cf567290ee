package trigs.capture.clock;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import trigs.api.Internal;
import trigs.capture.ReaderOptions;
import trigs.capture.calibration.CalibratedCamera;
import trigs.capture.calibration.CalibrationEntry;
import trigs.capture.files.CaptureFolder;
import trigs.capture.files.Folders;
import trigs.capture.files.NamePairing;
import trigs.capture.files.Names;
import trigs.capture.formats.OpenCvReader;
import trigs.capture.formats.Recording;
import trigs.io.InputException;
import trigs.io.Reporter;
import trigs.io.TextFiles;

/** Reads sync.json, which gives each camera an offset in seconds: true time = n / fps - offset. */
@Internal
public final class SyncOffsets {

    private SyncOffsets() {}

    /** The file of offsets that applies to a capture, if there is one. */
    public static Optional<Path> find(
            Recording recording, Path calibration, ReaderOptions options, CaptureFolder folder) {
        Optional<String> named = options.get(ReaderOptions.Key.SYNC);
        boolean ignored = named.map("none"::equalsIgnoreCase)
                .orElse(recording.instants() > 0
                        || (!options.rules().syncsEveryFormat() && !OpenCvReader.isOwn(recording)));
        if (ignored) {
            return Optional.empty();
        }
        return named.isEmpty()
                ? find(folder, calibration)
                : Optional.of(folder.find(Names.portable(named.get()))
                        .orElseThrow(() -> new InputException(
                                folder.root(),
                                "has no '" + named.get()
                                        + "', which 'sync' names. Correct the path, or write 'sync: none'.")));
    }

    /** The sync.json beside the calibration, or else in the nearest folder above it within the capture. */
    private static Optional<Path> find(CaptureFolder folder, Path calibration) {
        Path beside = Files.isDirectory(calibration) ? calibration : Folders.parent(calibration);
        Stream<Path> above =
                Stream.iterate(beside, path -> path != null && path.startsWith(folder.root()), Path::getParent);
        return Stream.of(Stream.of(beside), above, Stream.of(folder.root()))
                .flatMap(places -> places)
                .flatMap(place -> folder.folders().find(place, "sync.json").stream())
                .findFirst();
    }

    /** The cameras with their starts moved by the file's offsets. */
    public static List<CalibratedCamera> apply(Path file, List<CalibratedCamera> cameras, Reporter reporter) {
        Map<String, JsonNode> offsets = read(file);
        List<String> names = cameras.stream().map(CalibratedCamera::name).toList();
        NamePairing pairing = NamePairing.of(names, offsets.keySet());
        if (!pairing.exact()) {
            reporter.note(file + ": names its cameras differently. Pairing " + pairing.describe() + ".");
        }
        List<String> lacking = names.stream()
                .filter(name -> !pairing.pairs().containsKey(name))
                .toList();
        if (!lacking.isEmpty()) {
            reporter.warn(file + ": no offset for camera " + Names.list(lacking) + "; taking 0.");
        }
        return cameras.stream()
                .map(camera -> Optional.ofNullable(offsets.get(pairing.pairs().get(camera.name())))
                        .map(offset -> camera.withStart(camera.start() - seconds(file, camera.name(), offset)))
                        .orElse(camera))
                .toList();
    }

    private static Map<String, JsonNode> read(Path file) {
        JsonNode root = TextFiles.readJson(file);
        if (!root.isObject() && !root.isMissingNode()) {
            throw new InputException(
                    file,
                    "must map each camera to seconds, as in {\"0007\": 0.004}. If it is another program's file, write 'sync: none' in a scene file.");
        }
        Map<String, JsonNode> offsets = new LinkedHashMap<>();
        root.properties().forEach(entry -> offsets.put(Names.withoutExtension(entry.getKey()), entry.getValue()));
        return offsets;
    }

    private static double seconds(Path file, String camera, JsonNode value) {
        CalibrationEntry entry = CalibrationEntry.camera(file, camera);
        double offset = entry.number(value, "its offset");
        if (!ClockLimits.isTime(offset)) {
            throw entry.fault("has the offset " + offset + ". Give it in seconds.");
        }
        return offset;
    }
}

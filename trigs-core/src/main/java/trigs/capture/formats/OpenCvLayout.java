package trigs.capture.formats;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import trigs.camera.Pose;
import trigs.capture.calibration.CalibratedCamera;
import trigs.capture.calibration.CalibrationEntry;
import trigs.capture.calibration.Distortion;
import trigs.capture.calibration.Extrinsics;
import trigs.capture.calibration.Intrinsics;
import trigs.capture.files.ByCamera;
import trigs.capture.files.Folders;
import trigs.capture.files.FrameSource;
import trigs.capture.files.Names;
import trigs.io.InputException;
import trigs.io.Reporter;
import trigs.io.TextFiles;
import trigs.io.YamlFiles;
import trigs.math.Mat3;

/** SelfCap, EasyVolcap and EasyMocap: intri.yml and extri.yml as OpenCV's FileStorage writes them. */
public final class OpenCvLayout implements LayoutReader {
    public static final String SELFCAP = "selfcap";
    private static final double SELFCAP_FPS = 60;

    @Override
    public List<String> names() {
        return List.of(SELFCAP, "easyvolcap", "easymocap");
    }

    @Override
    public String expectedFiles() {
        return "videos/0000.mp4, ... with intri.yml and extri.yml, in optimized/ or a sibling NAME-calib/optimized/ (SelfCap, EasyVolcap)";
    }

    @Override
    public List<Path> find(CaptureFolder folder) {
        // A capture that is a symbolic link may have its sibling beside the link or beside the target.
        List<Path> siblings = Stream.of(folder.root(), realPath(folder.root()))
                .map(capture -> siblings(capture).filter(this::accepts).toList())
                .filter(found -> !found.isEmpty())
                .findFirst()
                .orElse(List.of());
        return Stream.of(folder.findAll(List.of("optimized")), siblings, List.of(folder.root()))
                .flatMap(List::stream)
                .filter(this::accepts)
                .toList();
    }

    private static Path realPath(Path folder) {
        try {
            return folder.toRealPath();
        } catch (IOException fault) {
            throw InputException.unreadable(folder, fault);
        }
    }

    private static Stream<Path> siblings(Path capture) {
        Path sibling = capture.resolveSibling(Names.of(capture).replaceFirst("-release$", "") + "-calib");
        return Stream.of(sibling.resolve("optimized"), sibling);
    }

    @Override
    public boolean accepts(Path calibration) {
        return new Folders()
                .find(folderOf(calibration), "intri.yml", "extri.yml")
                .isPresent();
    }

    @Override
    public boolean appliesExif() {
        return true;
    }

    @Override
    public Recording read(CaptureFolder folder, Path calibration, Reporter reporter) {
        Path directory = folderOf(calibration);
        FileStorage intri = FileStorage.read(
                folder.folders().find(directory, "intri.yml").orElse(directory.resolve("intri.yml")), "K_");
        FileStorage extri = FileStorage.read(
                folder.folders().find(directory, "extri.yml").orElse(directory.resolve("extri.yml")), "T_");
        ByCamera<FrameSource> sequences = new ByCamera<>(folder.sequences());
        ByCamera<String> posed = new ByCamera<>(extri.keys);
        List<CalibratedCamera> cameras = new ArrayList<>();
        for (String key : intri.keys.keySet()) {
            Optional<String> poseKey = posed.claim(key);
            if (poseKey.isEmpty()) {
                reporter.warn(extri.file + ": no pose for camera " + key + ", which is left out.");
                continue;
            }
            String name = sequences.spelling(key).orElse(key);
            FrameSource footage = sequences
                    .claim(key)
                    .or(() -> folder.photo(key).map(FrameSource.Stills::photo))
                    .orElse(null);
            cameras.add(new CalibratedCamera(
                    name, () -> intri.intrinsics(key), () -> extri.pose(poseKey.get()), footage, List.of(), 0, false));
        }
        if (!posed.unclaimed().isEmpty()) {
            reporter.warn(intri.file + ": no intrinsics for camera " + Names.list(posed.unclaimed()) + ", left out.");
        }
        sequences.warnOfUnclaimed(directory, reporter);
        cameras.sort(Comparator.comparing(CalibratedCamera::name, Names.NATURAL));
        boolean selfCap = Names.of(directory).equalsIgnoreCase("optimized")
                || Names.of(directory).endsWith("-calib");
        return new Recording(selfCap ? SELFCAP : "easyvolcap", cameras, selfCap ? SELFCAP_FPS : 0, 0, null);
    }

    private static Path folderOf(Path calibration) {
        return Names.of(calibration).matches("(?i)(in|ex)tri\\.yml") ? Folders.parent(calibration) : calibration;
    }

    /** One of the two files. {@code cameras} maps the suffixes of its keys to themselves. */
    private record FileStorage(Path file, JsonNode entries, Map<String, String> keys) {
        static FileStorage read(Path file, String prefix) {
            // The first line is not valid YAML. Blanking it keeps the line numbers.
            JsonNode entries = YamlFiles.parse(TextFiles.read(file).replaceFirst("\\A(\\s*)%YAML.*", "$1"), file);
            Map<String, String> keyed = new LinkedHashMap<>();
            entries.properties().stream()
                    .map(Map.Entry::getKey)
                    .filter(key -> key.startsWith(prefix))
                    .map(key -> key.substring(prefix.length()))
                    .forEach(name -> keyed.put(name, name));
            ByCamera<String> present = new ByCamera<>(keyed);
            Map<String, String> listed = new LinkedHashMap<>();
            for (JsonNode name : entries.path("names")) {
                String key = present.spelling(name.asText()).orElse(name.asText());
                listed.put(key, key);
            }
            if (keyed.isEmpty()) {
                throw new InputException(file, "has no " + prefix + "<camera> entry. Export the calibration again.");
            }
            return new FileStorage(file, entries, listed.isEmpty() ? keyed : listed);
        }

        Intrinsics intrinsics(String name) {
            CalibrationEntry entry = CalibrationEntry.camera(file, name);
            double[] k = matrix(entry, "K_" + name, 9);
            if (Math.abs(k[6]) + Math.abs(k[7]) > 1e-6 || Math.abs(k[1]) > 1e-3 * Math.abs(k[0])) {
                throw entry.fault(
                        "has a K that is skewed or written by columns. It must read fx 0 cx, 0 fy cy, 0 0 1.");
            }
            String key = entries.has("D_" + name) ? "D_" + name : "dist_" + name;
            double[] d = entries.has(key) ? matrix(entry, key, 4, 5, 8, 12, 14) : new double[0];
            if (Arrays.stream(d).skip(8).anyMatch(value -> value != 0)) {
                throw entry.fault(
                        "has OpenCV's thin-prism or tilted lens model, which is not supported. Calibrate with at most 8 coefficients.");
            }
            // OpenCV puts the first pixel's centre at 0.
            return Intrinsics.checked(
                    entry,
                    side(entry, "W_" + name),
                    side(entry, "H_" + name),
                    new double[] {k[0], k[4], k[2] + 0.5, k[5] + 0.5},
                    Distortion.radialTangential(d));
        }

        Pose pose(String name) {
            CalibrationEntry entry = CalibrationEntry.camera(file, name);
            double[] r = entries.has("R_" + name) || !entries.has("Rot_" + name)
                    ? matrix(entry, "R_" + name, 3, 9)
                    : matrix(entry, "Rot_" + name, 9);
            Mat3 rotation =
                    r.length == 3 ? Mat3.ofRotationVector(Extrinsics.column(r, 1, 0)) : Extrinsics.leftBlock(r, 3);
            return Extrinsics.worldToCamera(entry, rotation, Extrinsics.column(matrix(entry, "T_" + name, 3), 1, 0));
        }

        /** EasyVolcap writes -1 for a size that it does not know. */
        private double side(CalibrationEntry entry, String key) {
            return entries.has(key) ? Math.max(0, entry.number(entries.path(key), key)) : 0;
        }

        private double[] matrix(CalibrationEntry entry, String key, int... lengths) {
            JsonNode node = entries.path(key);
            return entry.numbers(node.isArray() ? node : node.path("data"), key, lengths);
        }
    }
}

package trigs.capture.formats;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import trigs.api.Internal;
import trigs.camera.Pose;
import trigs.capture.calibration.CalibratedCamera;
import trigs.capture.calibration.CalibrationEntry;
import trigs.capture.calibration.Extrinsics;
import trigs.capture.calibration.Intrinsics;
import trigs.capture.files.CaptureFolder;
import trigs.capture.files.Folders;
import trigs.capture.files.NamePairing;
import trigs.capture.files.Names;
import trigs.io.InputException;
import trigs.io.Limit;
import trigs.io.TextFiles;
import trigs.io.YamlFiles;

/** Reads the intri.yml and extri.yml of SelfCap, EasyVolcap and EasyMocap, which OpenCV's FileStorage writes. */
@Internal
public final class OpenCvReader implements FormatReader {
    public static final String SELFCAP = "selfcap";
    private static final double SELFCAP_FPS = 60;

    /** Whether a recording was read from intri.yml and extri.yml. */
    public static boolean isOwn(Recording recording) {
        return new OpenCvReader().names().contains(recording.format());
    }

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
        // If the capture is a symbolic link, NAME-calib may lie beside the link or beside the link's target.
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

    /** The places where NAME-calib may lie. Unpacking may have nested either archive's folder in another of the same name. */
    private static Stream<Path> siblings(Path capture) {
        String name = Names.of(capture).replaceFirst("-release$", "") + "-calib";
        Path outer = Folders.parent(capture);
        return (Names.of(outer).equals(Names.of(capture)) ? Stream.of(capture, outer) : Stream.of(capture))
                .map(folder -> folder.resolveSibling(name))
                .flatMap(sibling -> Stream.of(sibling, sibling.resolve(name)))
                .flatMap(sibling -> Stream.of(sibling.resolve("optimized"), sibling));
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
    public Recording read(Path calibration, ReaderContext context) {
        Path directory = folderOf(calibration);
        FileStorage intri = FileStorage.read(directory, "intri.yml", "K_", context);
        FileStorage extri = FileStorage.read(directory, "extri.yml", "T_", context);
        Map<String, String> posed =
                NamePairing.of(intri.keys.keySet(), extri.keys.keySet()).pairs();
        List<CalibratedCamera> views = new ArrayList<>();
        intri.keys.forEach((name, key) -> {
            String poseKey = extri.keys.get(posed.get(name));
            if (poseKey == null) {
                context.reporter().warn(extri.file + ": no pose for camera " + name + ", which is left out.");
            } else {
                views.add(new CalibratedCamera(name, () -> intri.intrinsics(key), () -> extri.pose(poseKey)));
            }
        });
        List<String> unused = extri.keys.keySet().stream()
                .filter(name -> !posed.containsValue(name))
                .toList();
        if (!unused.isEmpty()) {
            context.reporter().warn(intri.file + ": no intrinsics for camera " + Names.list(unused) + ", left out.");
        }
        List<CalibratedCamera> cameras = new CameraPairing(directory, context)
                .pair(views).stream()
                        .sorted(Comparator.comparing(CalibratedCamera::name, Names.NATURAL))
                        .toList();
        boolean selfCap = Names.of(directory).equalsIgnoreCase("optimized")
                || Names.of(directory).endsWith("-calib");
        // EasyVolcap copies COLMAP's intrinsics unchanged.
        boolean fromColmap = (intri.isEasyVolcaps() || extri.isEasyVolcaps())
                && context.options().rules().knowsWriters();
        return new Recording(
                selfCap ? SELFCAP : "easyvolcap",
                cameras,
                selfCap ? SELFCAP_FPS : 0,
                0,
                null,
                fromColmap ? Recording.COLMAP_PIXEL : Recording.OPENCV_PIXEL);
    }

    private static Path folderOf(Path calibration) {
        return Names.of(calibration).matches("(?i)(in|ex)tri\\.yml") ? Folders.parent(calibration) : calibration;
    }

    /** The content of intri.yml or extri.yml. {@code keys} maps each camera's name to the suffix of its keys. */
    private record FileStorage(Path file, JsonNode entries, Map<String, String> keys) {
        static FileStorage read(Path directory, String fileName, String prefix, ReaderContext context) {
            Path file = context.folder().folders().find(directory, fileName).orElse(directory.resolve(fileName));
            // OpenCV's first line, %YAML:1.0, is not valid YAML. It is blanked, not removed, to keep the line numbers.
            JsonNode entries =
                    YamlFiles.parse(TextFiles.read(file, Limit.YAML_FILE).replaceFirst("\\A(\\s*)%YAML.*", "$1"), file);
            List<String> suffixes = entries.properties().stream()
                    .map(Map.Entry::getKey)
                    .filter(key -> key.startsWith(prefix))
                    .map(key -> key.substring(prefix.length()))
                    .toList();
            if (suffixes.isEmpty()) {
                throw new InputException(file, "has no " + prefix + "<camera> entry. Export the calibration again.");
            }
            List<String> names =
                    entries.path("names").valueStream().map(JsonNode::asText).toList();
            return new FileStorage(file, entries, keys(names.isEmpty() ? suffixes : names, suffixes));
        }

        /** Pairs names with key suffixes. A suffix may be spelt differently, as K_1 for cam01, or be the name's index from 0 or 1. */
        private static Map<String, String> keys(List<String> names, List<String> suffixes) {
            NamePairing pairing = NamePairing.of(names, suffixes);
            int from = suffixes.contains("0") ? 0 : 1;
            boolean counted = pairing.pairs().isEmpty()
                    && suffixes.equals(IntStream.range(from, from + names.size())
                            .mapToObj(String::valueOf)
                            .toList());
            Map<String, String> keys = new LinkedHashMap<>();
            for (int i = 0; i < names.size(); i++) {
                String key = counted ? suffixes.get(i) : pairing.pairs().getOrDefault(names.get(i), names.get(i));
                keys.put(pairing.exact() && !counted ? key : names.get(i), key);
            }
            return keys;
        }

        boolean isEasyVolcaps() {
            return entries.properties().stream()
                    .anyMatch(entry -> entry.getKey().matches("(ccm|bounds)_.+"));
        }

        Intrinsics intrinsics(String name) {
            CalibrationEntry entry = CalibrationEntry.camera(file, name);
            double[] k = matrix(entry, "K_" + name, 9);
            String key = entries.has("D_" + name) ? "D_" + name : "dist_" + name;
            double[] d = entries.has(key) ? matrix(entry, key, 4, 5, 8, 12, 14) : new double[0];
            return Intrinsics.ofMatrix(
                    entry,
                    side(entry, "W_" + name),
                    side(entry, "H_" + name),
                    k,
                    Intrinsics.openCvDistortion(entry, d));
        }

        Pose pose(String name) {
            CalibrationEntry entry = CalibrationEntry.camera(file, name);
            double[] rotation = entries.has("R_" + name) || !entries.has("Rot_" + name)
                    ? matrix(entry, "R_" + name, 3, 9)
                    : matrix(entry, "Rot_" + name, 9);
            return Extrinsics.ofOpenCv(entry, rotation, matrix(entry, "T_" + name, 3));
        }

        /** EasyVolcap writes -1 for an unknown size, which becomes 0 here. */
        private double side(CalibrationEntry entry, String key) {
            return entries.has(key) ? Math.max(0, entry.number(entries.path(key), key)) : 0;
        }

        private double[] matrix(CalibrationEntry entry, String key, int... lengths) {
            JsonNode node = entries.path(key);
            return entry.numbers(node.isArray() ? node : node.path("data"), key, lengths);
        }
    }
}

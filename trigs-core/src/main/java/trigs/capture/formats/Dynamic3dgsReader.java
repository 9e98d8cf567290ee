package trigs.capture.formats;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import trigs.camera.Pose;
import trigs.capture.calibration.CalibratedCamera;
import trigs.capture.calibration.CalibrationEntry;
import trigs.capture.calibration.Distortion;
import trigs.capture.calibration.Extrinsics;
import trigs.capture.calibration.Intrinsics;
import trigs.capture.files.CaptureFolder;
import trigs.capture.files.Folders;
import trigs.capture.files.FrameSource;
import trigs.capture.files.Names;
import trigs.io.Heap;
import trigs.io.InputException;
import trigs.io.Reporter;
import trigs.io.TextFiles;

/** Reads Dynamic 3D Gaussians' train_meta.json and test_meta.json, whose arrays are indexed by time and then by camera. */
final class Dynamic3dgsReader implements FormatReader {
    private static final String NAME = "dynamic3dgs";
    private static final double FPS = 30;

    /** A low estimate of the objects that are made for each picture, beside the JSON tree. */
    private static final int BYTES_PER_VIEW = 256;

    @Override
    public List<String> names() {
        return List.of(NAME);
    }

    @Override
    public String expectedFiles() {
        return "train_meta.json and ims/ (Dynamic 3D Gaussians)";
    }

    @Override
    public List<Path> find(CaptureFolder folder) {
        return folder.findAll(List.of("train_meta.json"));
    }

    @Override
    public boolean accepts(Path calibration) {
        return Names.of(calibration).equalsIgnoreCase("train_meta.json");
    }

    @Override
    public Recording read(Path file, ReaderContext context) {
        CaptureFolder folder = context.folder();
        Reporter reporter = context.reporter();
        List<List<View>> cameras = new ArrayList<>(viewsByCamera(file, false));
        folder.folders()
                .find(Folders.parent(file), "test_meta.json")
                .ifPresent(test -> cameras.addAll(viewsByCamera(test, true)));
        Path pictures = folder.find("ims").orElse(folder.root().resolve("ims"));
        boolean fixed = cameras.stream().allMatch(Dynamic3dgsReader::isFixed);
        cameras.stream()
                .filter(views -> !isFixed(views))
                .findFirst()
                .ifPresent(views -> reporter.warn(
                        views.get(0).file() + ": camera " + views.get(0).id()
                                + " moves or misses frames, so every picture is taken as a camera of its own."));
        List<CalibratedCamera> calibrated = new ArrayList<>();
        for (List<View> views : cameras) {
            if (fixed) {
                calibrated.add(camera(views.get(0).id(), views, folder.folders(), pictures));
            } else {
                views.forEach(view -> calibrated.add(camera(
                        Names.withoutEscape(Names.withoutExtension(view.picture())),
                        List.of(view),
                        folder.folders(),
                        pictures)));
            }
        }
        calibrated.sort(Comparator.comparing(CalibratedCamera::name, Names.NATURAL));
        int instants = fixed
                ? 0
                : 1
                        + cameras.stream()
                                .flatMap(List::stream)
                                .mapToInt(View::frame)
                                .max()
                                .orElse(0);
        CloudFile cloud = folder.find("init_pt_cld.npz")
                .map(path -> new CloudFile(path, false))
                .orElse(null);
        return new Recording(NAME, calibrated, FPS, instants, cloud, Recording.COLMAP_PIXEL);
    }

    private static boolean isFixed(List<View> views) {
        View first = views.get(0);
        return IntStream.range(0, views.size())
                .allMatch(i -> views.get(i).frame() == i
                        && views.get(i).at("k").equals(first.at("k"))
                        && views.get(i).at("w2c").equals(first.at("w2c")));
    }

    private static CalibratedCamera camera(String name, List<View> views, Folders folders, Path pictures) {
        List<Path> files =
                folders.listed(pictures, views.stream().map(View::picture).toList());
        View first = views.get(0);

        return new CalibratedCamera(
                name,
                first::intrinsics,
                first::pose,
                files.isEmpty() ? null : new FrameSource.Pictures(files, true),
                List.of(),
                first.frame() / FPS,
                first.heldOut());
    }

    private static Collection<List<View>> viewsByCamera(Path file, boolean heldOut) {
        JsonNode meta = TextFiles.readJson(file);
        JsonNode names = meta.path("fn");
        if (heldOut
                ? !names.isArray() && !meta.isEmpty()
                : !names.isArray() || names.path(0).isEmpty()) {
            throw new InputException(
                    file,
                    "lists no pictures under \"fn\". It needs w, h, and k, w2c, fn and cam_id by time and camera.");
        }
        Heap.requireRoomFor(file, names.valueStream().mapToLong(JsonNode::size).sum(), BYTES_PER_VIEW);
        Map<String, List<View>> cameras = new LinkedHashMap<>();
        for (int frame = 0; frame < names.size(); frame++) {
            for (int column = 0; column < names.path(frame).size(); column++) {
                View view = new View(file, meta, frame, column, heldOut);
                cameras.computeIfAbsent(view.id(), id -> new ArrayList<>()).add(view);
            }
        }
        return cameras.values();
    }

    /** One camera's entry at one frame. {@code column} is the camera's index within that frame. */
    private record View(Path file, JsonNode meta, int frame, int column, boolean heldOut) {
        JsonNode at(String key) {
            return meta.path(key).path(frame).path(column);
        }

        String picture() {
            return Names.portable(at("fn").asText());
        }

        String id() {
            return at("cam_id").isValueNode()
                    ? at("cam_id").asText()
                    : picture().replaceFirst("/.*", "");
        }

        Intrinsics intrinsics() {
            CalibrationEntry entry = CalibrationEntry.camera(file, id());
            double[] k = entry.numbers(at("k"), "k", 9);
            return Intrinsics.checked(
                    entry,
                    entry.number(meta.path("w"), "w"),
                    entry.number(meta.path("h"), "h"),
                    new double[] {k[0], k[4], k[2], k[5]},
                    Distortion.NONE);
        }

        Pose pose() {
            CalibrationEntry entry = CalibrationEntry.camera(file, id());
            double[] m = entry.numbers(at("w2c"), "w2c", 16, 12);
            return Extrinsics.worldToCamera(entry, Extrinsics.leftBlock(m, 4), Extrinsics.column(m, 4, 3));
        }
    }
}

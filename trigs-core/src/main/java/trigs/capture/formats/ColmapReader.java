package trigs.capture.formats;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import trigs.capture.calibration.CalibratedCamera;
import trigs.capture.files.CaptureFolder;
import trigs.capture.files.Folders;
import trigs.capture.files.Names;
import trigs.io.Heap;

/** A COLMAP model: of photos, or of a rig with a video or frames named after each image. */
final class ColmapReader implements FormatReader {
    private static final String NAME = "colmap";

    /** Folders in which tools keep a project of their own: 3DGS's convert.py, or one for each instant. */
    private static final Pattern PROJECT =
            Pattern.compile("(?i)(distorted|undistorted|dense|sfm|calib|calibration|colmap|frame|time|t)?[-_]?\\d*");

    @Override
    public List<String> names() {
        return List.of(NAME);
    }

    @Override
    public String expectedFiles() {
        return "sparse/0 and images/ or videos/ (COLMAP)";
    }

    @Override
    public List<Path> find(CaptureFolder folder) {
        Folders folders = folder.folders();
        List<Path> inner = folders.subfolders(folder.root());
        // Of projects that are numbered by instant, the first stands for all.
        Stream<Path> projects = inner.stream()
                .filter(project -> PROJECT.matcher(Names.of(project)).matches())
                .filter(project -> folders.find(project, "sparse").isPresent())
                .collect(Collectors.toMap(
                        project -> Names.of(project).replaceAll("\\d+", "0"),
                        project -> project,
                        (first, later) -> first,
                        LinkedHashMap::new))
                .values()
                .stream();
        return Stream.of(
                        folder.findAll(List.of("sparse", "colmap/sparse")).stream()
                                .flatMap(sparse -> models(folders, sparse)),
                        Stream.concat(Stream.of(folder.root()), inner.stream()),
                        projects.flatMap(project -> folders.find(project, "sparse").stream())
                                .flatMap(sparse -> models(folders, sparse)))
                .flatMap(places -> places)
                .distinct()
                .filter(Files::isDirectory)
                .filter(this::accepts)
                // COLMAP leaves empty files where it gave a model up. Such models come last.
                .sorted(Comparator.comparing(model -> ColmapModel.file(model, "images")
                        .filter(file -> file.toFile().length() > 0)
                        .isEmpty()))
                .toList();
    }

    private static Stream<Path> models(Folders folders, Path sparse) {
        return Stream.concat(folders.subfolders(sparse).stream(), Stream.of(sparse));
    }

    @Override
    public boolean findsInOrderOfPreference() {
        return false;
    }

    @Override
    public boolean accepts(Path calibration) {
        return ColmapModel.file(calibration, "cameras")
                .or(() -> ColmapModel.file(calibration, "images"))
                .isPresent();
    }

    @Override
    public Recording read(Path modelFolder, ReaderContext context) {
        boolean own = context.options().rules().knowsCalibrateOutput() && ColmapModel.isFromCalibrate(modelFolder);
        ColmapModel model = ColmapModel.read(modelFolder, own);
        return Heap.reading(model.imagesFile(), () -> recording(modelFolder, model, own, context));
    }

    /** @param oriented whether the model is of frames turned as their EXIF asks. COLMAP itself ignores EXIF. */
    private static Recording recording(Path modelFolder, ColmapModel model, boolean oriented, ReaderContext context) {
        List<CalibratedCamera> views = Names.inNaturalOrder(model.photos(), ColmapModel.Photo::name).stream()
                .map(photo ->
                        new CalibratedCamera(photo.name(), () -> model.intrinsics(photo), () -> model.pose(photo)))
                .toList();
        int declared = ColmapModel.isBinary(model.imagesFile())
                ? 0
                : ColmapText.declaredCount(model.imagesFile()).orElse(0);
        if (declared > views.size()) {
            context.reporter()
                    .warn(model.imagesFile() + ": announces " + declared + " images but lists " + views.size()
                            + ". Copy it again if it was cut short.");
        }
        Optional<CloudFile> cloud = Stream.of("points3D.bin", "points3D.txt", "points3D.ply")
                .flatMap(name -> context.folder().folders().find(modelFolder, name).stream())
                .map(path -> new CloudFile(path, true))
                .filter(file -> !file.isEmpty())
                .findFirst();
        List<CalibratedCamera> cameras = new CameraPairing(model.imagesFile(), context)
                .pair(views).stream()
                        .map(camera -> oriented && camera.footage() != null
                                ? camera.withFootage(
                                        camera.name(), camera.footage().oriented())
                                : camera)
                        .toList();
        return new Recording(NAME, cameras, 0, 0, cloud.orElse(null), Recording.COLMAP_PIXEL);
    }
}

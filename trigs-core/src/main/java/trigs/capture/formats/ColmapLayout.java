package trigs.capture.formats;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import trigs.capture.calibration.CalibratedCamera;
import trigs.capture.files.ByCamera;
import trigs.capture.files.Folders;
import trigs.capture.files.FrameSource;
import trigs.capture.files.Names;
import trigs.io.Reporter;

/** A COLMAP model: of still photos, or of one instant of a rig with a video or frame folder named after each image. */
final class ColmapLayout implements LayoutReader {
    private static final String NAME = "colmap";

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
        Stream<Path> numbered = folder.findAll(List.of("sparse", "colmap/sparse")).stream()
                .flatMap(sparse -> Stream.concat(Folders.list(sparse).stream(), Stream.of(sparse)));
        Stream<Path> nearby = Stream.concat(Stream.of(folder.root()), Folders.list(folder.root()).stream());
        return Stream.concat(numbered, nearby)
                .distinct()
                .filter(Files::isDirectory)
                .filter(this::accepts)
                .toList();
    }

    @Override
    public boolean accepts(Path calibration) {
        return ColmapModel.file(calibration, "cameras")
                .or(() -> ColmapModel.file(calibration, "images"))
                .isPresent();
    }

    @Override
    public Recording read(CaptureFolder folder, Path modelFolder, Reporter reporter) {
        ColmapModel model = ColmapModel.read(modelFolder);
        List<ColmapModel.Photo> photos = model.photos().stream()
                .sorted(Comparator.comparing(ColmapModel.Photo::name, Names.NATURAL))
                .toList();
        int declared = ColmapModel.isBinary(model.imagesFile())
                ? 0
                : ColmapText.declaredCount(model.imagesFile()).orElse(0);
        if (declared > photos.size()) {
            reporter.warn(model.imagesFile() + ": announces " + declared + " images but lists " + photos.size()
                    + ". Copy it again if it was cut short.");
        }
        List<String> paths = photos.stream().map(ColmapModel.Photo::name).toList();
        Map<String, FrameSource> footageByName = folder.sequences();
        ByCamera<FrameSource> sequences = new ByCamera<>(footageByName);
        Optional<List<String>> rigNames = Stream.<UnaryOperator<String>>of(ColmapLayout::topFolder, Names::stem)
                .map(kind -> paths.stream().map(kind).toList())
                .filter(names -> allDiffer(names)
                        && names.stream()
                                .anyMatch(name -> sequences.spelling(name).isPresent()))
                .findFirst();
        List<String> names = rigNames.orElseGet(() -> photoNames(paths));
        List<CalibratedCamera> cameras = new ArrayList<>();
        for (int i = 0; i < photos.size(); i++) {
            ColmapModel.Photo photo = photos.get(i);
            String name =
                    rigNames.isPresent() ? sequences.spelling(names.get(i)).orElse(names.get(i)) : names.get(i);
            Optional<FrameSource> footage = rigNames.isPresent()
                    ? sequences.claim(name)
                    : folder.photo(photo.name())
                            .or(() -> folder.folders().picture(modelFolder, photo.name()))
                            .map(FrameSource.Stills::photo);
            cameras.add(new CalibratedCamera(
                    name,
                    () -> model.intrinsics(photo),
                    () -> model.pose(photo),
                    footage.orElse(null),
                    List.of(),
                    0,
                    false));
        }
        if (rigNames.isPresent() || paths.stream().noneMatch(path -> path.contains("/"))) {
            sequences.warnOfUnclaimed(model.imagesFile(), reporter);
        }
        if (rigNames.isEmpty()) {
            warnIfMeantAsRig(footageByName, paths, model.imagesFile(), reporter);
            warnOfUnposedPhotos(folder, paths, model.imagesFile(), reporter);
        }
        Optional<Path> points = ColmapModel.file(modelFolder, "points3D")
                .or(() -> folder.folders().find(modelFolder, "points3D.ply"));
        return new Recording(
                NAME,
                cameras,
                0,
                0,
                points.map(path -> new CloudFile(path, true)).orElse(null));
    }

    private static String topFolder(String path) {
        return path.replaceFirst("^(?:images/|frames/)?([^/]+)/.*", "$1");
    }

    /** A model of several frames from each camera has no one pose for a camera's video. */
    private static void warnIfMeantAsRig(
            Map<String, FrameSource> sequences, List<String> paths, Path file, Reporter reporter) {
        boolean framesAlike = !allDiffer(paths.stream().map(Names::stem).toList());
        paths.stream()
                .filter(path -> path.contains("/"))
                .map(ColmapLayout::topFolder)
                .filter(camera -> sequences.containsKey(camera)
                        && (framesAlike || sequences.get(camera) instanceof FrameSource.Video))
                .findFirst()
                .ifPresent(
                        camera -> reporter.warn(
                                file + ": lists several images for a camera such as " + camera
                                        + ", so all are taken as photos of one instant. For a video, keep one image of each camera in the model."));
    }

    private static void warnOfUnposedPhotos(CaptureFolder folder, List<String> paths, Path file, Reporter reporter) {
        Map<String, Path> onDisk = new LinkedHashMap<>();
        folder.pictureFolders().stream()
                .limit(1)
                .flatMap(pictures -> Folders.pictures(pictures).stream())
                .forEach(photo -> onDisk.put(Names.stem(photo), photo));
        ByCamera<Path> photos = new ByCamera<>(onDisk);
        paths.forEach(path -> photos.claim(Names.stem(path)));
        photos.warnOfUnclaimed(file, reporter);
    }

    private static List<String> photoNames(List<String> paths) {
        List<String> stems = paths.stream().map(Names::stem).toList();
        return allDiffer(stems)
                ? stems
                : paths.stream()
                        .map(Names::withoutExtension)
                        .map(Names::withoutEscape)
                        .toList();
    }

    private static boolean allDiffer(List<String> names) {
        return Set.copyOf(names).size() == names.size();
    }
}

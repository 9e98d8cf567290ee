package trigs.capture;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import trigs.api.Internal;
import trigs.capture.clock.FootageClocks;
import trigs.capture.files.CaptureFolder;
import trigs.capture.files.Folders;
import trigs.capture.files.FrameSource;
import trigs.capture.files.NamePairing;
import trigs.capture.files.Names;
import trigs.image.PictureFiles;
import trigs.io.InputException;
import trigs.io.Reporter;
import trigs.video.VideoFile;

/** The photos and videos that were taken for calibration alone, and lie beside a rig's footage. */
@Internal
public final class BoardFootage {
    private static final Pattern FOLDER =
            Pattern.compile("(?is).*(calib|intrinsic|extrinsic|board|lens|chess|checker|charuco).*");
    private static final Pattern LENS_ALONE = Pattern.compile("(?is).*(intrinsic|lens).*");
    private static final int DEPTH = 4;

    private BoardFootage() {}

    /**
     * Each camera's photos and videos, by its name. They lie under a folder such as calibration/ or board/, and their
     * own name or a folder's holds the camera's. Each photo is footage of one frame.
     */
    public static Map<String, List<CameraFootage>> find(
            Path folder, List<CameraFootage> cameras, @Nullable Double fps, Reporter reporter) {
        Path root = new CaptureFolder(folder.toAbsolutePath().normalize()).root();
        Map<String, List<CameraFootage>> found = new LinkedHashMap<>();
        cameras.forEach(camera -> found.put(camera.name(), new ArrayList<>()));
        List<Path> files = new ArrayList<>();
        Folders.list(root).stream()
                .filter(entry -> Files.isDirectory(entry)
                        && FOLDER.matcher(Names.of(entry)).matches())
                .forEach(entry -> collect(entry, DEPTH, files));
        files.removeIf(file -> cameras.stream().anyMatch(camera -> file.startsWith(camera.path())));
        for (Path file : files) {
            try {
                owner(root.relativize(file), found.keySet())
                        .ifPresent(name ->
                                found.getOrDefault(name, new ArrayList<>()).add(open(name, file, fps)));
            } catch (InputException unreadable) {
                reporter.warn(unreadable.getMessage() + " The board is not looked for in it.");
            }
        }
        return found;
    }

    /** Whether a video lies under a folder such as intrinsics/, and so was filmed by its camera alone. */
    public static boolean isForLensAlone(CameraFootage video, CameraFootage footage) {
        return LENS_ALONE
                .matcher(footage.path().relativize(video.path()).toString())
                .matches();
    }

    /** A video or a photo that belongs to no rig. */
    public static CameraFootage open(String name, Path file, @Nullable Double fps) {
        if (PictureFiles.isPicture(file)) {
            return new CameraFootage(name, FrameSource.Pictures.photo(file), 1, new double[1]);
        }
        FrameSource video = new FrameSource.Video(file);
        FootageClocks clock = new FootageClocks(List.of(video), fps);
        return new CameraFootage(name, video, clock.fps(0), clock.seconds(0));
    }

    private static void collect(Path entry, int depth, List<Path> files) {
        if (Files.isDirectory(entry)) {
            if (depth > 0 && Files.isReadable(entry)) {
                Folders.list(entry).forEach(inner -> collect(inner, depth - 1, files));
            }
        } else if (PictureFiles.isPicture(entry) || VideoFile.isVideo(entry)) {
            files.add(entry);
        }
    }

    /** The outermost part of the path that names a camera decides, since a photo's own number may be a camera's too. */
    private static Optional<String> owner(Path relative, Collection<String> cameras) {
        return IntStream.range(0, relative.getNameCount())
                .mapToObj(part -> NamePairing.firstWithin(Names.stem(relative.getName(part)), cameras))
                .flatMap(Optional::stream)
                .findFirst();
    }
}

package trigs.capture.formats;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import trigs.capture.calibration.CalibratedCamera;
import trigs.capture.files.Folders;
import trigs.capture.files.FrameSource;
import trigs.capture.files.Names;
import trigs.io.InputException;
import trigs.video.VideoFile;

/** Where the videos, frame folders, photos and masks of named cameras lie. The same for every layout. */
public final class CaptureFolder {
    public static final String[] MASK_FOLDERS = {"masks", "mask"};

    private static final List<String> VIDEO_FOLDERS = List.of("videos", "video", ".");
    private static final List<String> PICTURE_FOLDERS = List.of("images", "frames", "images_2", "images_4", "images_8");

    private final Path root;
    private final Folders folders = new Folders();

    public CaptureFolder(Path root) {
        this.root = root;
    }

    public Path root() {
        return root;
    }

    public Folders folders() {
        return folders;
    }

    public Optional<Path> find(String... paths) {
        return folders.find(root, paths);
    }

    public List<Path> findAll(List<String> paths) {
        return paths.stream()
                .flatMap(path -> find(path).stream())
                .map(Path::normalize)
                .distinct()
                .toList();
    }

    /** The largest pictures first. */
    List<Path> pictureFolders() {
        return findAll(PICTURE_FOLDERS);
    }

    /** By camera, in natural order: the videos if there are any, else the frame folders. */
    Map<String, FrameSource> sequences() {
        Map<String, FrameSource> found = new LinkedHashMap<>();
        for (Path folder : findAll(VIDEO_FOLDERS)) {
            for (Path video :
                    Folders.list(folder).stream().filter(VideoFile::isVideo).toList()) {
                FrameSource twin = found.put(Names.stem(video), new FrameSource.Video(video));
                if (twin != null) {
                    throw new InputException(
                            video,
                            "and " + Names.of(twin.path()) + " are both videos of camera " + Names.stem(video)
                                    + ". Move one away.");
                }
            }
            // A lone video beside frame folders is a preview, not a rig.
            if (found.size() > 1) {
                return found;
            }
        }
        for (Path parent :
                Stream.concat(pictureFolders().stream(), Stream.of(root)).toList()) {
            Map<String, FrameSource> inFolders = frameFolders(parent);
            if (inFolders.size() > found.size() && (!parent.equals(root) || inFolders.size() > 1)) {
                return inFolders;
            }
        }
        return found;
    }

    private Map<String, FrameSource> frameFolders(Path parent) {
        Map<String, FrameSource> found = new LinkedHashMap<>();
        for (Path folder : Folders.list(parent)) {
            String name = Names.of(folder);
            if (name.matches("(?i)(images|frames|masks?|depths?|input|seg)(_\\d+)?") || !Files.isDirectory(folder)) {
                continue;
            }
            List<Path> frames = Folders.pictures(folders.find(folder, "images").orElse(folder));
            if (!frames.isEmpty()) {
                found.put(name, new FrameSource.Stills(frames, false));
            }
        }
        return found;
    }

    /** A photo by the portable path that a calibration gives it, within a picture folder or from the root. */
    Optional<Path> photo(String path) {
        return Stream.concat(pictureFolders().stream(), Stream.of(root))
                .flatMap(base -> folders.picture(base, path).stream())
                .findFirst();
    }

    /** masks/NAME/ holds a mask for each frame. masks/NAME.png, or COLMAP's masks/NAME.jpg.png, serves them all. */
    public List<Path> masks(CalibratedCamera calibrated, String... folderNames) {
        Optional<Path> parent = find(folderNames);
        if (parent.isEmpty()) {
            return List.of();
        }
        List<Path> each = folders.find(parent.get(), calibrated.name())
                .map(Folders::pictures)
                .orElse(List.of());
        String file = calibrated.footage() == null
                ? calibrated.name()
                : Names.of(calibrated.footage().path());
        return each.isEmpty()
                ? folders
                        .find(
                                parent.get(),
                                calibrated.name() + ".*",
                                file + ".*",
                                calibrated.name() + ".png.*",
                                calibrated.name() + ".jpg.*")
                        .stream()
                        .toList()
                : each;
    }
}

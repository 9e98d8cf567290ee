package trigs.capture;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import trigs.capture.calibration.CalibratedCamera;
import trigs.capture.files.Folders;
import trigs.capture.files.FrameSource;
import trigs.capture.files.Names;

/** Gathers the paths that a capture is read from, so that no command overwrites one. */
final class SourceFiles {
    /** The files of OpenCV's and COLMAP's calibrations, whose folder may be the capture's own and hold outputs too. */
    private static final Pattern CALIBRATION_PART = Pattern.compile("(?i)(intri|extri|cameras|images|points3D)\\.\\w+");

    private final List<Path> paths = new ArrayList<>();

    void add(Path path) {
        paths.add(path);
    }

    void addCalibration(Path calibration) {
        if (Files.isDirectory(calibration)) {
            Folders.list(calibration).stream()
                    .filter(file -> CALIBRATION_PART.matcher(Names.of(file)).matches())
                    .forEach(paths::add);
        } else {
            paths.add(calibration);
        }
    }

    /** A video is not opened, since an excluded camera's may be damaged. */
    void addCamera(CalibratedCamera camera) {
        FrameSource footage = camera.footage();
        if (footage != null) {
            paths.addAll(footage.files(0, footage instanceof FrameSource.Video ? 1 : footage.frames()));
        }
        paths.addAll(camera.masks());
    }

    List<Path> list() {
        return paths.stream().distinct().toList();
    }
}

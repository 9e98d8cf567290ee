package trigs.capture;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalDouble;
import trigs.camera.Camera;
import trigs.capture.calibration.Intrinsics;
import trigs.capture.files.Folders;
import trigs.capture.files.Names;
import trigs.capture.formats.TransformsFrame;
import trigs.image.PictureFiles;

/** A transforms.json read as views to render. The pictures that it names need not exist. */
public final class CameraFile {
    /**
     * One view, as a pinhole camera.
     *
     * @param name the stem of its file_path
     * @param time in seconds
     */
    public record Shot(String name, Camera camera, OptionalDouble time) {}

    private CameraFile() {}

    /** A view without a stated size takes the size of its picture if that exists, and otherwise the given size. */
    public static List<Shot> read(Path file, int width, int height) {
        Folders folders = new Folders();
        List<Shot> shots = new ArrayList<>();
        for (TransformsFrame frame : TransformsFrame.readAll(file)) {
            Intrinsics intrinsics = frame.statesSize()
                    ? frame.intrinsics(width, height)
                    : folders.picture(Folders.parent(file), frame.filePath())
                            .map(PictureFiles::header)
                            .map(header -> frame.intrinsics(header.width(), header.height()))
                            .orElseGet(() -> frame.intrinsics(width, height));
            if (!intrinsics.hasSize()) {
                throw frame.entry().fault("has no picture size. Add w and h.");
            }
            shots.add(new Shot(
                    Names.stem(frame.filePath()),
                    intrinsics.camera(intrinsics.width(), intrinsics.height(), frame.pose()),
                    frame.time()));
        }
        return shots;
    }
}

package trigs.capture;

import java.nio.file.Path;
import java.util.Locale;
import trigs.camera.Camera;
import trigs.capture.calibration.CalibratedCamera;
import trigs.capture.calibration.Intrinsics;
import trigs.image.Orientation;
import trigs.image.PictureFiles;
import trigs.io.InputException;
import trigs.io.Reporter;

/** How a camera's pictures on disk meet its calibration: the turn that they need, and the camera at their size. */
record PictureGeometry(Orientation orientation, Camera camera) {
    /** How far from the middle, as a share of the picture, a principal point is suspect, and beyond belief. */
    private static final double SUSPECT = 0.2;

    private static final double ABSURD = 0.4;

    /** {@code turned} says whether the calibration's tool would have obeyed the file's orientation. */
    static PictureGeometry of(
            CalibratedCamera calibrated,
            Intrinsics intrinsics,
            Path file,
            PictureFiles.Header header,
            boolean oriented,
            Reporter reporter) {
        Orientation orientation = oriented ? header.orientation() : Orientation.UPRIGHT;
        if (!fits(intrinsics, header, orientation)) {
            Orientation other = oriented ? Orientation.UPRIGHT : header.orientation();
            if (fits(intrinsics, header, other)) {
                reporter.warn(file + ": camera " + calibrated.name() + " fits its calibration only "
                        + (oriented ? "without" : "with") + " the rotation that the file asks for, and is read so.");
                orientation = other;
            } else if (intrinsics.hasSize()) {
                throw new InputException(
                        file,
                        "camera " + calibrated.name() + " has pictures of " + header.width() + "x" + header.height()
                                + " but was calibrated at " + intrinsics.width() + "x" + intrinsics.height()
                                + ", another aspect ratio. Use pictures that are scaled but not cropped or turned, or calibrate these.");
            }
        }
        Camera camera = orientation.swapsAxes()
                ? intrinsics.camera(
                        header.height(), header.width(), calibrated.pose().get())
                : intrinsics.camera(
                        header.width(), header.height(), calibrated.pose().get());
        if (Math.min(camera.width(), camera.height()) < 2) {
            throw new InputException(file, "is too small to be a camera's picture. Export it again.");
        }
        if (!intrinsics.hasSize()) {
            checkUnstatedSize(calibrated.name(), camera, file, reporter);
        }
        return new PictureGeometry(orientation, camera);
    }

    /** Without a stated size, the principal point shows at least whether the calibration is upright or lying. */
    private static boolean fits(Intrinsics intrinsics, PictureFiles.Header header, Orientation orientation) {
        int width = orientation.swapsAxes() ? header.height() : header.width();
        int height = orientation.swapsAxes() ? header.width() : header.height();
        return intrinsics.hasSize()
                ? Intrinsics.sameShape(intrinsics.width(), intrinsics.height(), width, height)
                : Math.max(Math.abs(intrinsics.cx() / width - 0.5), Math.abs(intrinsics.cy() / height - 0.5)) < SUSPECT;
    }

    private static void checkUnstatedSize(String name, Camera camera, Path file, Reporter reporter) {
        double across = Math.abs(camera.cx() / camera.width() - 0.5);
        double down = Math.abs(camera.cy() / camera.height() - 0.5);
        String problem = String.format(
                Locale.ROOT,
                "camera %s has its principal point at (%.0f, %.0f) in pictures of %dx%d. If they were resized, add the calibrated size: H_%1$s and W_%1$s in intri.yml, or h and w in transforms.json.",
                name,
                camera.cx(),
                camera.cy(),
                camera.width(),
                camera.height());
        if (Math.min(across, down) > ABSURD) {
            throw new InputException(file, problem);
        }
        if (Math.max(across, down) > SUSPECT) {
            reporter.warn(file + ": " + problem);
        }
    }
}

package trigs.capture.calibration;

import java.util.Arrays;
import java.util.stream.DoubleStream;
import trigs.camera.Camera;
import trigs.camera.Pose;

/**
 * Intrinsics as calibrated, with the first pixel's centre at (0.5, 0.5).
 *
 * @param width of the pictures that were calibrated; like the height, 0 where the file does not say
 */
public record Intrinsics(int width, int height, double fx, double fy, double cx, double cy, Distortion distortion) {
    private static final int MAX_SIDE = 65_535;

    /** Refuses numbers that no camera has. */
    public static Intrinsics checked(
            CalibrationEntry entry, double width, double height, double[] fxFyCxCy, Distortion distortion) {
        if (!(width >= 0 && width <= MAX_SIDE && height >= 0 && height <= MAX_SIDE) || (width < 1) != (height < 1)) {
            throw entry.fault("has the picture size " + width + " x " + height + ". Each side must be from 1 to "
                    + MAX_SIDE + ".");
        }
        boolean finite = DoubleStream.concat(Arrays.stream(fxFyCxCy), distortion.coefficients())
                .allMatch(value -> Math.abs(value) < 1e12);
        if (!finite || fxFyCxCy[0] <= 0 || fxFyCxCy[1] <= 0) {
            throw entry.fault(
                    "has intrinsics that are NaN or infinite, or a focal length that is not positive. Calibrate it again or remove it.");
        }
        return new Intrinsics(
                (int) Math.round(width),
                (int) Math.round(height),
                fxFyCxCy[0],
                fxFyCxCy[1],
                fxFyCxCy[2],
                fxFyCxCy[3],
                distortion);
    }

    public boolean hasSize() {
        return width > 0;
    }

    /** Whether one size is the other scaled, give or take a pixel of rounding on each side of the smaller. */
    public static boolean sameShape(long width, long height, long otherWidth, long otherHeight) {
        return Math.abs(width * otherHeight - height * otherWidth)
                < Math.max(width, Math.max(height, Math.max(otherWidth, otherHeight)));
    }

    /** The pinhole camera of undistorted pictures of this size. */
    public Camera camera(int pictureWidth, int pictureHeight, Pose pose) {
        return hasSize()
                ? new Camera(width, height, fx, fy, cx, cy, pose).resized(pictureWidth, pictureHeight)
                : new Camera(pictureWidth, pictureHeight, fx, fy, cx, cy, pose);
    }
}

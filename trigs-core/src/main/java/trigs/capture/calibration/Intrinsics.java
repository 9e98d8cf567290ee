package trigs.capture.calibration;

import java.util.Arrays;
import java.util.stream.DoubleStream;
import trigs.api.Internal;
import trigs.camera.Camera;
import trigs.camera.Pose;
import trigs.io.Limit;

/** Intrinsics as calibrated, in pixels. {@code width} and {@code height} are 0 if the file states no size. */
@Internal
public record Intrinsics(int width, int height, double fx, double fy, double cx, double cy, Distortion distortion) {
    private static final int MAX_SIDE = Limit.CAMERA_SIDE.maxInt();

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

    /** From the camera matrix K, by rows. */
    public static Intrinsics ofMatrix(
            CalibrationEntry entry, double width, double height, double[] k, Distortion distortion) {
        if (Math.abs(k[6]) + Math.abs(k[7]) > 1e-6 || Math.abs(k[1]) > 1e-3 * Math.abs(k[0])) {
            throw entry.fault("has a K that is skewed or written by columns. It must read fx 0 cx, 0 fy cy, 0 0 1.");
        }
        return checked(entry, width, height, new double[] {k[0], k[4], k[2], k[5]}, distortion);
    }

    /** From OpenCV's list of up to 14 coefficients. */
    public static Distortion openCvDistortion(CalibrationEntry entry, double[] coefficients) {
        if (Arrays.stream(coefficients).skip(8).anyMatch(value -> value != 0)) {
            throw entry.fault(
                    "has OpenCV's thin-prism or tilted lens model, which is not supported. Calibrate with at most 8 coefficients.");
        }
        return Distortion.radialTangential(coefficients);
    }

    public Intrinsics withSize(int newWidth, int newHeight) {
        return new Intrinsics(newWidth, newHeight, fx, fy, cx, cy, distortion);
    }

    /** With the principal point moved by {@code pixels} along both axes. */
    public Intrinsics shifted(double pixels) {
        return new Intrinsics(width, height, fx, fy, cx + pixels, cy + pixels, distortion);
    }

    public boolean hasSize() {
        return width > 0;
    }

    /** Whether one size is the other scaled, give or take a pixel of rounding on each side of the smaller. */
    public static boolean sameShape(long width, long height, long otherWidth, long otherHeight) {
        return Math.abs(width * otherHeight - height * otherWidth)
                < Math.max(width, Math.max(height, Math.max(otherWidth, otherHeight)));
    }

    /**
     * The pinhole camera for pictures of this size. Pictures of another aspect ratio are taken as a scaled centre crop.
     */
    public Camera camera(int pictureWidth, int pictureHeight, Pose pose) {
        if (!hasSize()) {
            return new Camera(pictureWidth, pictureHeight, fx, fy, cx, cy, pose);
        }
        if (sameShape(width, height, pictureWidth, pictureHeight)) {
            return new Camera(width, height, fx, fy, cx, cy, pose).resized(pictureWidth, pictureHeight);
        }
        double scale = Math.max((double) pictureWidth / width, (double) pictureHeight / height);
        return new Camera(
                pictureWidth,
                pictureHeight,
                scale * fx,
                scale * fy,
                scale * (cx - width / 2.0) + pictureWidth / 2.0,
                scale * (cy - height / 2.0) + pictureHeight / 2.0,
                pose);
    }
}

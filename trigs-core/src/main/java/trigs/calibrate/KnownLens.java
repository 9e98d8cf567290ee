package trigs.calibrate;

import java.util.Locale;
import trigs.camera.Camera;
import trigs.capture.LensFiles;
import trigs.features.LensCamera;
import trigs.io.Reporter;

/**
 * A lens that is known before its camera is placed.
 *
 * @param camera at the origin
 * @param rough whether it is only a first guess, which the pictures may correct
 */
record KnownLens(LensCamera camera, boolean rough) {
    /** Pictures whose shapes differ by less than this share come from one mode of the sensor, with a border cut off. */
    private static final double SAME_SHAPE = 0.02;

    /**
     * Carries a lens over to a camera's working size, and says what that assumes.
     *
     * @param measured at the full size of the pictures on which it was measured
     * @param source names those pictures, in words that follow "its"
     */
    static KnownLens carried(LensCamera measured, String source, RigCamera to, Reporter reporter) {
        Camera c = measured.pinhole();
        int width = to.footage().width();
        int height = to.footage().height();
        boolean turned = (c.width() - c.height()) * (width - height) < 0;
        Camera upright = turned
                ? new Camera(c.height(), c.width(), c.fy(), c.fx(), c.height() / 2.0, c.width() / 2.0, c.pose())
                : c;
        double stretch = Math.abs(Math.log((double) upright.width() * height / upright.height() / width));
        boolean rough = turned || stretch > SAME_SHAPE;
        if (c.width() != width || c.height() != height) {
            String message = String.format(
                    Locale.ROOT,
                    "%s films at %dx%d, and its %s %dx%d. The video is taken to show %s%s.",
                    to.name(),
                    width,
                    height,
                    source,
                    c.width(),
                    c.height(),
                    stretch < 1e-3 ? "the same view" : "the middle of that view",
                    turned ? ", turned on its side" : "");
            if (rough) {
                reporter.warn(message + " The lens is therefore only a first guess. For an exact one, film the board"
                        + " with the video's own settings.");
            } else {
                reporter.note(message);
            }
        }
        LensCamera full = LensFiles.resized(
                new LensCamera(upright, measured.k1(), measured.k2(), measured.fisheye()), width, height);
        return new KnownLens(
                LensFiles.resized(
                        full, to.view().picture().width(), to.view().picture().height()),
                rough);
    }
}

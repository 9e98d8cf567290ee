package trigs.calibrate;

import java.util.ArrayList;
import java.util.List;
import trigs.camera.Camera;
import trigs.camera.Pose;
import trigs.features.LensCamera;
import trigs.math.Mat3;
import trigs.math.Vec3;

/** First guesses at a lens, and the choice between the perspective and the fisheye model. */
final class Lenses {
    /** A lens in terms that fit any size of picture. Its focal length is a share of the longer side. */
    record Guess(double focal, double k1, double k2, boolean fisheye) {
        static Guess of(LensCamera camera) {
            return new Guess(camera.pinhole().fx() / side(camera), camera.k1(), camera.k2(), camera.fisheye());
        }

        Guess zoomed(double factor) {
            return new Guess(focal * factor, k1, k2, fisheye);
        }

        /** The camera with this lens, and its principal point in the middle. */
        LensCamera on(LensCamera camera) {
            Camera c = camera.pinhole();
            double pixels = focal * side(camera);
            return new LensCamera(
                    new Camera(c.width(), c.height(), pixels, pixels, c.width() / 2.0, c.height() / 2.0, c.pose()),
                    k1,
                    k2,
                    fisheye);
        }
    }

    /** A phone's main lens. */
    static final Guess USUAL = new Guess(0.85, 0, 0, false);

    /** The lenses that a reconstruction is started with: usual, long, wide, and an action camera's. */
    static final List<Guess> STARTS =
            List.of(USUAL, new Guess(1.6, 0, 0, false), new Guess(0.5, 0, 0, false), new Guess(0.48, 0, 0, true));

    /** Within this angle of the axis, in radians, the perspective and the fisheye model both fit any lens. */
    private static final double NARROW = Math.toRadians(38);

    private Lenses() {}

    /** A series of lenses, spaced so finely that one of them can place any camera. */
    static List<Guess> all() {
        List<Guess> guesses = new ArrayList<>();
        for (double focal = 0.38; focal < 3.5; focal *= 1.2) {
            guesses.add(new Guess(focal, 0, 0, false));
            if (focal < 0.7) {
                guesses.add(new Guess(focal, 0, 0, true));
            }
        }
        return guesses;
    }

    /** A camera at the origin, of which only the size means anything. */
    static LensCamera blank(int width, int height) {
        return LensCamera.of(new Camera(width, height, 1, 1, 0, 0, new Pose(Mat3.IDENTITY, Vec3.ZERO)));
    }

    static double side(LensCamera camera) {
        return Math.max(camera.pinhole().width(), camera.pinhole().height());
    }

    /** Converts a lens to the model that needs the smaller coefficients, which is more exact in the corners. */
    static LensCamera inBetterModel(LensCamera camera) {
        double radius = 0.8 * cornerRadius(camera);
        double angle = angle(camera, radius);
        double tangent = Math.tan(angle);
        // The bend is 0 for a perspective lens and 1 for an equidistant one.
        double bend = (tangent - radius) / (tangent - angle);
        boolean fisheye = angle > NARROW && bend > 0.4;
        if (fisheye == camera.fisheye() || !(angle > 0 && angle < 1.4)) {
            return camera;
        }
        double r = fisheye ? angle : tangent;
        return new LensCamera(camera.pinhole(), (radius / r - 1) / (r * r), 0, fisheye);
    }

    /** Whether the distortion can be undone right to the corners, which a polynomial that folds back prevents. */
    static boolean reachesCorners(LensCamera camera) {
        Vec3 corner = camera.pose().centre().plus(camera.direction(0, 0));
        return camera.error(corner, 0, 0) < 1;
    }

    /** The distance from the principal point to a corner, in focal lengths. */
    private static double cornerRadius(LensCamera camera) {
        Camera c = camera.pinhole();
        return Math.hypot(c.width(), c.height()) / 2 / c.fx();
    }

    /** The angle from the axis of what is seen at a radius in focal lengths. */
    private static double angle(LensCamera camera, double radius) {
        Camera c = camera.pinhole();
        Vec3 ray = camera.ray(c.cx() + radius * c.fx(), c.cy());
        return Math.atan2(ray.x(), ray.z());
    }
}

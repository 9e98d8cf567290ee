package trigs.calibrate;

import trigs.camera.Camera;
import trigs.camera.Pose;
import trigs.features.LensCamera;
import trigs.math.Mat3;
import trigs.math.Vec3;

/**
 * What is known of a camera before it is placed.
 *
 * @param part of the footage that is looked at, on its own clock
 * @param heard its time offset by the sound, in seconds; NaN if that gave none
 */
record RigCamera(Footage footage, Interval part, double heard, StillView view) {
    String name() {
        return footage.name();
    }

    /** At the working size, standing at the origin with the usual lens. */
    LensCamera unplaced() {
        return Lenses.USUAL.on(LensCamera.of(new Camera(
                view.picture().width(), view.picture().height(), 1, 1, 0, 0, new Pose(Mat3.IDENTITY, Vec3.ZERO))));
    }
}

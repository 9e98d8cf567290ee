package trigs.calibrate;

import java.util.Optional;
import trigs.camera.Camera;
import trigs.camera.Pose;
import trigs.capture.CameraFootage;
import trigs.features.LensCamera;
import trigs.math.Mat3;
import trigs.math.Vec3;

/**
 * What is known of a camera before it is placed.
 *
 * @param part the part of the footage that is used, on the camera's own clock
 * @param heard the time offset that the video's sound gives, in seconds, or NaN
 * @param lens the camera's lens if it is known, at the working size and at the origin
 */
record RigCamera(CameraFootage footage, Interval part, double heard, StillView view, Optional<LensCamera> lens) {
    /** The longest side at which pictures are used. Points are found to a tenth of a pixel, so more would add little. */
    static final int WORKING_SIDE = 1280;

    RigCamera(CameraFootage footage, Interval part, double heard, StillView view) {
        this(footage, part, heard, view, Optional.empty());
    }

    String name() {
        return footage.name();
    }

    /** The camera at the working size, at the origin and with its known lens or else the usual one. */
    LensCamera unplaced() {
        return lens.orElseGet(() -> Lenses.USUAL.on(LensCamera.of(new Camera(
                view.picture().width(), view.picture().height(), 1, 1, 0, 0, new Pose(Mat3.IDENTITY, Vec3.ZERO)))));
    }
}

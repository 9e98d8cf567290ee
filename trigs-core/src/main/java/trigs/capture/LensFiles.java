package trigs.capture;

import trigs.api.Internal;
import trigs.camera.Camera;
import trigs.capture.calibration.Distortion;
import trigs.capture.calibration.Intrinsics;
import trigs.features.LensCamera;

/** Lenses that were measured elsewhere, for a rig that is yet to be placed. */
@Internal
public final class LensFiles {
    private LensFiles() {}

    /** The lens in pictures of another size. As in training, those of another shape are its scaled centre crop. */
    public static LensCamera resized(LensCamera lens, int width, int height) {
        Camera c = lens.pinhole();
        return new LensCamera(
                new Intrinsics(c.width(), c.height(), c.fx(), c.fy(), c.cx(), c.cy(), Distortion.NONE)
                        .camera(width, height, c.pose()),
                lens.k1(),
                lens.k2(),
                lens.fisheye());
    }
}

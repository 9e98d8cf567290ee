package trigs.capture.calibration;

import java.nio.file.Path;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import trigs.camera.Pose;
import trigs.capture.files.FrameSource;

/**
 * One camera as a layout's reader finds it. Its numbers are checked on demand, so that a bad camera can be excluded.
 *
 * @param footage null where its pictures are not on disk
 * @param masks one for all frames, one for each, or none
 * @param start the true time of its frame 0, in seconds
 * @param heldOut whether the layout sets it aside for scoring
 */
public record CalibratedCamera(
        String name,
        Supplier<Intrinsics> intrinsics,
        Supplier<Pose> pose,
        @Nullable FrameSource footage,
        List<Path> masks,
        double start,
        boolean heldOut) {
    public CalibratedCamera withStart(double seconds) {
        return new CalibratedCamera(name, intrinsics, pose, footage, masks, seconds, heldOut);
    }
}

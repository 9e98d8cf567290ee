package trigs.capture.calibration;

import java.nio.file.Path;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import trigs.api.Internal;
import trigs.camera.Pose;
import trigs.capture.files.FrameSource;

/**
 * One camera as a format's reader finds it. Its numbers are checked on demand, so that a bad camera can be excluded.
 *
 * @param footage null if the camera's pictures are not on disk
 * @param masks the masks that the calibration lists: one for all frames, one for each, or none
 * @param start the true time of the footage's frame 0, in seconds
 * @param heldOut whether the format sets the camera aside for scoring
 */
@Internal
public record CalibratedCamera(
        String name,
        Supplier<Intrinsics> intrinsics,
        Supplier<Pose> pose,
        @Nullable FrameSource footage,
        List<Path> masks,
        double start,
        boolean heldOut) {
    /** A camera whose pictures are yet to be found. */
    public CalibratedCamera(String name, Supplier<Intrinsics> intrinsics, Supplier<Pose> pose) {
        this(name, intrinsics, pose, null, List.of(), 0, false);
    }

    public CalibratedCamera withFootage(String newName, @Nullable FrameSource newFootage) {
        return new CalibratedCamera(newName, intrinsics, pose, newFootage, masks, start, heldOut);
    }

    public CalibratedCamera withStart(double seconds) {
        return new CalibratedCamera(name, intrinsics, pose, footage, masks, seconds, heldOut);
    }

    public CalibratedCamera withGeometry(Supplier<Intrinsics> newIntrinsics, Supplier<Pose> newPose) {
        return new CalibratedCamera(name, newIntrinsics, newPose, footage, masks, start, heldOut);
    }
}

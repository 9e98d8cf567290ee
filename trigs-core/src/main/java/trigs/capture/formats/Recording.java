package trigs.capture.formats;

import java.util.List;
import org.jspecify.annotations.Nullable;
import trigs.api.Internal;
import trigs.capture.calibration.CalibratedCamera;

/**
 * All that a layout's reader knows of a capture, before any setting is applied.
 *
 * @param fps the rate that the layout states or implies; 0 if it does neither
 * @param instants where the camera moves, so that each picture is a camera of its own on a common clock: the clock's
 *     length in frames; else 0
 * @param cloud the points that come with the calibration
 * @param firstPixel where the intrinsics put the first pixel's centre: {@link #COLMAP_PIXEL} or {@link #OPENCV_PIXEL}
 */
@Internal
public record Recording(
        String layout,
        List<CalibratedCamera> cameras,
        double fps,
        int instants,
        @Nullable CloudFile cloud,
        double firstPixel) {
    public static final double COLMAP_PIXEL = 0.5;
    public static final double OPENCV_PIXEL = 0;

    /** Fixed cameras, with no rate and no points. */
    Recording(String layout, List<CalibratedCamera> cameras, double firstPixel) {
        this(layout, cameras, 0, 0, null, firstPixel);
    }
}

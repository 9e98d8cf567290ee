package trigs.capture.formats;

import java.util.List;
import org.jspecify.annotations.Nullable;
import trigs.capture.calibration.CalibratedCamera;

/**
 * All that a layout's reader knows of a capture, before any setting is applied.
 *
 * @param fps the rate that the layout states or implies; 0 if it does neither
 * @param instants where the camera moves, so that each source is one picture on a common clock: the clock's length in
 *     frames; else 0
 * @param cloud the points that come with the calibration
 */
public record Recording(
        String layout,
        List<CalibratedCamera> cameras,
        double fps,
        int instants,
        @Nullable CloudFile cloud) {}

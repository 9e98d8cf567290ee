/**
 * Turns a capture folder of any format into calibrated, undistorted pictures in time.
 *
 * <p>Start at {@link CapturePlan}, which opens a {@link Capture}. {@link CaptureReader} has the steps. Uses the base layer.
 */
package trigs.capture;

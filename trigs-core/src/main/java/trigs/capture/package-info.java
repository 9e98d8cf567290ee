/**
 * Turns a capture folder of any layout into calibrated, undistorted pictures in time.
 *
 * <p>Start at {@link CapturePlan}, which opens a {@link Capture}. {@link CaptureReader} holds the steps. Uses the base layer.
 */
package trigs.capture;

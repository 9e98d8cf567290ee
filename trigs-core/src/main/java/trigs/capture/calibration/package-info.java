/**
 * A camera's intrinsics, distortion and pose as a calibration file states them, checked.
 *
 * <p>Start at {@link CalibratedCamera}. Uses capture.files. Internal to capture.
 */
package trigs.capture.calibration;

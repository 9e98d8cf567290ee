/**
 * One reader for each layout of capture. A new layout implements {@link LayoutReader} and is listed in
 * {@link CalibrationFile}.
 *
 * <p>Start at {@link CalibrationFile}. Uses capture.calibration and capture.files. Internal to capture.
 */
package trigs.capture.formats;

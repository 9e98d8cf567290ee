/**
 * One reader for each format of capture. A new format implements {@link FormatReader} and is listed in
 * {@link CalibrationFile}. A reader only parses cameras, and {@link CameraPairing} finds their pictures. It also needs
 * a case in CalibrationFormatsTest and a row in docs/captures.md.
 *
 * <p>Start at {@link PanopticReader}, the shortest. Uses capture.calibration and capture.files. Internal to capture.
 */
package trigs.capture.formats;

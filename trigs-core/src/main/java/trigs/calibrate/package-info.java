/**
 * Calibrates and synchronises a fixed rig from its videos alone, and writes the result as a COLMAP model.
 *
 * <p>The way in is {@link trigs.calibrate.Calibrator}. It may use {@code features}, {@code capture} and the base
 * packages.
 */
package trigs.calibrate;

/**
 * Places and times cameras by the outlines of what moves, which correspond at any angle.
 *
 * <p>The way in is {@link trigs.calibrate.outline.SubjectSearch}. The package is internal to {@code calibrate}.
 */
package trigs.calibrate.outline;

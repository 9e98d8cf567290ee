/**
 * Puts every picture of every camera on the clip's clock: sync offsets, rates, time stamps and the range of frames.
 *
 * <p>Start at {@link FrameRange}. Uses capture.formats, capture.calibration and capture.files. Internal to capture.
 */
package trigs.capture.clock;

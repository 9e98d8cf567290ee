/**
 * Decides which calibration a capture is read by, in which convention and at which size. Where the files leave that
 * open, each interpretation is tested against the pictures.
 *
 * <p>Start at {@link InterpretationSearch}. Uses features, and its siblings other than capture.cache and
 * capture.decode. Internal to capture.
 */
package trigs.capture.interpretation;

/**
 * Decides what a capture's files mean where they leave it open, by testing each reading against the pictures: which
 * calibration, in which convention, at which size.
 *
 * <p>Start at {@link ReadingSearch}. Uses features, and its siblings other than capture.cache and capture.decode.
 * Internal to capture.
 */
package trigs.capture.interpretation;

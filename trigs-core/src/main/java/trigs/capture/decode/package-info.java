/**
 * Turns a camera's stored frames into training pictures: orient, mask, undistort and shrink.
 *
 * <p>Start at {@link FeedDecoder}. Uses capture.calibration and capture.files. Internal to capture.
 */
package trigs.capture.decode;

/**
 * Keeps decoded training pictures on disk, for reading in any order.
 *
 * <p>Start at {@link FrameCache}. Uses capture.decode and capture.files. Internal to capture.
 */
package trigs.capture.cache;

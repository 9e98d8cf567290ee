/**
 * Finds and names a capture's files, and reads a camera's stored frames.
 *
 * <p>Start at {@link PictureFinder} and {@link FrameSource}. Uses none of its siblings. Internal to capture.
 */
package trigs.capture.files;

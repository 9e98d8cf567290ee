/**
 * Decodes and encodes video with FFmpeg.
 *
 * <p>Start at {@link VideoReader} and {@link VideoWriter}. Uses math, io and image.
 */
package trigs.video;

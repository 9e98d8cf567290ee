/**
 * PSNR, SSIM and the moving pixels of a pair of pictures.
 *
 * <p>Start at {@link Pair}. Uses only the base layer.
 */
package trigs.metrics;

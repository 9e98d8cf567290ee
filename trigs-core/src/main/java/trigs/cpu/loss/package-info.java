/**
 * The image terms of Eq. 11, L1 and SSIM, and their gradient.
 *
 * <p>Start at {@link Loss}. Uses none of its siblings. Internal to the CPU back end.
 */
package trigs.cpu.loss;

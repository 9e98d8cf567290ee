/**
 * LPIPS: its networks, and the finding and reading of their weights.
 *
 * <p>Start at {@link Lpips} and {@link WeightFinder}. Uses metrics, backend and the base layer.
 */
package trigs.lpips;

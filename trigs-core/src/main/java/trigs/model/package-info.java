/**
 * The Gaussians' parameters, and their places in memory.
 *
 * <p>Start at {@link Gaussians} and {@link Group}. Uses only the base layer.
 */
package trigs.model;

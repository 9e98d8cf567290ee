/**
 * Makes the Gaussians that training starts from, by stereo and tracking.
 *
 * <p>Start at {@link Initialiser}. Uses capture, and the model and base layers.
 */
package trigs.init;

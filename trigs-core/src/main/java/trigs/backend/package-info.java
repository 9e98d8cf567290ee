/**
 * The seam between training and a device: what a back end must do, and what it is given.
 *
 * <p>Start at {@link Backend}. Uses the model and base layers.
 */
package trigs.backend;

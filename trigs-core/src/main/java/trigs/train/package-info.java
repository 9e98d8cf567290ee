/**
 * The training loop, its settings and its schedules, for any back end.
 *
 * <p>Start at {@link Trainer}. Uses init and the layers below it, but no device.
 */
package trigs.train;

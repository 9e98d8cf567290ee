/**
 * Surfels, the capture's own points, and searches among them.
 *
 * <p>Start at {@link Surfel}. Uses init.views. Internal to init.
 */
package trigs.init.points;

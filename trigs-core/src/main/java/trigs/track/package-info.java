/**
 * Follows points of a trained scene through time.
 *
 * <p>Start at {@link PointTracker}. Uses the layers below results.
 */
package trigs.track;

package trigs.eval;

import trigs.api.Internal;

/**
 * How truly a model moves: see {@link TrueTracks}. Lengths are in the capture's units.
 *
 * @param error the median distance of a carried point from its true place; infinite if half or more are not covered
 * @param travel the median distance that a point truly goes, which is the error of a model that does not move
 * @param covered the share of points that a Gaussian covers
 * @param duration the median temporal scale of moving Gaussians in seconds; NaN if none moves
 * @param errorAfter1s the median distance from its true place of a point that was followed for 1 s; NaN for a shorter clip
 * @param errorAfter5s the same for 5 s
 */
public record TrackScore(
        double error,
        double travel,
        double covered,
        double duration,
        @Internal double errorAfter1s,
        @Internal double errorAfter5s) {
    public TrackScore(double error, double travel, double covered, double duration) {
        this(error, travel, covered, duration, Double.NaN, Double.NaN);
    }
}

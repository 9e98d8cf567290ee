package trigs.init.hull;

import trigs.init.stereo.DepthMap;
import trigs.init.views.ImagePyramid;
import trigs.init.views.Projection;
import trigs.math.Vec3;

/**
 * What the views' silhouettes of one instant say of a point.
 *
 * @param frames each view's picture, whose mask is its silhouette
 * @param valid each view's pixels that the capture does not mask out
 * @param still each view's depth of the room
 */
record Silhouettes(ImagePyramid[] frames, boolean[][] valid, DepthMap[] still) {
    /** The views that have the point in their silhouettes, as bits. It is zero if any view sees through the point. */
    long hits(Vec3 point) {
        long hits = 0;
        for (int view = 0; view < frames.length; view++) {
            Projection projection = frames[view].projection;
            int pixel = projection.pixel(projection.project(point));
            if (pixel < 0 || !valid[view][pixel]) {
                continue;
            }
            if (frames[view].mask[pixel]) {
                hits |= 1L << view;
            } else if (!still[view].isBehind(point, true)) {
                return 0;
            }
        }
        for (long left = hits; left != 0; left &= left - 1) {
            hits &= still[Long.numberOfTrailingZeros(left)].isBehind(point, false) ? ~Long.lowestOneBit(left) : -1;
        }
        return hits;
    }
}

package trigs.calibrate.outline;

import java.util.function.UnaryOperator;
import trigs.math.Vec3;

/**
 * A moving patch of one colour in one frame: a ball, someone's hair, or a whole silhouette.
 *
 * @param kind the {@link Channels channel} in which it stands out
 * @param colour its mean in the first three channels' terms
 * @param centre its centroid, as (x, y, 1)
 * @param radius that of a disc with its area
 * @param hull [corners][2]: the points of its outline that reach farthest in each of {@link #CORNERS} directions
 * @param loose a bit for each corner that is not on a moving edge, such as those on the picture's border
 */
record Region(int kind, Vec3 colour, Vec3 centre, double radius, float[] hull, int loose) {
    static final int CORNERS = 32;

    Vec3 corner(int index) {
        return new Vec3(hull[2 * index], hull[2 * index + 1], 1);
    }

    boolean isFirm(int corner) {
        return (loose >>> corner & 1) == 0;
    }

    /** The same region in other coordinates. */
    Region mapped(UnaryOperator<Vec3> map) {
        float[] moved = new float[hull.length];
        for (int i = 0; i < CORNERS; i++) {
            Vec3 corner = map.apply(corner(i));
            moved[2 * i] = (float) corner.x();
            moved[2 * i + 1] = (float) corner.y();
        }
        Vec3 middle = map.apply(centre);
        double scale = map.apply(centre.plus(new Vec3(0, 1, 0))).minus(middle).length();
        return new Region(kind, colour, middle, radius * scale, moved, loose);
    }
}

package trigs.init.hull;

import java.util.function.IntConsumer;
import trigs.init.views.Projection;
import trigs.math.Vec3;

/** The pixels that a voxel covers in a view. */
final class Footprint {
    /** Half the side of the covered square, in voxels. It exceeds a half, so that a turned grid leaves no gaps. */
    private static final double HALF_SIDE = 0.7;

    private Footprint() {}

    /** Visits the pixels of a voxel whose centre {@link Projection#project} has put at {@code projected}. */
    static void visit(Projection view, Vec3 projected, double size, IntConsumer visitor) {
        if (view.pixel(projected) < 0) {
            return;
        }
        double reach = HALF_SIDE * size * view.focal / projected.z();
        int left = (int) Math.max(0, projected.x() - reach);
        int right = (int) Math.min(view.width - 1, projected.x() + reach);
        int bottom = (int) Math.min(view.height - 1, projected.y() + reach);
        for (int y = (int) Math.max(0, projected.y() - reach); y <= bottom; y++) {
            for (int x = left; x <= right; x++) {
                visitor.accept(y * view.width + x);
            }
        }
    }
}

package trigs.train;

import java.util.stream.IntStream;
import trigs.camera.Rig;
import trigs.math.Vec3;
import trigs.model.Gaussians;
import trigs.model.Group;

/**
 * Orders seeds so that those drawn together lie together in memory: the still ones first, then the others by
 * intervals of central time, and within each of these along a Morton curve.
 */
final class SeedOrder {
    private static final int AXIS_BITS = 8;
    private static final int INDEX_BITS = 25;
    private static final int MAX_INTERVAL = (1 << 14) - 1;
    private static final double INTERVAL_SECONDS = 0.2;

    /** The curve fills a cube that reaches this many extents from the first camera. */
    private static final double HALF_SIDE = 3;

    private SeedOrder() {}

    static int[] of(Gaussians seeds, Rig rig) {
        Vec3 centre = rig.training().get(0).camera().pose().centre();
        double side = 2 * HALF_SIDE * rig.extent();
        return IntStream.range(0, seeds.count())
                .mapToLong(i -> {
                    // The sort key is 14 bits of interval, 24 of Morton code and 25 of the seed's index.
                    long interval = Math.round(seeds.get(i, Group.TIME, 0) / INTERVAL_SECONDS);
                    long key = seeds.isStill(i) ? 0 : Math.max(1, Math.min(MAX_INTERVAL, interval + 1));
                    Vec3 inCube = seeds.vector(i, Group.POSITION).minus(centre).times(1 / side);
                    for (int bit = AXIS_BITS - 1; bit >= 0; bit--) {
                        for (int axis = 0; axis < 3; axis++) {
                            // Beyond the cube the curve repeats.
                            key = key << 1 | (Math.round((inCube.get(axis) + 0.5) * (1 << AXIS_BITS)) >> bit & 1);
                        }
                    }
                    return key << INDEX_BITS | i;
                })
                .sorted()
                .mapToInt(key -> (int) (key & (1 << INDEX_BITS) - 1))
                .toArray();
    }
}

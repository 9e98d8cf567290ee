package trigs.init.hull;

import java.util.stream.IntStream;
import trigs.math.Vec3;

/**
 * A grid of cubes about a stage. A voxel is named by a key that holds its three coordinates, so that a neighbour's key
 * differs by a constant.
 *
 * @param size the side of a voxel, in world units
 */
record Voxels(Stage stage, double size) {
    private static final int BITS = 10;
    private static final int MIDDLE = 1 << BITS - 1;

    /** The stage's radius is at most this many voxels, which bounds the work and keeps the coordinates in their bits. */
    static final int MAX_RADIUS = 220;

    /** The differences from a key to those of the six voxels that share a face with it. */
    static final int[] FACES = {1, -1, 1 << BITS, -(1 << BITS), 1 << 2 * BITS, -(1 << 2 * BITS)};

    /** The same for the 26 that share a corner. */
    static final int[] NEIGHBOURS = IntStream.range(0, 27)
            .map(i -> offset(i % 3 - 1, i / 3 % 3 - 1, i / 9 - 1))
            .filter(offset -> offset != 0)
            .toArray();

    /** The voxel that is so many from the stage's centre. */
    static int key(int x, int y, int z) {
        return offset(x + MIDDLE, y + MIDDLE, z + MIDDLE);
    }

    static int offset(int x, int y, int z) {
        return x + (y << BITS) + (z << 2 * BITS);
    }

    Vec3 centre(int key) {
        int mask = (1 << BITS) - 1;
        return stage.centre()
                .plus(new Vec3((key & mask) - MIDDLE, (key >> BITS & mask) - MIDDLE, (key >> 2 * BITS) - MIDDLE)
                        .times(size));
    }

    boolean isOnStage(Vec3 point) {
        return point.minus(stage.centre()).length() < stage.radius();
    }
}

package trigs.cpu.raster;

import trigs.math.Simd;

/**
 * The picture cut into tiles of 8 x 8 blocks, where a block is one vector of pixels. A set of a tile's blocks is thus
 * one long, with block (column, row) at bit 8 row + column.
 */
public record Tiles(int width, int height) {
    static final int BLOCK_WIDTH = Simd.LANES == 4 ? 2 : 4;
    static final int BLOCK_HEIGHT = Simd.LANES / BLOCK_WIDTH;
    public static final int WIDTH = 8 * BLOCK_WIDTH;
    public static final int HEIGHT = 8 * BLOCK_HEIGHT;
    static final int BLOCKS = 64;

    int columns() {
        return (width + WIDTH - 1) / WIDTH;
    }

    public int count() {
        return columns() * ((height + HEIGHT - 1) / HEIGHT);
    }

    /** Successive tasks take tiles from the two halves of the picture in turn, so that threads share no cache line. */
    public int ofTask(int task) {
        return task / 2 + task % 2 * ((count() + 1) / 2);
    }

    int left(int tile) {
        return tile % columns() * WIDTH;
    }

    int top(int tile) {
        return tile / columns() * HEIGHT;
    }
}

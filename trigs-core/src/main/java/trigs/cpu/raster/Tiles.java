package trigs.cpu.raster;

import trigs.api.Internal;
import trigs.backend.Focus;
import trigs.math.Simd;

/**
 * The picture cut into tiles of 8 x 8 blocks, where a block is one vector of pixels. A set of a tile's blocks is thus
 * one long, with block (column, row) at bit 8 row + column.
 */
@Internal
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

    /** The tile's blocks that lie in a focus. A block is never larger than a cell, and never straddles two. */
    long blocksIn(Focus focus, int tile) {
        int wide = Focus.CELL / BLOCK_WIDTH;
        int high = Focus.CELL / BLOCK_HEIGHT;
        long cell = ((1L << wide) - 1) * (0x0101010101010101L >>> 8 * (8 - high));
        int firstColumn = left(tile) / Focus.CELL;
        int firstRow = top(tile) / Focus.CELL;
        long blocks = 0;
        for (int row = 0; row < Math.min(HEIGHT / Focus.CELL, focus.rows() - firstRow); row++) {
            for (int column = 0; column < Math.min(WIDTH / Focus.CELL, focus.columns() - firstColumn); column++) {
                blocks |=
                        focus.has(firstColumn + column, firstRow + row) ? cell << (8 * row * high + column * wide) : 0;
            }
        }
        return blocks;
    }

    int left(int tile) {
        return tile % columns() * WIDTH;
    }

    int top(int tile) {
        return tile / columns() * HEIGHT;
    }
}

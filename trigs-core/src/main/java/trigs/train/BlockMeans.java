package trigs.train;

import java.util.Arrays;
import java.util.List;
import trigs.backend.Focus;
import trigs.image.Picture;
import trigs.image.PixelMedian;
import trigs.math.Vec3;

/**
 * A picture's mean colours in square blocks, which have far less noise than its pixels.
 *
 * @param levels [3][rows][columns], from 0 to 255
 */
record BlockMeans(int columns, int rows, float[] levels) {
    /** A block's side in pixels. */
    static final int BLOCK = Focus.CELL / 2;

    private static final int GAIN_SAMPLES = 255;

    /** Blocks at the edges repeat the last row and column. */
    static BlockMeans of(Picture picture) {
        int width = picture.width();
        int height = picture.height();
        int columns = (width + BLOCK - 1) / BLOCK;
        int rows = (height + BLOCK - 1) / BLOCK;
        byte[] rgb = picture.rgb();
        float[] levels = new float[3 * columns * rows];
        int[] sums = new int[columns * BLOCK];
        for (int row = 0; row < 3 * rows; row++) {
            Arrays.fill(sums, 0);
            for (int y = row % rows * BLOCK; y < (row % rows + 1) * BLOCK; y++) {
                int start = (row / rows * height + Math.min(y, height - 1)) * width;
                for (int x = 0; x < width; x++) {
                    sums[x] += rgb[start + x] & 0xff;
                }
            }
            Arrays.fill(sums, width, sums.length, sums[width - 1]);
            for (int column = 0, x = 0; column < columns; column++, x += BLOCK) {
                levels[row * columns + column] =
                        (sums[x] + sums[x + 1] + sums[x + 2] + sums[x + 3]) * (1f / (BLOCK * BLOCK));
            }
        }
        return new BlockMeans(columns, rows, levels);
    }

    static BlockMeans median(List<BlockMeans> samples) {
        BlockMeans first = samples.get(0);
        return new BlockMeans(
                first.columns,
                first.rows,
                PixelMedian.of(samples.stream().map(BlockMeans::levels).toList()));
    }

    int blocks() {
        return columns * rows;
    }

    int blockAt(int x, int y) {
        return y / BLOCK * columns + x / BLOCK;
    }

    /** Each channel's median ratio to another picture of the same camera, over a few hundred blocks. */
    Vec3 gainOver(BlockMeans other) {
        float[] gains = new float[3];
        float[] ratios = new float[Math.min(GAIN_SAMPLES, blocks())];
        for (int channel = 0; channel < 3; channel++) {
            for (int i = 0; i < ratios.length; i++) {
                int at = channel * blocks() + (int) ((long) i * blocks() / ratios.length);
                ratios[i] = (levels[at] + 1) / (other.levels[at] + 1);
            }
            Arrays.sort(ratios);
            gains[channel] = ratios[ratios.length / 2];
        }
        return Vec3.at(gains, 0);
    }

    /** The blocks in which a channel is more than {@code threshold} levels from the other's, with and without a gain. */
    boolean[] differs(BlockMeans other, Vec3 gain, float threshold) {
        boolean[] differs = new boolean[blocks()];
        for (int channel = 0; channel < 3; channel++) {
            float factor = (float) gain.get(channel);
            for (int block = 0, at = channel * differs.length; block < differs.length; block++, at++) {
                // A clipped block does not follow the gain.
                differs[block] |= Math.abs(levels[at] - factor * other.levels[at]) > threshold
                        && Math.abs(levels[at] - other.levels[at]) > threshold;
            }
        }
        return differs;
    }

    /** The cells that hold a chosen block or a neighbour of one. */
    Focus cellsAround(boolean[] chosen) {
        int across = (columns + 1) / 2;
        byte[] cells = new byte[across * ((rows + 1) / 2)];
        for (int y = 0; y < rows; y++) {
            for (int x = 0; x < columns; x++) {
                if (chosen[y * columns + x]) {
                    int left = Math.max(0, x - 1) / 2;
                    int right = Math.min(columns - 1, x + 1) / 2;
                    int top = Math.max(0, y - 1) / 2 * across;
                    int bottom = Math.min(rows - 1, y + 1) / 2 * across;
                    cells[top + left] = 1;
                    cells[top + right] = 1;
                    cells[bottom + left] = 1;
                    cells[bottom + right] = 1;
                }
            }
        }
        return new Focus(across, (rows + 1) / 2, cells);
    }
}

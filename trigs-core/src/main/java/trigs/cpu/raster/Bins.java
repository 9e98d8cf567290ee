package trigs.cpu.raster;

import java.util.Arrays;
import trigs.api.Internal;
import trigs.cpu.geometry.SplatGradients;
import trigs.io.InputException;
import trigs.math.Workers;

/**
 * Lists the splats under each tile. An instance is one splat in one tile, numbered splat by splat; an entry is the same
 * thing numbered tile by tile. Both keep the splats' order, whatever the number of threads.
 */
@Internal
public final class Bins {
    private static final int TILES_PER_TASK = 256;

    /** The backward pass keeps {@link SplatGradients#SUMS} floats for each entry in one array. */
    private static final int MAX_ENTRIES = 180_000_000;

    /** [tiles + 1]: a tile's entries run up to the next one's start. */
    public int[] start = new int[0];

    public int[] splatOfEntry = new int[0];
    int[] entryOfInstance = new int[0];

    /** For each entry, its depth key above its own number. Sorting a tile's run of these orders it front to back. */
    public long[] keys = new long[0];

    /** Counts a range's entries in each tile. */
    public static void count(SplatRange range, Splats splats, Tiles tiles) {
        if (range.cursors.length < tiles.count()) {
            range.cursors = new int[tiles.count()];
        }
        int[] counts = range.cursors;
        Arrays.fill(counts, 0, tiles.count(), 0);
        short[] box = splats.box;
        int columns = tiles.columns();
        long instances = 0;
        for (int at = 4 * range.start; at < 4 * range.splatsEnd; at += 4) {
            int covered = covered(box, at);
            instances += covered;
            int column = box[at];
            int rowStart = box[at + 2] * columns;
            while (covered-- > 0) {
                counts[rowStart + column]++;
                // All ones after the box's last column, and else zero: the walk moves to the next row without a branch.
                int wraps = (box[at + 1] - ++column) >> 31;
                rowStart += wraps & columns;
                column += wraps & (box[at] - column);
            }
        }
        range.instances = instances;
    }

    /** How many tiles lie in the box at {@code at}. They are walked in one loop, which mispredicts less than two. */
    static int covered(short[] box, int at) {
        return (box[at + 1] - box[at] + 1) * (box[at + 3] - box[at + 2] + 1);
    }

    public void fill(SplatRange[] ranges, Splats splats, Tiles tiles, Workers workers) {
        reserve(ranges, tiles.count());
        workers.forEach((tiles.count() + TILES_PER_TASK - 1) / TILES_PER_TASK, (task, worker) -> {
            int first = task * TILES_PER_TASK;
            placeRanges(ranges, first, Math.min(tiles.count(), first + TILES_PER_TASK));
        });
        for (int tile = 0; tile < tiles.count(); tile++) {
            start[tile + 1] += start[tile];
        }
        workers.forEach(ranges.length, (range, worker) -> scatter(ranges[range], splats, tiles.columns()));
    }

    private void reserve(SplatRange[] ranges, int tiles) {
        long entries = 0;
        for (SplatRange range : ranges) {
            range.firstInstance = (int) entries;
            entries += range.instances;
        }
        if (entries > MAX_ENTRIES) {
            throw new InputException("the Gaussians of one view cover " + entries + " tiles, and the limit is "
                    + MAX_ENTRIES + "; use smaller pictures (--downscale) or fewer Gaussians (--gaussians)");
        }
        if (keys.length < entries) {
            int capacity = (int) (entries + entries / 4);
            splatOfEntry = new int[capacity];
            entryOfInstance = new int[capacity];
            keys = new long[capacity];
        }
        if (start.length <= tiles) {
            start = new int[tiles + 1];
        }
    }

    private void placeRanges(SplatRange[] ranges, int first, int end) {
        Arrays.fill(start, first + 1, end + 1, 0);
        for (SplatRange range : ranges) {
            for (int tile = first; tile < end; tile++) {
                int count = range.cursors[tile];
                range.cursors[tile] = start[tile + 1];
                start[tile + 1] += count;
            }
        }
    }

    private void scatter(SplatRange range, Splats splats, int columns) {
        short[] box = splats.box;
        int[] cursors = range.cursors;
        int instance = range.firstInstance;
        for (int splat = range.start; splat < range.splatsEnd; splat++) {
            int at = 4 * splat;
            long key = (long) splats.depthKey[splat] << 32;
            int column = box[at];
            int rowStart = box[at + 2] * columns;
            for (int left = covered(box, at); left > 0; left--) {
                int entry = start[rowStart + column] + cursors[rowStart + column]++;
                splatOfEntry[entry] = splat;
                keys[entry] = key | entry;
                entryOfInstance[instance++] = entry;
                int wraps = (box[at + 1] - ++column) >> 31;
                rowStart += wraps & columns;
                column += wraps & (box[at] - column);
            }
        }
    }

    /** Adds up a batch's gradients over its instances, from {@code firstInstance} on, and returns where they end. */
    public int gatherGradients(
            Splats splats, int firstSplat, int count, int firstInstance, float[] sumsOfEntry, SplatGradients into) {
        int instance = firstInstance;
        for (int lane = 0; lane < count; lane++) {
            float sum = 0;
            float sumX = 0;
            float sumY = 0;
            float sumXx = 0;
            float sumXy = 0;
            float sumYy = 0;
            float red = 0;
            float green = 0;
            float blue = 0;
            for (int left = covered(splats.box, 4 * (firstSplat + lane)); left > 0; left--) {
                int at = entryOfInstance[instance++] * SplatGradients.SUMS;
                sum += sumsOfEntry[at];
                sumX += sumsOfEntry[at + 1];
                sumY += sumsOfEntry[at + 2];
                sumXx += sumsOfEntry[at + 3];
                sumXy += sumsOfEntry[at + 4];
                sumYy += sumsOfEntry[at + 5];
                red += sumsOfEntry[at + 6];
                green += sumsOfEntry[at + 7];
                blue += sumsOfEntry[at + 8];
            }
            into.total[lane] = sum;
            into.x[lane] = sumX;
            into.y[lane] = sumY;
            into.xx[lane] = sumXx;
            into.xy[lane] = sumXy;
            into.yy[lane] = sumYy;
            int clamped = splats.clamped[firstSplat + lane];
            into.byColour.x()[lane] = (clamped & 1) == 0 ? red : 0;
            into.byColour.y()[lane] = (clamped & 2) == 0 ? green : 0;
            into.byColour.z()[lane] = (clamped & 4) == 0 ? blue : 0;
        }
        return instance;
    }
}

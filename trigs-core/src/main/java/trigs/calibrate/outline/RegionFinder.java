package trigs.calibrate.outline;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import trigs.calibrate.outline.LevelSets.Pool;
import trigs.image.Picture;
import trigs.math.Vec3;

/** Finds the regions with moving outlines in the frames of one fixed camera. */
final class RegionFinder {
    /** Regions are looked for in square cells of this side, wherever something moves in or beside the cell. */
    private static final int CELL = 12;

    private static final int MIN_MOVING_IN_CELL = 6;
    private static final int PER_KIND = 16;

    /** The share of a region's outline that must differ from the background. */
    private static final double MIN_MOVING_SHARE = 0.5;

    /** Outlines this near the picture's border are taken to be cut by it. Some videos have black edges. */
    private static final int BORDER = 3;

    private final Picture background;
    private final int width;
    private final int height;
    private final LevelSets sets;
    private final short[] levels;
    private final int[] queue;
    private final int[] visited;
    private final Shore shore = new Shore();
    private int visit;

    RegionFinder(Picture background) {
        this.background = background;
        width = background.width();
        height = background.height();
        sets = new LevelSets(width, height);
        levels = new short[width * height];
        queue = new int[levels.length];
        visited = new int[levels.length];
    }

    /** Positions are in pixels, with the first pixel's centre at (0.5, 0.5). */
    List<Region> find(Picture frame) {
        Channels channels = Channels.of(frame, background);
        int[] pixels = nearMotion(channels);
        Arrays.fill(levels, (short) LevelSets.OUTSIDE);
        List<Region> regions = new ArrayList<>();
        for (int kind = 0; kind < Channels.KINDS; kind++) {
            for (int pixel : pixels) {
                levels[pixel] = (short) channels.level(kind, pixel);
            }
            List<Pool> pools = new ArrayList<>(sets.pools(levels, pixels));
            pools.sort(Comparator.comparingDouble(pool -> -pool.steepness() * Math.sqrt(pool.area())));
            int full = regions.size() + PER_KIND;
            for (int i = 0; i < pools.size() && regions.size() < full; i++) {
                trace(kind, pools.get(i), channels).ifPresent(regions::add);
            }
        }
        return regions;
    }

    private int[] nearMotion(Channels channels) {
        int columns = width / CELL + 3;
        int[] counts = new int[columns * (height / CELL + 3)];
        for (int y = 0; y < height; y++) {
            for (int x = 0; x < width; x++) {
                counts[(y / CELL + 1) * columns + x / CELL + 1] += channels.moves(y * width + x) ? 1 : 0;
            }
        }
        boolean[] near = new boolean[counts.length];
        for (int cell = 0; cell < counts.length; cell++) {
            for (int i = 0; i < 9 && counts[cell] >= MIN_MOVING_IN_CELL; i++) {
                near[cell + (i / 3 - 1) * columns + i % 3 - 1] = true;
            }
        }
        int count = 0;
        for (int y = 0; y < height; y++) {
            for (int x = 0; x < width; x++) {
                if (near[(y / CELL + 1) * columns + x / CELL + 1]) {
                    queue[count++] = y * width + x;
                }
            }
        }
        return Arrays.copyOf(queue, count);
    }

    private Optional<Region> trace(int kind, Pool pool, Channels channels) {
        shore.clear();
        int edges = 0;
        int moving = 0;
        long[] sums = new long[5];
        int count = 0;
        queue[count++] = pool.seed();
        visited[pool.seed()] = ++visit;
        for (int next = 0; next < count; next++) {
            int pixel = queue[next];
            int x = pixel % width;
            int y = pixel / width;
            sums[0] += x;
            sums[1] += y;
            sums[2] += channels.brightness()[pixel] & 0xff;
            sums[3] += channels.redness()[pixel] & 0xff;
            sums[4] += channels.blueness()[pixel] & 0xff;
            if (x < BORDER || y < BORDER || x >= width - BORDER || y >= height - BORDER) {
                shore.add(x + 0.5f, y + 0.5f, false);
                continue;
            }
            for (int side = 0; side < 4; side++) {
                int dx = side == 0 ? -1 : side == 1 ? 1 : 0;
                int dy = side == 2 ? -1 : side == 3 ? 1 : 0;
                int beyond = pixel + dy * width + dx;
                if (levels[beyond] > pool.level()) {
                    float share = (pool.level() + 0.5f - levels[pixel]) / (levels[beyond] - levels[pixel]);
                    boolean moves = channels.moves(pixel) || channels.moves(2 * pixel - beyond);
                    shore.add(x + 0.5f + share * dx, y + 0.5f + share * dy, moves);
                    moving += moves ? 1 : 0;
                    edges++;
                } else if (visited[beyond] != visit) {
                    visited[beyond] = visit;
                    queue[count++] = beyond;
                }
            }
        }
        if (moving <= MIN_MOVING_SHARE * edges) {
            return Optional.empty();
        }
        float[] hull = new float[2 * Region.CORNERS];
        int loose = shore.hull(hull);
        return Optional.of(new Region(
                kind,
                new Vec3(sums[2], sums[3], sums[4]).times(1.0 / count),
                new Vec3((double) sums[0] / count + 0.5, (double) sums[1] / count + 0.5, 1),
                Math.sqrt(count / Math.PI),
                hull,
                loose));
    }
}

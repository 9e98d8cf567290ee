package trigs.calibrate.outline;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Floods a picture level by level, and keeps the pools whose shores are steepest: a kind of Matas's maximally stable
 * extremal regions. An instance is reused from frame to frame.
 */
final class LevelSets {
    /** The level of pixels that are not looked at. A pool that reaches one has run into the background. */
    static final int OUTSIDE = 256;

    private static final int MIN_AREA = 20;

    /** The least mean step across a pool's shore, in levels. */
    private static final float MIN_STEEPNESS = 4;

    /** A pool is a new region once it is this many times as large as the last that it gave. */
    private static final float GROWTH = 1.7f;

    /** The pixels that are connected to {@code seed} and no higher than {@code level}. */
    record Pool(int seed, int level, int area, float steepness) {}

    private final int width;
    private final int[] parent;
    private final int[] area;
    private final int[] shore;
    private final int[] rise;
    private final boolean[] leaks;
    private final @Nullable Pool[] best;
    private final int[] order;
    private final List<Pool> found = new ArrayList<>();

    LevelSets(int width, int height) {
        this.width = width;
        int n = width * height;
        parent = new int[n];
        area = new int[n];
        shore = new int[n];
        rise = new int[n];
        leaks = new boolean[n];
        best = new Pool[n];
        order = new int[n];
    }

    /** @param pixels those whose level is not {@link #OUTSIDE} */
    List<Pool> pools(short[] levels, int[] pixels) {
        int[] ends = new int[OUTSIDE + 1];
        for (int pixel : pixels) {
            ends[levels[pixel] + 1]++;
            parent[pixel] = -1;
        }
        for (int level = 1; level <= OUTSIDE; level++) {
            ends[level] += ends[level - 1];
        }
        for (int pixel : pixels) {
            order[ends[levels[pixel]]++] = pixel;
        }
        found.clear();
        for (int level = 0, start = 0; level < OUTSIDE; start = ends[level++]) {
            for (int i = start; i < ends[level]; i++) {
                flood(order[i], levels);
            }
            for (int i = start; i < ends[level]; i++) {
                judge(root(order[i]), level);
            }
        }
        for (int pixel : pixels) {
            release(pixel);
        }
        return List.copyOf(found);
    }

    private void flood(int pixel, short[] levels) {
        parent[pixel] = pixel;
        area[pixel] = 1;
        shore[pixel] = 0;
        rise[pixel] = 0;
        leaks[pixel] = false;
        int x = pixel % width;
        int root = pixel;
        root = x > 0 ? meet(root, levels[pixel], pixel - 1, levels) : root;
        root = x + 1 < width ? meet(root, levels[pixel], pixel + 1, levels) : root;
        root = pixel >= width ? meet(root, levels[pixel], pixel - width, levels) : root;
        if (pixel + width < levels.length) {
            meet(root, levels[pixel], pixel + width, levels);
        }
    }

    /** A dry neighbour adds a piece of shore. A wet one takes one away, and its pool joins. Returns the pool's root. */
    private int meet(int root, int level, int neighbour, short[] levels) {
        if (levels[neighbour] == OUTSIDE) {
            leaks[root] = true;
            return root;
        }
        rise[root] += levels[neighbour] - level;
        if (parent[neighbour] < 0) {
            shore[root]++;
            return root;
        }
        shore[root]--;
        int other = root(neighbour);
        if (other == root) {
            return root;
        }
        int large = area[other] >= area[root] ? other : root;
        int small = root + other - large;
        parent[small] = large;
        area[large] += area[small];
        shore[large] += shore[small];
        rise[large] += rise[small];
        leaks[large] |= leaks[small];
        release(small);
        return large;
    }

    private void judge(int root, int level) {
        if (area[root] < MIN_AREA || leaks[root]) {
            return;
        }
        float steepness = (float) rise[root] / Math.max(1, shore[root]);
        Pool last = best[root];
        if (last != null && area[root] > GROWTH * last.area) {
            release(root);
            last = null;
        }
        if (steepness >= MIN_STEEPNESS && (last == null || steepness > last.steepness)) {
            best[root] = new Pool(root, level, area[root], steepness);
        }
    }

    private void release(int root) {
        Pool pool = best[root];
        if (pool != null) {
            found.add(pool);
            best[root] = null;
        }
    }

    private int root(int pixel) {
        int at = pixel;
        while (parent[at] != at) {
            parent[at] = parent[parent[at]];
            at = parent[at];
        }
        return at;
    }
}

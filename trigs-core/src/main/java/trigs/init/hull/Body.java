package trigs.init.hull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import trigs.init.views.Projection;
import trigs.math.Vec3;

/**
 * The voxels of the subject at one instant. The visual hull of few views also holds ghosts, where the silhouettes of
 * different things cross, and long cones that only one or two views bound. So the body takes the parts of the hull that
 * most views confirm, and of the rest only what it needs to fill the silhouettes.
 */
final class Body {
    /** A voxel in this many silhouettes is confirmed. */
    static final int CONFIRMED = 3;

    /** Parts are looked for at every so many voxels each way. */
    private static final int LATTICE = 4;

    /** The voxels are enlarged until about this many lie in two or more silhouettes, at most. */
    private static final int MAX_VOXELS = 500_000;

    /** A part is a ghost if in every view but one it fills less than this share of its outline alone. */
    private static final double MIN_OWN_SHARE = 0.2;

    /** As shares of the stage's radius: how thick and how long the body may grow where too few views bound it. */
    private static final double THICKNESS = 0.04;

    private static final double REACH = 0.25;

    final Voxels grid;
    final VoxelSet voxels = new VoxelSet();
    private final Silhouettes silhouettes;
    private final Projection[] views;

    /** [view][pixel]: the layer of growth in which the body first covered the pixel. */
    private final int[][] coveredIn;

    private int layer;

    /** @param size the side of a voxel, unless the hull is too large for it */
    static Body of(Silhouettes silhouettes, Stage stage, double size) {
        Voxels grid = new Voxels(stage, Math.max(size, stage.radius() / Voxels.MAX_RADIUS));
        int[] starts = lattice(silhouettes, grid);
        double excess = starts.length * Math.pow(LATTICE, 3) / MAX_VOXELS;
        if (excess > 1) {
            grid = new Voxels(stage, grid.size() * Math.cbrt(excess));
            starts = lattice(silhouettes, grid);
        }
        return new Body(silhouettes, grid, starts);
    }

    private Body(Silhouettes silhouettes, Voxels grid, int[] starts) {
        this.silhouettes = silhouettes;
        this.grid = grid;
        views = Arrays.stream(silhouettes.frames())
                .map(frame -> frame.projection)
                .toArray(Projection[]::new);
        coveredIn = new int[views.length][];
        for (int view = 0; view < views.length; view++) {
            coveredIn[view] = new int[views[view].width * views[view].height];
            Arrays.fill(coveredIn[view], Integer.MAX_VALUE);
        }
        addParts(starts, key -> Long.bitCount(hits(key)) >= CONFIRMED);
        grow(2);
        addParts(starts, key -> coveringFirst(key, hits(key), Integer.MAX_VALUE) >= 2);
        grow(1);
    }

    /** The voxels of the lattice that lie in two or more silhouettes. */
    private static int[] lattice(Silhouettes silhouettes, Voxels grid) {
        int reach = (int) (grid.stage().radius() / grid.size()) / LATTICE * LATTICE;
        IntStream.Builder keys = IntStream.builder();
        for (int z = -reach; z <= reach; z += LATTICE) {
            for (int y = -reach; y <= reach; y += LATTICE) {
                for (int x = -reach; x <= reach; x += LATTICE) {
                    Vec3 point = grid.centre(Voxels.key(x, y, z));
                    if (grid.isOnStage(point) && Long.bitCount(silhouettes.hits(point)) >= 2) {
                        keys.add(Voxels.key(x, y, z));
                    }
                }
            }
        }
        return keys.build().toArray();
    }

    private long hits(int key) {
        Vec3 point = grid.centre(key);
        return grid.isOnStage(point) ? silhouettes.hits(point) : 0;
    }

    /** Counts those of the views in which nothing covered the voxel's pixel before a layer. */
    private int coveringFirst(int key, long hits, int since) {
        int count = 0;
        for (long left = hits; left != 0; left &= left - 1) {
            int view = Long.numberOfTrailingZeros(left);
            count += coveredIn[view][views[view].pixel(views[view].project(grid.centre(key)))] >= since ? 1 : 0;
        }
        return count;
    }

    /** Adds the connected parts of the voxels that pass a test, but for the ghosts among them. */
    private void addParts(int[] starts, IntPredicate test) {
        VoxelSet tried = new VoxelSet();
        List<VoxelSet> parts = new ArrayList<>();
        for (int start : starts) {
            if (tried.add(start) && test.test(start)) {
                VoxelSet part = new VoxelSet();
                part.add(start);
                for (int next = 0; next < part.size(); next++) {
                    for (int face : Voxels.FACES) {
                        int key = part.get(next) + face;
                        if (tried.add(key) && test.test(key)) {
                            part.add(key);
                        }
                    }
                }
                parts.add(part);
            }
        }
        for (VoxelSet part : withoutGhosts(parts)) {
            for (int i = 0; i < part.size(); i++) {
                add(part.get(i));
            }
        }
    }

    /** Drops, from the smallest on, each part that the others hide or stand behind. */
    private List<VoxelSet> withoutGhosts(List<VoxelSet> parts) {
        List<VoxelSet> bySize =
                parts.stream().sorted(Comparator.comparingInt(VoxelSet::size)).toList();
        List<int[][]> outlines = bySize.stream().map(this::outlines).toList();
        int[][] covers = new int[views.length][];
        Arrays.setAll(covers, view -> new int[coveredIn[view].length]);
        outlines.forEach(outline -> count(outline, covers, 1));
        List<VoxelSet> kept = new ArrayList<>();
        for (int part = 0; part < bySize.size(); part++) {
            int[][] outline = outlines.get(part);
            long needing = IntStream.range(0, views.length)
                    .filter(view -> Arrays.stream(outline[view])
                                    .filter(pixel -> covers[view][pixel] == 1)
                                    .count()
                            > MIN_OWN_SHARE * outline[view].length)
                    .count();
            if (needing >= 2) {
                kept.add(bySize.get(part));
            } else {
                count(outline, covers, -1);
            }
        }
        return kept;
    }

    private static void count(int[][] outline, int[][] covers, int change) {
        for (int view = 0; view < covers.length; view++) {
            for (int pixel : outline[view]) {
                covers[view][pixel] += change;
            }
        }
    }

    /** The pixels that a part covers in each view. */
    private int[][] outlines(VoxelSet part) {
        int[][] outlines = new int[views.length][];
        for (int view = 0; view < views.length; view++) {
            BitSet pixels = new BitSet();
            for (int i = 0; i < part.size(); i++) {
                Footprint.visit(views[view], views[view].project(grid.centre(part.get(i))), grid.size(), pixels::set);
            }
            outlines[view] = pixels.stream().toArray();
        }
        return outlines;
    }

    /** Grows the body layer by layer through voxels in so many silhouettes, where they cover pixels that were bare of late. */
    private void grow(int minHits) {
        int thickness = (int) Math.ceil(THICKNESS * grid.stage().radius() / grid.size());
        int last = layer + (int) (REACH * grid.stage().radius() / grid.size());
        VoxelSet tried = new VoxelSet();
        for (int from = 0; from < voxels.size() && layer < last; ) {
            layer++;
            for (int end = voxels.size(); from < end; from++) {
                for (int face : Voxels.FACES) {
                    int key = voxels.get(from) + face;
                    long hits = !voxels.contains(key) && tried.add(key) ? hits(key) : 0;
                    if (Long.bitCount(hits) >= minHits && coveringFirst(key, hits, layer - thickness) > 0) {
                        add(key);
                    }
                }
            }
        }
        layer += thickness;
    }

    private void add(int key) {
        voxels.add(key);
        for (int view = 0; view < views.length; view++) {
            int[] layers = coveredIn[view];
            Footprint.visit(
                    views[view],
                    views[view].project(grid.centre(key)),
                    grid.size(),
                    pixel -> layers[pixel] = Math.min(layers[pixel], layer));
        }
    }
}

package trigs.init.stereo;

import trigs.init.views.ImagePyramid;
import trigs.init.views.Projection;
import trigs.math.Vec3;

/**
 * The visual hull of the views' moving pixels, which limits where stereo looks for moving objects. A point may lie
 * outside a few of the silhouettes and yet count as inside, because silhouettes have gaps.
 */
final class VisualHull {
    /** A ray is divided into this many intervals of log depth, so that a set of intervals is the bits of a long. */
    private static final int BINS = Long.SIZE;

    /** Silhouettes are kept in cells of this many pixels each way, which also dilates the silhouettes a little. */
    private static final int CELL = 4;

    private final DepthMap[] still;
    private final DepthRange range;
    private final Projection[] projections;
    private final Projection[] cells;

    /** [view][cell]: the depth up to which the view sees empty space; zero inside its silhouette. */
    private final float[][] freeDepth;

    VisualHull(DepthMap[] still, DepthRange range) {
        this.still = still;
        this.range = range;
        projections = new Projection[still.length];
        cells = new Projection[still.length];
        freeDepth = new float[still.length][];
    }

    /** Adds a view's silhouette, which is the mask of its frame. Every view must be carved before any other use. */
    void carve(int view, ImagePyramid frame) {
        Projection projection = frame.projection.shrunk(CELL);
        DepthMap map = still[view];
        double scale = map.projection.focal / projection.focal;
        float[] depths = frame.buffers.floats(projection.width * projection.height);
        for (int y = 0; y < projection.height; y++) {
            for (int x = 0; x < projection.width; x++) {
                int node = map.nodeAt(new Vec3((x + 0.5) * scale, (y + 0.5) * scale, 1));
                depths[y * projection.width + x] = node < 0 ? Float.MAX_VALUE : 1.05f / map.inverseDepth[node];
            }
        }
        for (int y = 0; y < Math.min(frame.projection.height, CELL * projection.height); y++) {
            for (int x = 0; x < Math.min(frame.projection.width, CELL * projection.width); x++) {
                if (frame.mask[y * frame.projection.width + x]) {
                    depths[y / CELL * projection.width + x / CELL] = 0;
                }
            }
        }
        projections[view] = frame.projection;
        cells[view] = projection;
        freeDepth[view] = depths;
    }

    boolean contains(Vec3 point) {
        int hits = 0;
        int misses = 0;
        for (int view = 0; view < cells.length; view++) {
            Vec3 projected = cells[view].project(point);
            int cell = cells[view].pixel(projected);
            if (cell >= 0) {
                hits += freeDepth[view][cell] == 0 ? 1 : 0;
                misses += projected.z() < freeDepth[view][cell] ? 1 : 0;
            }
        }
        return isInside(hits, misses);
    }

    /** A hit is a view that has a point in its silhouette, and a miss is a view that sees empty space there. */
    private boolean isInside(int hits, int misses) {
        return hits >= Math.min(3, cells.length) && 4 * misses <= hits && misses <= maxMisses();
    }

    private int maxMisses() {
        return 1 + cells.length / 8;
    }

    /** The inverse depth of the still scene along a view's ray to a point; zero where it is unknown. */
    double stillInverseDepth(int view, Vec3 point) {
        DepthMap map = still[view];
        Vec3 projected = map.projection.project(point);
        int node = map.nodeAt(projected);
        return node < 0 ? 0 : Math.max(0, (1 + map.depthExcess(node, projected)) / projected.z());
    }

    /** Samples depths that lie in the hull. One ray is tested for each square of {@code block} pixels, and cached. */
    PatchMatcher.DepthSampler depthSampler(int view, int block) {
        Projection projection = projections[view];
        int columns = projection.width / block + 1;
        long[] bins = new long[columns * (projection.height / block + 1)];
        float[] binWidth = new float[bins.length];
        return (x, y, random) -> {
            int at = y / block * columns + x / block;
            if (bins[at] == 0) {
                Vec3 ray = projection.ray(x + 0.5, y + 0.5);
                double far = 1.08 / Math.max(1 / range.far(), stillInverseDepth(view, projection.eye.plus(ray)));
                binWidth[at] = (float) (Math.log(Math.max(2, far / range.near())) / BINS);
                long found = inside(projection.eye, ray, depths(binWidth[at], random.nextDouble()));
                // A ray that misses the hull may take any depth.
                bins[at] = found == 0 ? -1 : found;
            }
            long left = bins[at];
            // Squaring favours the nearest bins, since a camera sees the first surface on a ray.
            double pick = random.nextDouble();
            for (int skip = (int) (pick * pick * Long.bitCount(left)); skip > 0; skip--) {
                left &= left - 1;
            }
            return Math.exp(-binWidth[at] * (Long.numberOfTrailingZeros(left) + random.nextDouble())) / range.near();
        };
    }

    private float[] depths(double binWidth, double phase) {
        float[] depths = new float[BINS];
        float growth = (float) Math.exp(binWidth);
        depths[0] = (float) (range.near() * Math.exp(binWidth * phase));
        for (int bin = 1; bin < BINS; bin++) {
            depths[bin] = depths[bin - 1] * growth;
        }
        return depths;
    }

    /** Returns, as bits, those of the rising depths at which a ray is in the hull. */
    private long inside(Vec3 origin, Vec3 ray, float[] depths) {
        byte[] hits = new byte[BINS];
        byte[] misses = new byte[BINS];
        long possible = -1L;
        for (int view = 0; view < cells.length; view++) {
            possible = vote(view, origin, ray, depths, possible, hits, misses);
        }
        for (int bin = 0; bin < BINS; bin++) {
            possible &= isInside(hits[bin], misses[bin]) ? -1L : ~(1L << bin);
        }
        return possible;
    }

    /** Adds one view's hits and misses at the possible depths, and returns the depths that remain possible. */
    private long vote(int view, Vec3 origin, Vec3 ray, float[] depths, long possible, byte[] hits, byte[] misses) {
        Projection projection = cells[view];
        float[] free = freeDepth[view];
        Vec3 from = projection.toPixels.times(origin.minus(projection.eye));
        Vec3 along = projection.toPixels.times(ray);
        int maxMisses = maxMisses();
        long remaining = possible;
        for (long left = possible; left != 0; left &= left - 1) {
            int bin = Long.numberOfTrailingZeros(left);
            double z = from.z() + along.z() * depths[bin];
            double u = from.x() + along.x() * depths[bin];
            double v = from.y() + along.y() * depths[bin];
            // The margin keeps the quotients below inside the picture, whatever their rounding.
            if (u >= 0 && v >= 0 && u < (projection.width - 1e-6) * z && v < (projection.height - 1e-6) * z) {
                double scale = 1 / z;
                float depth = free[(int) (v * scale) * projection.width + (int) (u * scale)];
                if (depth == 0) {
                    hits[bin]++;
                } else if (z < depth && ++misses[bin] > maxMisses) {
                    remaining &= ~(1L << bin);
                }
            }
        }
        return remaining;
    }
}

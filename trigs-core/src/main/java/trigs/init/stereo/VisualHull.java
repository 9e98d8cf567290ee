package trigs.init.stereo;

import trigs.init.views.ImagePyramid;
import trigs.init.views.Projection;
import trigs.math.Vec3;

/** The space that the cameras' moving pixels leave for moving things: a visual hull that forgives a few gaps. */
final class VisualHull {
    private static final int BINS = Long.SIZE;

    /** Silhouettes are kept in cells of this many pixels each way, which also grows them a little. */
    private static final int CELL = 4;

    private final DepthMap[] still;
    private final DepthRange range;
    private final Projection[] lenses;
    private final Projection[] cells;

    /** [view][cell]: the depth up to which the view sees empty space; zero where it sees something move. */
    private final float[][] clear;

    VisualHull(DepthMap[] still, DepthRange range) {
        this.still = still;
        this.range = range;
        lenses = new Projection[still.length];
        cells = new Projection[still.length];
        clear = new float[still.length][];
    }

    /** Takes in a view's frame, which wants its moving pixels. Every view must be carved before any other use. */
    void carve(int view, ImagePyramid frame) {
        Projection lens = frame.lens.shrunk(CELL);
        DepthMap map = still[view];
        double scale = map.lens.focal / lens.focal;
        float[] depths = new float[lens.width * lens.height];
        for (int y = 0; y < lens.height; y++) {
            for (int x = 0; x < lens.width; x++) {
                int node = map.nodeAt(new Vec3((x + 0.5) * scale, (y + 0.5) * scale, 1));
                depths[y * lens.width + x] = node < 0 ? Float.MAX_VALUE : 1.05f / map.inverse[node];
            }
        }
        for (int y = 0; y < Math.min(frame.lens.height, CELL * lens.height); y++) {
            for (int x = 0; x < Math.min(frame.lens.width, CELL * lens.width); x++) {
                if (frame.wanted[y * frame.lens.width + x]) {
                    depths[y / CELL * lens.width + x / CELL] = 0;
                }
            }
        }
        lenses[view] = frame.lens;
        cells[view] = lens;
        clear[view] = depths;
    }

    boolean contains(Vec3 point) {
        return inside(point, Vec3.ZERO, new float[1]) != 0;
    }

    /** The inverse depth of the still scene along a view's ray to a point; zero where it is unknown. */
    double stillInverse(int view, Vec3 point) {
        DepthMap map = still[view];
        Vec3 projected = map.lens.project(point);
        int node = map.nodeAt(projected);
        return node < 0 ? 0 : Math.max(0, (1 + map.excess(node, projected)) / projected.z());
    }

    /** Draws from the stretches of a ray that lie in the hull, with one ray for each block of {@code block} pixels. */
    PatchMatcher.Guesses guesses(int view, int block) {
        Projection lens = lenses[view];
        int columns = lens.width / block + 1;
        long[] bins = new long[columns * (lens.height / block + 1)];
        float[] binWidth = new float[bins.length];
        return (x, y, random) -> {
            int at = y / block * columns + x / block;
            if (bins[at] == 0) {
                Vec3 ray = lens.ray(x + 0.5, y + 0.5);
                double far = 1.08 / Math.max(1 / range.far(), stillInverse(view, lens.eye.plus(ray)));
                binWidth[at] = (float) (Math.log(Math.max(2, far / range.near())) / BINS);
                long found = inside(lens.eye, ray, depths(binWidth[at], random.nextDouble()));
                bins[at] = found == 0 ? -1 : found;
            }
            long left = bins[at];
            // Squaring favours the nearest bins: the first thing on a ray is the one that is seen.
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

    /** As bits, the depths at which a ray is in the hull. */
    private long inside(Vec3 origin, Vec3 ray, float[] depths) {
        byte[] hits = new byte[depths.length];
        byte[] misses = new byte[depths.length];
        long alive = -1L >>> (Long.SIZE - depths.length);
        for (int view = 0; view < cells.length; view++) {
            Projection lens = cells[view];
            Vec3 from = lens.toPixels.times(origin.minus(lens.eye));
            Vec3 along = lens.toPixels.times(ray);
            for (long left = alive; left != 0; left &= left - 1) {
                int bin = Long.numberOfTrailingZeros(left);
                double z = from.z() + along.z() * depths[bin];
                double scale = 1 / z;
                int cell = lens.pixel(new Vec3(
                        (from.x() + along.x() * depths[bin]) * scale, (from.y() + along.y() * depths[bin]) * scale, z));
                if (cell >= 0 && clear[view][cell] == 0) {
                    hits[bin]++;
                } else if (cell >= 0 && z < clear[view][cell] && ++misses[bin] > 1 + cells.length / 8) {
                    alive &= ~(1L << bin);
                }
            }
        }
        for (int bin = 0; bin < depths.length; bin++) {
            if (hits[bin] < Math.min(3, cells.length) || 4 * misses[bin] > hits[bin]) {
                alive &= ~(1L << bin);
            }
        }
        return alive;
    }
}

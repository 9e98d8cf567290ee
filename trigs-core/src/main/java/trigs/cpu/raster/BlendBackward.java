package trigs.cpu.raster;

import static jdk.incubator.vector.FloatVector.broadcast;
import static jdk.incubator.vector.FloatVector.fromArray;
import static trigs.math.Simd.FLOATS;
import static trigs.math.Simd.LANES;

import java.util.Arrays;
import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.VectorMask;
import jdk.incubator.vector.VectorOperators;
import trigs.api.Internal;
import trigs.cpu.geometry.SplatGradients;
import trigs.cpu.simd.LaneSums;
import trigs.math.Simd;

/**
 * Replays a tile front to back and sums each entry's {@link SplatGradients}. What lies behind a splat is the pixel's
 * final colour less what has been blended so far. Each entry has its own sums, so there are no atomics. A visit, which
 * is one splat over one block, goes through three short loops, because JDK 17 boxes the vectors of one long loop.
 */
@Internal
public final class BlendBackward {
    private static final int RUN = 16;
    private static final int SUMS = SplatGradients.SUMS;

    /** Visits wait until there are this many, few enough to stay in the first-level cache. */
    private static final int QUEUE = 32;

    // A visit's two vectors. Its alpha is later replaced by the gradient by log alpha.
    private static final int WEIGHT = Simd.ALIGNED;
    private static final int ALPHA = WEIGHT + LANES;
    private static final int VISIT_STRIDE = 2 * LANES;

    public final TilePixels pixels = new TilePixels();
    private final LaneSums laneSums = new LaneSums(RUN * SUMS);

    /** Where each record of the run starts. */
    private final int[] record = new int[RUN];

    /** Never read. The run's records are touched first, so that they are fetched from memory together. */
    private final float[] prefetched = new float[RUN];

    private final float[] visits = new float[WEIGHT + (QUEUE + Tiles.BLOCKS) * VISIT_STRIDE];
    private final int[] blockOfVisit = new int[QUEUE + Tiles.BLOCKS];
    private final int[] placeOfVisit = new int[QUEUE + Tiles.BLOCKS + 1];
    private int queued;

    /**
     * Zeroes a tile's sums, and returns where its replay may end: after the last splat that is not held.
     *
     * @param heldSplats the splats below this number need no gradient
     */
    public static int prepare(int tile, int heldSplats, Bins bins, BlendedEntries blended, float[] sumsOfEntry) {
        Arrays.fill(sumsOfEntry, bins.start[tile] * SUMS, bins.start[tile + 1] * SUMS, 0);
        int end = blended.end[tile];
        while (end > bins.start[tile] && bins.splatOfEntry[blended.entry[end - 1]] < heldSplats) {
            end--;
        }
        return end;
    }

    /** Replays the blended entries before {@code end}. {@link #pixels} must hold the tile's gradient. */
    public void tile(int tile, int end, Splats splats, Bins bins, BlendedEntries blended, float[] sumsOfEntry) {
        for (int from = bins.start[tile]; from < end; from += RUN) {
            int count = Math.min(RUN, end - from);
            for (int k = 0; k < count; k++) {
                record[k] = bins.splatOfEntry[blended.entry[from + k]] * Splats.STRIDE;
                prefetched[k] = splats.values[record[k]] + splats.values[record[k] + Splats.COLOUR + 2];
            }
            for (int k = 0; k < count; k++) {
                splat(splats.values, k, blended.blocks[from + k], k == count - 1);
            }
            float[] sums = laneSums.sum(count * SUMS);
            for (int k = 0; k < count; k++) {
                System.arraycopy(sums, k * SUMS, sumsOfEntry, blended.entry[from + k] * SUMS, SUMS);
            }
        }
    }

    /** Takes the splat at a place in the run. Its sums are whole once the run's last has been taken. */
    public void splat(float[] splats, int place, long blocks, boolean last) {
        replay(splats, place, blocks);
        if (last || queued >= QUEUE) {
            differentiate(splats);
            placeOfVisit[queued] = -1;
            for (int visit = 0; visit < queued; ) {
                visit = accumulate(splats, visit);
            }
            queued = 0;
        }
    }

    /** Repeats {@link Blend} to the bit, and queues each visit's weight and alpha. */
    private void replay(float[] splats, int place, long blocks) {
        float[] state = pixels.values;
        int at = record[place];
        FloatVector zero = broadcast(FLOATS, 0f);
        FloatVector ceiling = broadcast(FLOATS, Falloff.MAX_ALPHA);
        FloatVector centreX = broadcast(FLOATS, splats[at + Splats.X] - pixels.left);
        FloatVector centreY = broadcast(FLOATS, splats[at + Splats.Y] - pixels.top);
        FloatVector xx = broadcast(FLOATS, splats[at + Splats.XX]);
        FloatVector xy = broadcast(FLOATS, splats[at + Splats.XY]);
        FloatVector yy = broadcast(FLOATS, splats[at + Splats.YY]);
        FloatVector peak = broadcast(FLOATS, splats[at + Splats.PEAK]);
        int visit = queued;
        for (long left = blocks; left != 0; left &= left - 1) {
            int block = Long.numberOfTrailingZeros(left) * TilePixels.BLOCK_STRIDE;
            FloatVector dx = fromArray(FLOATS, state, block + TilePixels.X).sub(centreX);
            FloatVector dy = fromArray(FLOATS, state, block + TilePixels.Y).sub(centreY);
            FloatVector exponent = dx.fma(xx, dy.mul(xy)).fma(dx, dy.mul(yy).fma(dy, peak));
            FloatVector alpha = exponent.fma(broadcast(FLOATS, Falloff.C4), broadcast(FLOATS, Falloff.C3))
                    .fma(exponent, broadcast(FLOATS, Falloff.C2))
                    .fma(exponent, broadcast(FLOATS, Falloff.C1))
                    .fma(exponent, broadcast(FLOATS, Falloff.C0));
            alpha = alpha.mul(alpha);
            alpha = alpha.mul(alpha);
            alpha = alpha.mul(alpha);
            alpha = alpha.blend(ceiling, ceiling.lt(alpha))
                    .blend(zero, exponent.lt(broadcast(FLOATS, Falloff.FAINTEST)));
            FloatVector before = fromArray(FLOATS, state, block + TilePixels.TRANSMITTANCE);
            FloatVector weight = alpha.mul(before);
            FloatVector after = before.sub(weight);
            VectorMask<Float> stopped = after.compare(VectorOperators.LE, broadcast(FLOATS, Falloff.MIN_TRANSMITTANCE));
            after.blend(zero, stopped).intoArray(state, block + TilePixels.TRANSMITTANCE);
            weight.blend(zero, stopped).intoArray(visits, visit * VISIT_STRIDE + WEIGHT);
            alpha.blend(zero, stopped).intoArray(visits, visit * VISIT_STRIDE + ALPHA);
            blockOfVisit[visit] = block;
            placeOfVisit[visit++] = place;
        }
        queued = visit;
    }

    /** The gradient by log alpha is own - behind x alpha / (1 - alpha), and zero where alpha was capped. */
    private void differentiate(float[] splats) {
        float[] state = pixels.values;
        for (int visit = 0; visit < queued; visit++) {
            int block = blockOfVisit[visit];
            int colour = record[placeOfVisit[visit]] + Splats.COLOUR;
            FloatVector own = fromArray(FLOATS, state, block + TilePixels.RED).mul(broadcast(FLOATS, splats[colour]));
            own = fromArray(FLOATS, state, block + TilePixels.GREEN).fma(broadcast(FLOATS, splats[colour + 1]), own);
            own = fromArray(FLOATS, state, block + TilePixels.BLUE).fma(broadcast(FLOATS, splats[colour + 2]), own);
            own = own.mul(fromArray(FLOATS, visits, visit * VISIT_STRIDE + WEIGHT));
            FloatVector behind =
                    fromArray(FLOATS, state, block + TilePixels.BEHIND).sub(own);
            behind.intoArray(state, block + TilePixels.BEHIND);
            FloatVector alpha = fromArray(FLOATS, visits, visit * VISIT_STRIDE + ALPHA);
            behind.fma(alpha.div(alpha.sub(broadcast(FLOATS, 1f))), own)
                    .blend(broadcast(FLOATS, 0f), alpha.eq(broadcast(FLOATS, Falloff.MAX_ALPHA)))
                    .intoArray(visits, visit * VISIT_STRIDE + ALPHA);
        }
    }

    /** Sums one splat's visits lane by lane, from its first, and returns the next splat's first. */
    private int accumulate(float[] splats, int first) {
        float[] state = pixels.values;
        int place = placeOfVisit[first];
        FloatVector centreX = broadcast(FLOATS, splats[record[place] + Splats.X] - pixels.left);
        FloatVector centreY = broadcast(FLOATS, splats[record[place] + Splats.Y] - pixels.top);
        FloatVector sum = broadcast(FLOATS, 0f);
        FloatVector sumX = sum;
        FloatVector sumY = sum;
        FloatVector sumXx = sum;
        FloatVector sumXy = sum;
        FloatVector sumYy = sum;
        FloatVector sumRed = sum;
        FloatVector sumGreen = sum;
        FloatVector sumBlue = sum;
        int visit = first;
        do {
            int block = blockOfVisit[visit];
            FloatVector dx = fromArray(FLOATS, state, block + TilePixels.X).sub(centreX);
            FloatVector dy = fromArray(FLOATS, state, block + TilePixels.Y).sub(centreY);
            FloatVector weight = fromArray(FLOATS, visits, visit * VISIT_STRIDE + WEIGHT);
            FloatVector byLogAlpha = fromArray(FLOATS, visits, visit * VISIT_STRIDE + ALPHA);
            FloatVector alongX = byLogAlpha.mul(dx);
            FloatVector alongY = byLogAlpha.mul(dy);
            sum = byLogAlpha.add(sum);
            sumX = alongX.add(sumX);
            sumY = alongY.add(sumY);
            sumXx = alongX.fma(dx, sumXx);
            sumXy = alongX.fma(dy, sumXy);
            sumYy = alongY.fma(dy, sumYy);
            sumRed = weight.fma(fromArray(FLOATS, state, block + TilePixels.RED), sumRed);
            sumGreen = weight.fma(fromArray(FLOATS, state, block + TilePixels.GREEN), sumGreen);
            sumBlue = weight.fma(fromArray(FLOATS, state, block + TilePixels.BLUE), sumBlue);
        } while (placeOfVisit[++visit] == place);
        float[] sums = laneSums.vectors;
        int to = LaneSums.FIRST + place * SUMS * LANES;
        sum.intoArray(sums, to);
        sumX.intoArray(sums, to + LANES);
        sumY.intoArray(sums, to + 2 * LANES);
        sumXx.intoArray(sums, to + 3 * LANES);
        sumXy.intoArray(sums, to + 4 * LANES);
        sumYy.intoArray(sums, to + 5 * LANES);
        sumRed.intoArray(sums, to + 6 * LANES);
        sumGreen.intoArray(sums, to + 7 * LANES);
        sumBlue.intoArray(sums, to + 8 * LANES);
        return visit;
    }
}

package trigs.cpu.raster;

import static jdk.incubator.vector.FloatVector.broadcast;
import static jdk.incubator.vector.FloatVector.fromArray;
import static trigs.math.Simd.FLOATS;

import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.VectorMask;
import jdk.incubator.vector.VectorOperators;
import org.jspecify.annotations.Nullable;
import trigs.api.Internal;
import trigs.backend.Focus;

/** Sorts and blends one tile at a time: splat by splat, and within a splat over just the blocks under it. */
@Internal
public final class Blend {
    public final TilePixels pixels = new TilePixels();
    private final DepthSort sort = new DepthSort();
    private final Overlap overlap = new Overlap();

    /** Returns false, with no pixels drawn, for a tile that lies outside the focus. */
    public boolean tile(
            int tile, Tiles tiles, @Nullable Focus focus, Splats splats, Bins bins, BlendedEntries blended) {
        int first = bins.start[tile];
        int end = bins.start[tile + 1];
        long open = focus == null ? -1 : tiles.blocksIn(focus, tile);
        if (open == 0) {
            blended.end[tile] = first;
            return false;
        }
        sort.sort(bins.keys, first, end);
        open &= pixels.begin(tiles, tile);
        int listed = first;
        for (int from = first; from < end && open != 0; from += Overlap.RUN) {
            int count = Math.min(Overlap.RUN, end - from);
            overlap.find(splats, bins, from, count, pixels.left, pixels.top);
            for (int k = 0; k < count; k++) {
                long blocks = overlap.blocks(k) & open;
                if (blocks != 0) {
                    blended.entry[listed] = (int) bins.keys[from + k];
                    blended.blocks[listed++] = blocks;
                    open &= ~splat(splats.values, overlap.record[k], blocks);
                }
            }
        }
        blended.end[tile] = listed;
        return true;
    }

    /** Blends the splat whose record is at {@code at}, and returns the blocks that it finished. */
    public long splat(float[] splats, int at, long blocks) {
        float[] state = pixels.values;
        FloatVector zero = broadcast(FLOATS, 0f);
        FloatVector centreX = broadcast(FLOATS, splats[at + Splats.X] - pixels.left);
        FloatVector centreY = broadcast(FLOATS, splats[at + Splats.Y] - pixels.top);
        FloatVector xx = broadcast(FLOATS, splats[at + Splats.XX]);
        FloatVector xy = broadcast(FLOATS, splats[at + Splats.XY]);
        FloatVector yy = broadcast(FLOATS, splats[at + Splats.YY]);
        FloatVector peak = broadcast(FLOATS, splats[at + Splats.PEAK]);
        FloatVector red = broadcast(FLOATS, splats[at + Splats.COLOUR]);
        FloatVector green = broadcast(FLOATS, splats[at + Splats.COLOUR + 1]);
        FloatVector blue = broadcast(FLOATS, splats[at + Splats.COLOUR + 2]);
        long finished = 0;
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
            alpha = alpha.blend(
                            broadcast(FLOATS, Falloff.MAX_ALPHA),
                            broadcast(FLOATS, Falloff.MAX_ALPHA).lt(alpha))
                    .blend(zero, exponent.lt(broadcast(FLOATS, Falloff.FAINTEST)));
            FloatVector before = fromArray(FLOATS, state, block + TilePixels.TRANSMITTANCE);
            FloatVector weight = alpha.mul(before);
            FloatVector after = before.sub(weight);
            VectorMask<Float> stopped = after.compare(VectorOperators.LE, broadcast(FLOATS, Falloff.MIN_TRANSMITTANCE));
            after.blend(zero, stopped).intoArray(state, block + TilePixels.TRANSMITTANCE);
            weight = weight.blend(zero, stopped);
            weight.fma(red, fromArray(FLOATS, state, block + TilePixels.RED)).intoArray(state, block + TilePixels.RED);
            weight.fma(green, fromArray(FLOATS, state, block + TilePixels.GREEN))
                    .intoArray(state, block + TilePixels.GREEN);
            weight.fma(blue, fromArray(FLOATS, state, block + TilePixels.BLUE))
                    .intoArray(state, block + TilePixels.BLUE);
            if (stopped.allTrue()) {
                finished |= left & -left;
            }
        }
        return finished;
    }
}

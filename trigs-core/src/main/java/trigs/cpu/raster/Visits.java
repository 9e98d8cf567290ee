package trigs.cpu.raster;

import static jdk.incubator.vector.FloatVector.broadcast;
import static jdk.incubator.vector.FloatVector.fromArray;
import static trigs.math.Simd.FLOATS;
import static trigs.math.Simd.LANES;

import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.VectorOperators;
import trigs.math.Simd;

/**
 * A queue of visits with their alphas. A visit is one splat over one block. Alphas do not depend on the pixels' state, so
 * they are computed in a loop of their own, whose turns overlap in the processor. Both passes fill the queue alike, so the
 * backward pass repeats the forward one to the bit.
 */
final class Visits {
    /** Visits wait until there are this many, few enough to stay in the first-level cache. */
    private static final int ENOUGH = 48;

    static final int CAPACITY = ENOUGH + Tiles.BLOCKS;

    /** A vector for each visit, from {@link #start} on. */
    final float[] alphas = new float[start(CAPACITY)];
    /** The visit's block within the tile. */
    final int[] block = new int[CAPACITY];
    /** Where the splat's record starts. */
    final int[] record = new int[CAPACITY];

    int count;

    static int start(int visit) {
        return Simd.ALIGNED + visit * LANES;
    }

    boolean isFull() {
        return count >= ENOUGH;
    }

    /** Queues the visits of the splat whose record is at {@code at}. The queue must not be full. */
    void add(float[] splats, int at, long blocks, TilePixels pixels) {
        float x = splats[at + Splats.X] - pixels.left;
        float y = splats[at + Splats.Y] - pixels.top;
        float across = splats[at + Splats.ACROSS];
        float slant = -across * splats[at + Splats.SHEAR];
        float down = splats[at + Splats.DOWN];
        FloatVector uByX = broadcast(FLOATS, across);
        FloatVector uByY = broadcast(FLOATS, slant);
        FloatVector uAtCorner = broadcast(FLOATS, -across * x - slant * y);
        FloatVector vByY = broadcast(FLOATS, down);
        FloatVector vAtCorner = broadcast(FLOATS, -down * y);
        FloatVector atCentre = broadcast(FLOATS, -splats[at + Splats.PEAK]);
        float[] out = alphas;
        int visit = count;
        for (long left = blocks; left != 0; left &= left - 1) {
            int number = Long.numberOfTrailingZeros(left);
            FloatVector pixelY = fromArray(FLOATS, TilePixels.CENTRES, TilePixels.centreY(number));
            FloatVector u = fromArray(FLOATS, TilePixels.CENTRES, TilePixels.centreX(number))
                    .fma(uByX, pixelY.fma(uByY, uAtCorner));
            FloatVector v = pixelY.fma(vByY, vAtCorner);
            FloatVector exponent = u.fma(u, v.fma(v, atCentre));
            FloatVector alpha = exponent.fma(broadcast(FLOATS, Falloff.C4), broadcast(FLOATS, Falloff.C3))
                    .fma(exponent, broadcast(FLOATS, Falloff.C2))
                    .fma(exponent, broadcast(FLOATS, Falloff.C1))
                    .fma(exponent, broadcast(FLOATS, Falloff.C0));
            alpha = alpha.mul(alpha);
            alpha = alpha.mul(alpha);
            // The exponent's sign bit is set where alpha exceeds 1/255.
            alpha.mul(alpha)
                    .reinterpretAsInts()
                    .min(Falloff.MAX_ALPHA)
                    .and(exponent.reinterpretAsInts().lanewise(VectorOperators.ASHR, 31))
                    .reinterpretAsFloats()
                    .intoArray(out, start(visit));
            block[visit] = number;
            record[visit++] = at;
        }
        count = visit;
    }
}

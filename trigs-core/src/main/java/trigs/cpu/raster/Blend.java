package trigs.cpu.raster;

import static jdk.incubator.vector.FloatVector.broadcast;
import static jdk.incubator.vector.FloatVector.fromArray;
import static trigs.math.Simd.FLOATS;

import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.IntVector;
import jdk.incubator.vector.VectorOperators;
import org.jspecify.annotations.Nullable;
import trigs.api.Internal;
import trigs.backend.Focus;
import trigs.math.Simd;

/** Sorts and blends one tile at a time: splat by splat, and within a splat over just the blocks under it. */
@Internal
public final class Blend {
    /** Finished blocks are looked for after this many visits. Blending into one costs time and changes nothing. */
    private static final int VISITS_PER_CHECK = 384;

    public final TilePixels pixels = new TilePixels();
    private final DepthSort sort = new DepthSort();
    private final Overlap overlap = new Overlap();
    private final Visits visits = new Visits();
    /** For each entry that reaches an open block: the bits of its depth, above its place in the bin. */
    private long[] keys = new long[0];
    /** By place in the bin. */
    private long[] blocksOfEntry = new long[0];

    /** Returns false, with no pixels drawn, for a tile that lies outside the focus. */
    public boolean tile(
            int tile, Tiles tiles, @Nullable Focus focus, Splats splats, Bins bins, BlendedEntries blended) {
        int first = bins.start[tile];
        long open = focus == null ? -1 : tiles.blocksIn(focus, tile);
        if (open == 0) {
            blended.end[tile] = first;
            return false;
        }
        open &= pixels.begin(tiles, tile);
        int count = select(splats, bins, first, bins.start[tile + 1], open);
        sort.sort(keys, count);

        int listed = first;
        int unchecked = 0;
        for (int i = 0; i < count && open != 0; i++) {
            int place = (int) keys[i];
            long blocks = blocksOfEntry[place] & open;
            if (blocks != 0) {
                long entry = bins.entries[first + place];
                blended.entry[listed] = entry;
                blended.blocks[listed++] = blocks;
                visits.add(splats.values, Bins.splatOf(entry) * Splats.STRIDE, blocks, pixels);
            }
            if (visits.isFull()) {
                unchecked += visits.count;
                composite(splats.values);
            }
            if (unchecked >= VISITS_PER_CHECK) {
                open = pixels.unfinished(open);
                unchecked = 0;
            }
        }
        composite(splats.values);
        blended.end[tile] = listed;
        return true;
    }

    /** Finds each entry's blocks, and lists the keys of those that have some. Returns how many are listed. */
    private int select(Splats splats, Bins bins, int first, int end, long open) {
        if (keys.length < end - first) {
            keys = new long[2 * (end - first)];
            blocksOfEntry = new long[keys.length];
        }
        int count = 0;
        for (int from = first; from < end; from += Overlap.RUN) {
            int length = Math.min(Overlap.RUN, end - from);
            overlap.find(splats, bins, from, length, pixels.left, pixels.top);
            for (int k = 0, place = from - first; k < length; k++, place++) {
                long blocks = overlap.blocks(k) & open;
                blocksOfEntry[place] = blocks;
                keys[count] = (long) overlap.depthBits[k] << 32 | place;
                count += (int) ((blocks | -blocks) >>> 63);
            }
        }
        return count;
    }

    /** Blends the splat whose record is at {@code at}, by itself. */
    public void splat(float[] splats, int at, long blocks) {
        visits.add(splats, at, blocks, pixels);
        composite(splats);
    }

    /** Empties the queue into the pixels. A pixel stops before the splat that would leave it too little transmittance. */
    private void composite(float[] splats) {
        float[] state = pixels.values;
        float[] alphas = visits.alphas;
        int[] blockOfVisit = visits.block;
        int[] recordOfVisit = visits.record;
        for (int visit = 0, end = visits.count; visit < end; visit++) {
            int block = blockOfVisit[visit] * TilePixels.BLOCK_STRIDE;
            int colour = recordOfVisit[visit] + Splats.COLOUR;
            FloatVector before = fromArray(FLOATS, state, block + TilePixels.TRANSMITTANCE);
            FloatVector weight = fromArray(FLOATS, alphas, Visits.start(visit)).mul(before);
            IntVector after = before.sub(weight).reinterpretAsInts();
            IntVector goesOn = IntVector.broadcast(Simd.INTS, Falloff.MIN_TRANSMITTANCE)
                    .sub(after)
                    .lanewise(VectorOperators.ASHR, 31);
            after.and(goesOn).reinterpretAsFloats().intoArray(state, block + TilePixels.TRANSMITTANCE);
            weight = weight.reinterpretAsInts().and(goesOn).reinterpretAsFloats();
            weight.fma(broadcast(FLOATS, splats[colour]), fromArray(FLOATS, state, block + TilePixels.RED))
                    .intoArray(state, block + TilePixels.RED);
            weight.fma(broadcast(FLOATS, splats[colour + 1]), fromArray(FLOATS, state, block + TilePixels.GREEN))
                    .intoArray(state, block + TilePixels.GREEN);
            weight.fma(broadcast(FLOATS, splats[colour + 2]), fromArray(FLOATS, state, block + TilePixels.BLUE))
                    .intoArray(state, block + TilePixels.BLUE);
        }
        visits.count = 0;
    }
}

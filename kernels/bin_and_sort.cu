// Lists each tile's splats from front to back. The slots are sorted by depth; each counts the tiles that its ellipse
// really meets and, after a scan, writes an instance for each; a stable sort by tile then keeps the order of depth.
#include "pipeline.cuh"

/** Tiles from `begin` up to but not including `end`. */
struct Span {
    int begin, end;
};

/** The tiles with a pixel centre between two coordinates. The margin covers rounding. */
DEVICE Span tilesBetween(float low, float high, int pixels) {
    constexpr float MARGIN = 0.01f;
    int first = clamp(ceilf(low - (0.5f + MARGIN)), 0, pixels);
    int last = clamp(floorf(high - (0.5f - MARGIN)), -1, pixels - 1);
    return first <= last ? Span{first / TILE, last / TILE + 1} : Span{0, 0};
}

DEVICE Span tileRows(const Footprint& f, const View& view) {
    return isDrawn(f) ? tilesBetween(f.v - f.halfHeight, f.v + f.halfHeight, view.height) : Span{0, 0};
}

/**
 * The ellipse's left (side -1) or right (side 1) edge at a height from its centre. Counting and writing must agree to
 * the bit, so every fused multiply-add is spelt out and none is left to the compiler.
 */
DEVICE float edgeAt(const Footprint& f, float height, float side) {
    float fraction = height / f.halfHeight;
    return fmaf(side * f.halfChord, sqrtf(fmaxf(fmaf(-fraction, fraction, 1), 0)), fmaf(f.slope, height, f.u));
}

DEVICE Span tileColumns(const Footprint& f, int tileRow, const View& view) {
    float top = static_cast<float>(tileRow * TILE) + 0.5f - f.v, bottom = top + (TILE - 1);
    float left = edgeAt(f, clamp(-f.rightmost, top, bottom), -1);
    float right = edgeAt(f, clamp(f.rightmost, top, bottom), 1);
    return tilesBetween(left, right, view.width);
}

/** Counts each splat's tiles. Each thread takes one rank, which is a slot's position in the order of depth. */
KERNEL void bin_count(View view, const unsigned* slotOfRank, const Footprint* footprints, Totals* totals,
                      unsigned* instancesOfRank) {
    unsigned long long instances = 0;
    unsigned drawn = 0;
    for (unsigned rank = firstItem(); rank < totals->slots; rank += itemStride()) {
        Footprint footprint = footprints[slotOfRank[rank]];
        Span rows = tileRows(footprint, view);
        unsigned tiles = 0;
        for (int row = rows.begin; row < rows.end; row++) {
            Span columns = tileColumns(footprint, row, view);
            tiles += columns.end - columns.begin;
        }
        instancesOfRank[rank] = tiles;
        instances += tiles;
        drawn += isDrawn(footprint);
    }
    addToTotal(&totals->instances, instances);
    addToTotal(&totals->drawn, drawn);
}

/** Writes the part of a splat's instances that falls to one of `writers` lanes. */
DEVICE void writeInstances(const Footprint& footprint, unsigned slot, unsigned next, int writer, int writers,
                           const View& view, unsigned* tileOfInstance, unsigned* slotOfInstance) {
    Span rows = tileRows(footprint, view);
    for (int row = rows.begin; row < rows.end; row++) {
        Span columns = tileColumns(footprint, row, view);
        for (int i = writer; i < columns.end - columns.begin; i += writers) {
            tileOfInstance[next + i] = row * tilesIn(view.width) + columns.begin + i;
            slotOfInstance[next + i] = slot;
        }
        next += columns.end - columns.begin;
    }
}

/** One thread writes a small splat's instances. A large splat would hold up its warp, so the whole warp writes it. */
KERNEL void bin_write(View view, const unsigned* slotOfRank, const Footprint* footprints,
                      const unsigned* firstInstanceOfRank, unsigned capacity, Totals* totals, unsigned* tileOfInstance,
                      unsigned* slotOfInstance) {
    if (totals->instances > capacity) {
        return;
    }
    if (firstItem() == 0) {
        totals->binned = totals->instances;
    }
    for (unsigned warpRank = firstItem() - laneIndex(); warpRank < totals->slots; warpRank += itemStride()) {
        unsigned rank = warpRank + laneIndex();
        unsigned tiles = rank < totals->slots ? firstInstanceOfRank[rank + 1] - firstInstanceOfRank[rank] : 0;
        if (tiles > 0 && tiles <= WARP) {
            unsigned slot = slotOfRank[rank];
            writeInstances(footprints[slot], slot, firstInstanceOfRank[rank], 0, 1, view, tileOfInstance,
                           slotOfInstance);
        }
        for (unsigned large = __ballot_sync(ALL_LANES, tiles > WARP); large != 0; large &= large - 1) {
            unsigned sharedRank = warpRank + __ffs(large) - 1, slot = slotOfRank[sharedRank];
            writeInstances(footprints[slot], slot, firstInstanceOfRank[sharedRank], laneIndex(), WARP, view,
                           tileOfInstance, slotOfInstance);
        }
    }
}

/** Each thread finds one tile's first instance by binary search. firstInstanceOfTile: [tiles + 1] */
KERNEL void bin_ranges(const unsigned* tileOfInstance, const Totals* totals, unsigned tiles,
                       unsigned* firstInstanceOfTile) {
    for (unsigned tile = firstItem(); tile <= tiles; tile += itemStride()) {
        unsigned low = 0, high = totals->binned;
        while (low < high) {
            unsigned middle = low + (high - low) / 2;
            if (tileOfInstance[middle] < tile) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        firstInstanceOfTile[tile] = low;
    }
}

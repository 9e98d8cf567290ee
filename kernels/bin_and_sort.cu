// Lists each tile's splats from front to back. The slots are sorted by depth; each counts the tiles that its ellipse
// really meets and, after a scan, writes an instance for each; a stable sort by tile then keeps the order of depth.
// A tile outside the focus gets no instances.
#include "tiles.cuh"

/** Counts each splat's tiles. Each thread takes one rank, which is a slot's position in the order of depth. */
KERNEL void bin_count(View view, In<unsigned> slotOfRank, In<Footprint> footprints, Totals* totals,
                      unsigned* instancesOfRank) {
    unsigned long long instances = 0;
    unsigned drawn = 0;
    for (unsigned rank = firstItem(); rank < totals->slots; rank += itemStride()) {
        Footprint footprint = footprints[slotOfRank[rank]];
        unsigned tiles = instancesOf(footprint, view);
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
        unsigned passed = focusedBefore(view, row, columns.begin);
        for (int column = columns.begin + writer; column < columns.end; column += writers) {
            unsigned before = focusedBefore(view, row, column);
            if (focusedBefore(view, row, column + 1) > before) {
                tileOfInstance[next + before - passed] = row * tilesIn(view.width) + column;
                slotOfInstance[next + before - passed] = slot;
            }
        }
        next += focusedBefore(view, row, columns.end) - passed;
    }
}

/** One thread writes a small splat's instances. A large splat would hold up its warp, so the whole warp writes it. */
KERNEL void bin_write(View view, In<unsigned> slotOfRank, In<Footprint> footprints, In<unsigned> firstInstanceOfRank,
                      unsigned capacity, Totals* totals, unsigned* tileOfInstance, unsigned* slotOfInstance) {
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
KERNEL void bin_ranges(In<unsigned> tileOfInstance, In<Totals> totals, unsigned tiles, unsigned* firstInstanceOfTile) {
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

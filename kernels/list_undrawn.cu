// Prepares a step of dense Adam. The Gaussians that were culled in time get the slots after the others', and every slot
// that was not drawn gets a gradient of zero. Each thread takes one Gaussian.
#include "pipeline.cuh"

/** How many of the first `slots` slots hold a Gaussian with a lower index. They are in ascending order. */
DEVICE unsigned slotsBefore(const unsigned* gaussianOfSlot, unsigned slots, unsigned gaussian) {
    unsigned low = 0, high = slots;
    while (low < high) {
        unsigned middle = (low + high) / 2;
        if (gaussianOfSlot[middle] < gaussian) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

/** Threads search below totals->slots and add only from there on, so they need no order. byRows: [count][stride] */
KERNEL void list_undrawn(Layout layout, In<Totals> totals, unsigned* gaussianOfSlot, Footprint* footprints,
                         float* byRows) {
    unsigned slots = totals->slots;
    for (unsigned gaussian = firstItem(); gaussian < layout.count; gaussian += itemStride()) {
        unsigned slot = slotsBefore(gaussianOfSlot, slots, gaussian);
        if (slot == slots || gaussianOfSlot[slot] != gaussian) {
            slot = slots + (gaussian - slot);
            gaussianOfSlot[slot] = gaussian;
            footprints[slot] = {};
        }
        for (unsigned column = 0; !isDrawn(footprints[slot]) && column < layout.stride; column++) {
            rowOf(byRows, layout, slot)[column] = 0;
        }
    }
}

// Takes the held Gaussians out of the rest of a step: once blended, they count as not drawn. Each thread takes one slot.
#include "pipeline.cuh"

KERNEL void hold(In<float> rows, Layout layout, Options options, In<unsigned> gaussianOfSlot, Totals* totals,
                 Footprint* footprints) {
    unsigned held = 0;
    for (unsigned slot = firstItem(); slot < totals->slots; slot += itemStride()) {
        unsigned gaussian = gaussianOfSlot[slot];
        if (isDrawn(footprints[slot]) && isHeld(options, gaussian, rowOf(rows, layout, gaussian))) {
            footprints[slot].halfHeight = 0;
            held++;
        }
    }
    addToTotal(&totals->held, held);
}

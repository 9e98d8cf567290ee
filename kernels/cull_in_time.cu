// Lists the Gaussians whose opacity at the view's time (Eq. 1) can change a pixel, in their own order. One kernel marks
// them, the marks are scanned, and another writes the list. Each thread takes one Gaussian.
#include "pipeline.cuh"

KERNEL void cull_mark(const float* rows, Layout layout, float time, unsigned* marks) {
    for (unsigned gaussian = firstItem(); gaussian < layout.count; gaussian += itemStride()) {
        const float* row = rowOf(rows, layout, gaussian);
        marks[gaussian] = sigmoid(row[OPACITY]) * fadeAt(row, time) >= MIN_ALPHA;
    }
}

/** marksBefore: [count + 1] */
KERNEL void cull_compact(const unsigned* marksBefore, unsigned count, unsigned* gaussianOfSlot, Totals* totals) {
    for (unsigned gaussian = firstItem(); gaussian < count; gaussian += itemStride()) {
        if (marksBefore[gaussian + 1] != marksBefore[gaussian]) {
            gaussianOfSlot[marksBefore[gaussian]] = gaussian;
        }
    }
    if (firstItem() == 0) {
        totals->slots = marksBefore[count];
    }
}

// Turns each deformed Gaussian into a coloured splat with a key for the sort by depth. Each thread takes one slot.
#include "harmonics.cuh"
#include "projection.cuh"

/** A Gaussian is drawn only if it lies beyond the near plane and its bounding box meets the picture. */
DEVICE Footprint footprintOf(const Projection& p, float opacity, float nearPlane, const View& view) {
    float u = view.fx * p.tanX + view.cx, v = view.fy * p.tanY + view.cy;
    float reach = sqrtf(2 * logf(opacity / MIN_ALPHA));  // in standard deviations; a NaN if too faint
    float halfWidth = reach * sqrtf(p.xx), halfHeight = reach * sqrtf(p.yy);
    bool inView = p.depth > nearPlane && isfinite(p.determinant) && u + halfWidth > 0 && u - halfWidth < view.width &&
                  v + halfHeight > 0 && v - halfHeight < view.height;
    float halfChord = reach * sqrtf(p.determinant / p.yy);
    return {u, v, inView ? halfHeight : 0, halfChord, p.xy / p.yy, reach * p.xy * rsqrtf(p.xx)};
}

KERNEL void project(const float* rows, Layout layout, View view, const unsigned* gaussianOfSlot, const Totals* totals,
                    const Deformed* deformed, Splat* splats, Footprint* footprints, unsigned* depthKeys,
                    unsigned* slots) {
    for (unsigned slot = firstItem(); slot < totals->slots; slot += itemStride()) {
        Deformed gaussian = deformed[slot];
        Projection p = projectionOf(gaussian, view);
        Footprint footprint = footprintOf(p, gaussian.opacity, layout.nearPlane, view);
        depthKeys[slot] = __float_as_uint(p.depth);  // positive floats are ordered as their bits
        slots[slot] = slot;
        if (isDrawn(footprint)) {
            const float* row = rowOf(rows, layout, gaussianOfSlot[slot]);
            Vec3 colour = view.geometry ? Vec3{p.depth, gaussian.speed, 1}
                                        : colourOf(row, view.shDegree, gaussian.mean - view.centre);
            float across = sqrtf(p.yy / p.determinant);
            splats[slot] = {footprint.u, footprint.v, across, -across * footprint.slope, rsqrtf(p.yy),
                            gaussian.opacity, colour};
            footprint.halfHeight = isfinite(dot(colour, colour)) ? footprint.halfHeight : 0;
        }
        footprints[slot] = footprint;
    }
}

// A Gaussian seen through the camera, as both passes need it.
#pragma once

#include "pipeline.cuh"

constexpr float JACOBIAN_MARGIN = 0.15f;  // of the picture's size

struct Projection {
    float depth;
    float tanX, tanY;  // x / depth and y / depth in the camera's frame
    float clampedX, clampedY;  // the same, clamped to near the picture for the Jacobian, as in 3DGS
    Vec3 toU, toV;       // the Jacobian's rows, in the world
    Vec3 axesU, axesV;   // the three axes, in pixels
    float xx, xy, yy, determinant;  // of the blurred covariance
};

DEVICE float clampNearPicture(float tangent, float focal, float centre, int size) {
    return clamp(tangent, (-JACOBIAN_MARGIN * size - centre) / focal, ((1 + JACOBIAN_MARGIN) * size - centre) / focal);
}

DEVICE Projection projectionOf(const Deformed& gaussian, const View& view) {
    Vec3 ray = gaussian.mean - view.centre;
    Projection p;
    p.depth = dot(view.forward, ray);
    p.tanX = dot(view.right, ray) / p.depth;
    p.tanY = dot(view.down, ray) / p.depth;
    p.clampedX = clampNearPicture(p.tanX, view.fx, view.cx, view.width);
    p.clampedY = clampNearPicture(p.tanY, view.fy, view.cy, view.height);
    p.toU = view.fx / p.depth * (view.right - p.clampedX * view.forward);
    p.toV = view.fy / p.depth * (view.down - p.clampedY * view.forward);
    p.axesU = {dot(p.toU, gaussian.axes[0]), dot(p.toU, gaussian.axes[1]), dot(p.toU, gaussian.axes[2])};
    p.axesV = {dot(p.toV, gaussian.axes[0]), dot(p.toV, gaussian.axes[1]), dot(p.toV, gaussian.axes[2])};
    p.xx = dot(p.axesU, p.axesU) + view.blur;
    p.xy = dot(p.axesU, p.axesV);
    p.yy = dot(p.axesV, p.axesV) + view.blur;
    // xx yy - xy^2 would cancel for a needle. This is the same value as a sum of positive terms.
    Vec3 areas = cross(p.axesU, p.axesV);
    p.determinant = dot(areas, areas) + view.blur * (p.xx + p.yy - view.blur);
    return p;
}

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

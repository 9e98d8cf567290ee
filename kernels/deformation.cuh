// A Gaussian moved and rotated to the view's time (Eq. 10), and faded (Eq. 1).
#pragma once

#include "motion.cuh"
#include "pipeline.cuh"

DEVICE Deformed deformedOf(const float* row, const Layout& layout, float time) {
    Motion motion = motionAt(row, layout, time);
    Orientation orientation = orientationOf(row);
    Deformed now;
    // Eq. 10 as mu + (R - I)(mu - a) + p, which keeps its precision when the anchor is far away.
    Vec3 arm = armOf(row, layout), displacement = applySkew(motion.exponential.rotation, motion.phi, arm);
    now.mean = load(row + POSITION) + displacement + translationOf(motion);
    now.speed = length(velocityOf(layout, motion.omega, motion.nu, arm + displacement));
    now.opacity = sigmoid(row[OPACITY]) * fadeAt(row, time);
    // Rotating the three axes by R gives the covariance R Sigma R'.
#pragma unroll
    for (int k = 0; k < 3; k++) {
        Vec3 axis = ownAxis(row, k);
        axis += applySkew(rotationOf(orientation), orientation.vector, axis);
        now.axes[k] = axis + applySkew(motion.exponential.rotation, motion.phi, axis);
    }
    return now;
}

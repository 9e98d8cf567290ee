// Carries each drawn Gaussian's gradient back through Eq. 10 and Eq. 1, into all of its row but the colours. Each
// thread takes one slot.
#include "motion.cuh"
#include "pipeline.cuh"

/** Writes the gradients of the scales and the quaternion, and adds to that by phi. */
DEVICE void axesBackward(const float* row, const Motion& motion, const Deformed& by, Vec3& byPhi, float* byRow) {
    Orientation orientation = orientationOf(row);
    SkewPolynomial rotation = rotationOf(orientation);
    float byW = 0;
    Vec3 byVector = {};
#pragma unroll
    for (int k = 0; k < 3; k++) {
        Vec3 own = ownAxis(row, k);
        Vec3 axis = own + applySkew(rotation, orientation.vector, own);
        Vec3 byAxis = by.axes[k] + applySkewBackward(motion.exponential.rotation, motion.phi, axis, by.axes[k], byPhi);
        byRow[LOG_SCALE + k] = dot(byAxis, axis);
        applySkewBackward(rotation, orientation.vector, own, byAxis, byVector);
        byW += 2 * dot(byAxis, cross(orientation.vector, own));
    }
    // The quaternion is normalised before use, so the part of the gradient along it drops out.
    float radial = byW * orientation.w + dot(byVector, orientation.vector);
    byRow[ROTATION] = orientation.inverseNorm * (byW - radial * orientation.w);
    store(byRow + ROTATION + 1, orientation.inverseNorm * (byVector - radial * orientation.vector));
}

/** byRows: [slots][stride] */
KERNEL void deform_backward(In<float> rows, Layout layout, float time, In<unsigned> gaussianOfSlot, Totals* totals,
                            In<Footprint> footprints, In<Deformed> byDeformed, float* byRows) {
    float byTime = 0;  // The view's time acts only through its distance from each central time.
    for (unsigned slot = firstItem(); slot < totals->slots; slot += itemStride()) {
        if (!isDrawn(footprints[slot])) {
            continue;
        }
        const float* row = rowOf(rows, layout, gaussianOfSlot[slot]);
        float* byRow = rowOf(byRows, layout, slot);
        Deformed by = byDeformed[slot];
        Motion motion = motionAt(row, layout, time);

        Vec3 byPhi = {}, byOmega = {};
        axesBackward(row, motion, by, byPhi, byRow);
        // The mean is mu + (R - I)(mu - a) + p, so the gradient by the arm mu - a adds to mu's and is negated for a.
        Vec3 byArm = applySkewBackward(motion.exponential.rotation, motion.phi, armOf(row, layout), by.mean, byPhi);
        store(byRow + POSITION, by.mean + byArm);
        Vec3 byUpsilon = translationBackward(motion, by.mean, byOmega, byPhi);
        byOmega += motion.dt * byPhi;
        Vec3 byNu = motion.dt * byUpsilon;
        float byTau = tauBackward(row, layout.bezierOmega, motion.tau, byOmega) +
                      tauBackward(row, layout.bezierNu, motion.tau, byNu);
        if (!isStill(row)) {  // Adam leaves a still Gaussian's motion as it is
            rateBackward(layout.omega, layout.bezierOmega, motion.tau, byOmega, byRow);
            rateBackward(layout.nu, layout.bezierNu, motion.tau, byNu, byRow);
            if (layout.anchor != ABSENT) {
                store(byRow + layout.anchor, -1 * byArm);
            }
        }

        float peak = sigmoid(row[OPACITY]);
        float byLogOpacity = by.opacity * peak * fadeAt(row, time);
        byRow[OPACITY] = byLogOpacity * (1 - peak);
        // Outside the window of Eq. 5 tau is clamped, and passes no gradient on.
        float byPhase = (fabsf(motion.phase) < 2 ? byTau / 4 : 0) - byLogOpacity * motion.phase;
        byRow[TIME] = -dot(byPhi, motion.omega) - dot(byUpsilon, motion.nu) - byPhase * expf(-row[LOG_DURATION]);
        byRow[LOG_DURATION] = -byPhase * motion.phase;
        byTime -= byRow[TIME];
    }
    addToTotal<double>(&totals->byTime, byTime);
}

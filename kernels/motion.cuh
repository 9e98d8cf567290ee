// The motion of trigs.motion.Trajectory, each forward function beside its backward one. A name that starts with
// "by" is the loss's gradient by that value. A group that the model lacks counts as zero.
#pragma once

#include "gaussian.cuh"

/** The epsilon of Eq. S10: up to this |omega|^2, the rotation has no reliable axis. */
constexpr float AXIS_THRESHOLD = 1e-8f;

/**
 * The matrix first [phi]x + second [phi]x^2, where [phi]x v = phi x v. Both R - I (Eq. S2) and J - I (Eq. S3) have this
 * form. The slopes are the coefficients' derivatives by |phi|^2.
 */
struct SkewPolynomial {
    float first, second;
    float firstSlope, secondSlope;
};

/** Eq. 4: the exponential map of a rotation vector phi, as R - I and J - I. */
struct Exponential {
    SkewPolynomial rotation, jacobian;
};

DEVICE Exponential exponentialOf(Vec3 phi) {
    // With s = angle^2, a to e are the sums of (-s)^k / (2k + n)! for n = 1 to 5, so a, b and c are the
    // A, B and C of Eq. S11. Their closed forms cancel in float32 below an angle of about 1, so the series serves
    // there, in place of Eq. S12 and Eq. S13.
    float s = dot(phi, phi);
    float a, b, c, d, e;
    if (s < 1) {
        d = (1 - s / 30 * (1 - s / 56 * (1 - s / 90 * (1 - s / 132)))) / 24;
        e = (1 - s / 42 * (1 - s / 72 * (1 - s / 110 * (1 - s / 156)))) / 120;
        c = 1.0f / 6 - s * e;
        b = 0.5f - s * d;
        a = 1 - s * c;
        return {{a, b, (c - b) / 2, d - c / 2}, {b, c, d - c / 2, (3 * e - d) / 2}};
    }
    float angle = sqrtf(s), sine, cosine;
    sincosf(angle, &sine, &cosine);
    a = sine / angle;
    b = (1 - cosine) / s;
    c = (1 - a) / s;
    float bSlope = (a - 2 * b) / (2 * s);
    return {{a, b, (c - b) / 2, bSlope}, {b, c, bSlope, (b - 3 * c) / (2 * s)}};
}

/** Multiplies v by the matrix. */
DEVICE Vec3 applySkew(SkewPolynomial map, Vec3 phi, Vec3 v) {
    Vec3 once = cross(phi, v);
    return map.first * once + map.second * cross(phi, once);
}

/** Returns the gradient by v, and adds to that by phi. */
DEVICE Vec3 applySkewBackward(SkewPolynomial map, Vec3 phi, Vec3 v, Vec3 byResult, Vec3& byPhi) {
    Vec3 once = cross(phi, v);
    float bySquare = map.firstSlope * dot(byResult, once) + map.secondSlope * dot(byResult, cross(phi, once));
    byPhi += map.first * cross(v, byResult) + map.second * (dot(phi, v) * byResult + dot(phi, byResult) * v) +
             2 * (bySquare - map.second * dot(v, byResult)) * phi;
    return applySkew(map, -1 * phi, byResult);
}

/** Eq. 7 and Eq. 8: omega or nu at tau, which is the base value plus its quadratic Bezier residual. */
DEVICE Vec3 rateAt(const float* row, int base, int residual, float tau) {
    Vec3 rate = groupOf(row, base);
    if (residual != ABSENT) {
        const float* controls = row + residual;
        rate += (1 - tau) * (1 - tau) * load(controls) + 2 * (1 - tau) * tau * load(controls + 3) +
                tau * tau * load(controls + 6);
    }
    return rate;
}

/** Writes the groups' gradients. */
DEVICE void rateBackward(int base, int residual, float tau, Vec3 byRate, float* byRow) {
    if (base != ABSENT) {
        store(byRow + base, byRate);
    }
    if (residual != ABSENT) {
        store(byRow + residual, (1 - tau) * (1 - tau) * byRate);
        store(byRow + residual + 3, 2 * (1 - tau) * tau * byRate);
        store(byRow + residual + 6, tau * tau * byRate);
    }
}

/** The gradient by tau through omega or nu. */
DEVICE float tauBackward(const float* row, int residual, float tau, Vec3 byRate) {
    if (residual == ABSENT) {
        return 0;
    }
    Vec3 middle = load(row + residual + 3);
    return 2 * dot(byRate, (1 - tau) * (middle - load(row + residual)) + tau * (load(row + residual + 6) - middle));
}

/** Whether the gauge of Eq. S9 applies. Otherwise nu counts whole, as in Eq. S10. */
DEVICE bool isAlongAxis(const Layout& layout, Vec3 omega) {
    return layout.anchor != ABSENT && layout.gaugeFixed && dot(omega, omega) > AXIS_THRESHOLD;
}

/** A Gaussian's twist at one time. */
struct Motion {
    float dt, phase, tau;  // t - mu_t in seconds, the same in durations, and the Bezier parameter
    Vec3 omega, nu, phi;   // phi = omega dt
    Exponential exponential;
    bool coupled;    // whether the translation passes through the Jacobian, as in Eq. S1
    bool alongAxis;  // whether only the part of nu along omega counts
};

DEVICE Motion motionAt(const float* row, const Layout& layout, float time) {
    Motion motion;
    motion.dt = time - row[TIME];
    motion.phase = phaseAt(row, time);
    motion.tau = clamp(motion.phase / 4 + 0.5f, 0, 1);  // Eq. 6, over the window of Eq. 5
    motion.omega = rateAt(row, layout.omega, layout.bezierOmega, motion.tau);
    motion.nu = rateAt(row, layout.nu, layout.bezierNu, motion.tau);
    motion.phi = motion.dt * motion.omega;
    motion.exponential = exponentialOf(motion.phi);
    motion.coupled = layout.anchor != ABSENT;
    motion.alongAxis = isAlongAxis(layout, motion.omega);
    return motion;
}

/** The translation p since the central time: Eq. S7 with the gauge fixed, else Eq. S1, or Eq. 2 with no coupling. */
DEVICE Vec3 translationOf(const Motion& motion) {
    Vec3 upsilon = motion.dt * motion.nu;
    if (motion.alongAxis) {
        // The Jacobian leaves a vector along the axis as it is.
        return dot(upsilon, motion.omega) / dot(motion.omega, motion.omega) * motion.omega;
    }
    return motion.coupled ? upsilon + applySkew(motion.exponential.jacobian, motion.phi, upsilon) : upsilon;
}

/** Returns the gradient by upsilon = nu dt, and adds to those by omega and phi. */
DEVICE Vec3 translationBackward(const Motion& motion, Vec3 byTranslation, Vec3& byOmega, Vec3& byPhi) {
    Vec3 upsilon = motion.dt * motion.nu;
    if (motion.alongAxis) {
        float inverseSquare = 1 / dot(motion.omega, motion.omega);
        float pitch = dot(upsilon, motion.omega) * inverseSquare;
        float byDot = dot(byTranslation, motion.omega) * inverseSquare;
        byOmega += pitch * byTranslation + byDot * (upsilon - 2 * pitch * motion.omega);
        return byDot * motion.omega;
    }
    if (!motion.coupled) {
        return byTranslation;
    }
    return byTranslation + applySkewBackward(motion.exponential.jacobian, motion.phi, upsilon, byTranslation, byPhi);
}

/**
 * mu - a, the mean as seen from the anchor. Eq. 9 would project the anchor off the rotation axis first. R - I maps the
 * part along the axis to zero, so the result is the same without that.
 */
DEVICE Vec3 armOf(const float* row, const Layout& layout) { return load(row + POSITION) - groupOf(row, layout.anchor); }

/** The velocity of a point at `arm` from the anchor, under a twist that is held constant. */
DEVICE Vec3 velocityOf(const Layout& layout, Vec3 omega, Vec3 nu, Vec3 arm) {
    return cross(omega, arm) + (isAlongAxis(layout, omega) ? dot(nu, omega) / dot(omega, omega) * omega : nu);
}

/** A unit quaternion. */
struct Orientation {
    float w;
    Vec3 vector;
    float inverseNorm;  // of the stored quaternion, which is not normalised
};

DEVICE Orientation orientationOf(const float* row) {
    float inverseNorm = 1 / sqrtf(squaredQuaternion(row));
    return {inverseNorm * row[ROTATION], inverseNorm * load(row + ROTATION + 1), inverseNorm};
}

/** A unit quaternion (w, q) rotates by I + 2 w [q]x + 2 [q]x^2. This returns that matrix without the I. */
DEVICE SkewPolynomial rotationOf(const Orientation& orientation) { return {2 * orientation.w, 2, 0, 0}; }

/** One of the Gaussian's three axes before any rotation, as long as its scale. */
DEVICE Vec3 ownAxis(const float* row, int axis) {
    float scale = expf(row[LOG_SCALE + axis]);
    return {axis == 0 ? scale : 0, axis == 1 ? scale : 0, axis == 2 ? scale : 0};
}

package trigs.cpu.geometry;

import trigs.api.Internal;
import trigs.cpu.simd.Triple;
import trigs.cpu.simd.Triples;
import trigs.model.Group;
import trigs.model.Layout;
import trigs.motion.Trajectory;

/**
 * Moves and fades a batch to one time (Eqs. 1 to 10), as {@link Trajectory} defines it, and carries gradients back. A
 * name such as {@code byMean} is the loss's gradient by that value.
 */
@Internal
public final class Deform {
    private static final float AXIS_THRESHOLD = (float) Trajectory.AXIS_THRESHOLD;
    private static final float INFINITY = Float.POSITIVE_INFINITY;

    public Triple mean = Triples.ZERO;

    /** The logarithm of gamma, the temporal opacity of Eq. 1. */
    float[] logFade = Batch.UNSET;

    /** 1 / the temporal scale; unset for a fixed batch. */
    public float[] inverseDuration = Batch.UNSET;

    /** The gradient by the view's time, set by the backward pass. */
    float[] byTime = Batch.UNSET;

    private final Batch batch;
    private final Triples math;
    private final ExponentialMap exponential;
    private final BezierTwist omegaCurve;
    private final BezierTwist nuCurve;
    private final boolean translates;
    private final boolean rotates;
    private final boolean anchored;
    private final boolean gaugeFixed;
    private final int anchorColumn;

    private float[] dt = Batch.UNSET;

    /** dt in temporal scales. */
    private float[] phase = Batch.UNSET;

    private Triple omega = Triples.ZERO;
    private Triple nu = Triples.ZERO;
    private Triple fromAnchor = Triples.ZERO;

    /** The part of nu that moves the Gaussian, and that times dt. */
    private Triple velocity = Triples.ZERO;

    private Triple shift = Triples.ZERO;

    // Gauge fixing: velocity = pitch x omega + axisless x nu. Axisless is 0 for Eq. S9, and 1 for Eq. S10.
    private float[] inverseSquare = Batch.UNSET;
    private float[] pitch = Batch.UNSET;
    private float[] axisless = Batch.UNSET;

    Deform(Batch batch) {
        this.batch = batch;
        math = batch.math;
        exponential = new ExponentialMap(batch);
        omegaCurve = new BezierTwist(batch, Group.OMEGA, Group.BEZIER_OMEGA);
        nuCurve = new BezierTwist(batch, Group.NU, Group.BEZIER_NU);
        translates = batch.layout.has(Group.NU);
        rotates = batch.layout.has(Group.OMEGA);
        anchored = batch.layout.has(Group.ANCHOR);
        gaugeFixed = anchored && batch.layout.gaugeFixed();
        anchorColumn = batch.layout.offset(Group.ANCHOR);
    }

    void forward(float time) {
        mean = batch.position;
        logFade = Triples.ZERO.x();
        if (batch.fixed) {
            return;
        }
        dt = math.affine(-1, batch.centralTime, time);
        inverseDuration = math.exp(math.negate(batch.logDuration));
        phase = math.mul(dt, inverseDuration);
        logFade = math.mul(-0.5f, phase, phase);
        if (!translates) {
            return;
        }
        // Eq. 6: the place in the window of Eq. 5.
        float[] tau = math.clamp(math.affine(0.25f, phase, 0.5f), 0, 1);
        nu = nuCurve.forward(tau);
        if (rotates) {
            omega = omegaCurve.forward(tau);
            // Eq. 10, as mu + (R - I)(mu - a). R - I sends the axis to zero, so a serves for a_perp of Eq. 9.
            exponential.set(math.scale(dt, omega));
            fromAnchor = anchored ? math.plus(batch.position, -1, batch.gather(anchorColumn)) : batch.position;
            mean = exponential.plusChange(mean, fromAnchor);
        }
        velocity = gaugeFixed ? fixGauge() : nu;
        shift = math.scale(dt, velocity);
        // The translation is nu dt in Eq. 2 and without an anchor, and J nu dt in Eq. S1.
        mean = math.plus(mean, shift);
        if (anchored) {
            mean = exponential.plusJacobianChange(mean, shift);
        }
    }

    /** Eq. 9 in the form of Eqs. S9 and S10: the part of nu along omega, or all of it where omega is tiny. */
    private Triple fixGauge() {
        float[] square = math.dot(omega, omega);
        inverseSquare = math.where(square, AXIS_THRESHOLD, INFINITY, math.divide(1, square));
        axisless = math.where(square, -1, Math.nextUp(AXIS_THRESHOLD), math.constant(1));
        pitch = math.mul(math.dot(nu, omega), inverseSquare);
        return math.plus(math.scale(pitch, omega), axisless, nu);
    }

    private boolean isRotating() {
        return rotates && !batch.fixed;
    }

    /** R v. Applied to a Gaussian's axes, this gives the covariance of Eq. 10. */
    Triple rotate(Triple v) {
        return isRotating() ? exponential.rotate(v) : v;
    }

    Triple unrotate(Triple v) {
        return isRotating() ? exponential.unrotate(v) : v;
    }

    /** In units a second, under the twist of this instant. */
    public float[] speed() {
        if (batch.fixed || !translates) {
            return Triples.ZERO.x();
        }
        Triple motion = rotates ? math.plusCross(velocity, omega, exponential.rotate(fromAnchor)) : velocity;
        return math.sqrt(math.dot(motion, motion));
    }

    /**
     * Stores the gradients of position, time, duration and motion.
     *
     * @param torque the gradient by a small rotation of the Gaussian's axes in the world
     */
    public void backward(Triple byMean, Triple torque, float[] byLogFade, GradientRows gradient) {
        gradient.set(Layout.POSITION, unrotate(byMean));
        byTime = Triples.ZERO.x();
        if (batch.fixed) {
            return;
        }
        float[] byDt = Triples.ZERO.x();
        float[] byTau = Triples.ZERO.x();
        if (translates) {
            Triple byShift = anchored ? exponential.transposedJacobian(byMean) : byMean;
            Triple byVelocity = math.scale(dt, byShift);
            Triple byNu = byVelocity;
            byDt = math.dot(byShift, velocity);
            if (rotates) {
                // Phi = omega dt turns both the axes and the offset from the anchor.
                Triple byPhi =
                        exponential.transposedJacobian(math.plusCross(torque, exponential.rotate(fromAnchor), byMean));
                if (anchored) {
                    byPhi = math.plus(byPhi, exponential.jacobianBackward(shift, byMean));
                    // The mean holds the anchor only as (I - R) a (Eq. S4), so the gradient is -(R' - I) byMean.
                    gradient.set(
                            anchorColumn,
                            math.plus(Triples.ZERO, -1, exponential.plusReverseChange(Triples.ZERO, byMean)));
                }
                byDt = math.add(byDt, math.dot(byPhi, omega));
                Triple byOmega = math.scale(dt, byPhi);
                if (gaugeFixed) {
                    // The derivatives of (nu . omega) omega / |omega|^2.
                    float[] along = math.mul(math.dot(byVelocity, omega), inverseSquare);
                    byNu = math.plus(math.scale(along, omega), axisless, byVelocity);
                    byOmega = math.plus(math.plus(byOmega, pitch, byVelocity), along, nu);
                    byOmega = math.plus(byOmega, math.mul(-2, pitch, along), omega);
                }
                byTau = omegaCurve.backward(byOmega, gradient);
            }
            byTau = math.add(byTau, nuCurve.backward(byNu, gradient));
        }
        // Tau is clamped outside the window, where no gradient passes through it.
        float[] throughTau = math.where(phase, -2, 2, math.affine(0.25f, byTau, 0));
        float[] byPhase = math.addProduct(throughTau, -1, phase, byLogFade);
        byTime = math.addProduct(byDt, 1, byPhase, inverseDuration);
        gradient.set(Layout.TIME, math.negate(byTime));
        gradient.set(Layout.LOG_DURATION, math.mul(-1, byPhase, phase));
    }
}

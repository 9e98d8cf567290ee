package trigs.cpu.geometry;

import trigs.cpu.simd.Triple;
import trigs.cpu.simd.Triples;
import trigs.model.Group;
import trigs.model.Layout;
import trigs.motion.Trajectory;

/** Moves and fades a batch to one time, as {@link Trajectory} defines it, and carries gradients back. */
public final class Deform {
    private static final float AXIS_THRESHOLD = (float) Trajectory.AXIS_THRESHOLD;
    private static final float INFINITY = Float.POSITIVE_INFINITY;

    public Triple mean = Triples.ZERO;

    /** The logarithm of the temporal opacity. */
    float[] logFade = Batch.UNSET;

    /** 1 / the temporal scale; unset for a fixed batch. */
    public float[] inverseDuration = Batch.UNSET;

    private final Batch batch;
    private final Triples math;
    private final ExponentialMap turn;
    private final BezierTwist omegaRate;
    private final BezierTwist nuRate;
    private final boolean translates;
    private final boolean rotates;
    private final boolean anchored;
    private final boolean gaugeFixed;
    private final int anchorColumn;

    private float[] dt = Batch.UNSET;
    private float[] phase = Batch.UNSET;
    private Triple omega = Triples.ZERO;
    private Triple nu = Triples.ZERO;
    private Triple arm = Triples.ZERO;

    /** The part of nu that moves the Gaussian, and that times dt. */
    private Triple velocity = Triples.ZERO;

    private Triple shift = Triples.ZERO;

    // Gauge fixing: velocity = pitch x omega + axisless x nu, where axisless is 1 below the threshold and else 0.
    private float[] inverseSquare = Batch.UNSET;
    private float[] pitch = Batch.UNSET;
    private float[] axisless = Batch.UNSET;

    Deform(Batch batch) {
        this.batch = batch;
        math = batch.math;
        turn = new ExponentialMap(batch);
        omegaRate = new BezierTwist(batch, Group.OMEGA, Group.BEZIER_OMEGA);
        nuRate = new BezierTwist(batch, Group.NU, Group.BEZIER_NU);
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
        float[] tau = math.clamp(math.affine(0.25f, phase, 0.5f), 0, 1);
        nu = nuRate.forward(tau);
        if (rotates) {
            omega = omegaRate.forward(tau);
            turn.set(math.scale(dt, omega));
            arm = anchored ? math.plus(batch.position, -1, batch.gather(anchorColumn)) : batch.position;
            mean = turn.plusChange(mean, arm);
        }
        velocity = gaugeFixed ? fixGauge() : nu;
        shift = math.scale(dt, velocity);
        mean = math.plus(mean, shift);
        if (anchored) {
            mean = turn.plusJacobianChange(mean, shift);
        }
    }

    private Triple fixGauge() {
        float[] square = math.dot(omega, omega);
        inverseSquare = math.where(square, AXIS_THRESHOLD, INFINITY, math.divide(1, square));
        axisless = math.where(square, -1, Math.nextUp(AXIS_THRESHOLD), math.constant(1));
        pitch = math.mul(math.dot(nu, omega), inverseSquare);
        return math.plus(math.scale(pitch, omega), axisless, nu);
    }

    boolean turns() {
        return rotates && !batch.fixed;
    }

    /** From the Gaussians' attitude at their central time to that of now. */
    Triple rotate(Triple v) {
        return turns() ? turn.rotate(v) : v;
    }

    Triple unrotate(Triple v) {
        return turns() ? turn.unrotate(v) : v;
    }

    /** In units a second, under the twist of this instant. */
    public float[] speed() {
        if (batch.fixed || !translates) {
            return Triples.ZERO.x();
        }
        Triple motion = rotates ? math.plusCross(velocity, omega, turn.rotate(arm)) : velocity;
        return math.sqrt(math.dot(motion, motion));
    }

    /**
     * Stores the gradients of position, time, duration and motion.
     *
     * @param torque the gradient by a small rotation of the Gaussian's axes in the world
     */
    public void backward(Triple byMean, Triple torque, float[] byLogFade, GradientRows gradient) {
        gradient.set(Layout.POSITION, unrotate(byMean));
        if (batch.fixed) {
            return;
        }
        float[] byDt = Triples.ZERO.x();
        float[] byTau = Triples.ZERO.x();
        if (translates) {
            Triple byShift = anchored ? turn.transposedJacobian(byMean) : byMean;
            Triple byVelocity = math.scale(dt, byShift);
            Triple byNu = byVelocity;
            byDt = math.dot(byShift, velocity);
            if (rotates) {
                Triple byPhi = turn.transposedJacobian(math.plusCross(torque, turn.rotate(arm), byMean));
                if (anchored) {
                    byPhi = math.plus(byPhi, turn.jacobianBackward(shift, byMean));
                    gradient.set(
                            anchorColumn, math.plus(Triples.ZERO, -1, turn.plusReverseChange(Triples.ZERO, byMean)));
                }
                byDt = math.add(byDt, math.dot(byPhi, omega));
                Triple byOmega = math.scale(dt, byPhi);
                if (gaugeFixed) {
                    float[] along = math.mul(math.dot(byVelocity, omega), inverseSquare);
                    byNu = math.plus(math.scale(along, omega), axisless, byVelocity);
                    byOmega = math.plus(math.plus(byOmega, pitch, byVelocity), along, nu);
                    byOmega = math.plus(byOmega, math.mul(-2, pitch, along), omega);
                }
                byTau = omegaRate.backward(byOmega, gradient);
            }
            byTau = math.add(byTau, nuRate.backward(byNu, gradient));
        }
        float[] throughTau = math.where(phase, -2, 2, math.affine(0.25f, byTau, 0));
        float[] byPhase = math.addProduct(throughTau, -1, phase, byLogFade);
        gradient.set(Layout.TIME, math.negate(math.addProduct(byDt, 1, byPhase, inverseDuration)));
        gradient.set(Layout.LOG_DURATION, math.mul(-1, byPhase, phase));
    }
}

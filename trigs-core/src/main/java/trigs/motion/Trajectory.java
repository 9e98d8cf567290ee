package trigs.motion;

import trigs.math.Mat3;
import trigs.math.Vec3;
import trigs.model.Gaussians;
import trigs.model.Group;
import trigs.model.Layout;

/**
 * One Gaussian's path through time, in double precision. This is the definition that the back ends are tested
 * against, and it serves export and initialisation.
 */
public record Trajectory(Gaussians gaussians, int index) {
    /** Epsilon of Eq. S10. At or below this |omega|^2 the axis is unreliable, and all of nu moves the Gaussian. */
    public static final double AXIS_THRESHOLD = 1e-8;

    public double centralTime() {
        return gaussians.get(index, Group.TIME, 0);
    }

    /** The temporal scale in seconds. */
    public double duration() {
        return Math.exp(gaussians.get(index, Group.LOG_DURATION, 0));
    }

    /** Eq. 1: the opacity times gamma. */
    public double opacity(double time) {
        double phase = (time - centralTime()) / duration();
        return Math.exp(-0.5 * phase * phase) / (1 + Math.exp(-gaussians.get(index, Group.OPACITY, 0)));
    }

    /** Whether it passes the cull in time. */
    public boolean isDrawn(double time) {
        return opacity(time) >= 1.0 / 255;
    }

    /** R of Eq. 4: the rotation since the central time. */
    public Mat3 turn(double time) {
        return Mat3.ofRotationVector(rate(Group.OMEGA, Group.BEZIER_OMEGA, time).times(time - centralTime()));
    }

    /** The columns are the Gaussian's axes in the world, which give the covariance of Eq. 10. */
    public Mat3 orientation(double time) {
        float[] rows = gaussians.rows();
        int at = index * gaussians.stride() + Layout.ROTATION;
        return turn(time).times(Mat3.ofQuaternion(rows[at], rows[at + 1], rows[at + 2], rows[at + 3]));
    }

    /** Eq. 10. Without an anchor this is Eq. 3, and without omega too it is Eq. 2. */
    public Vec3 mean(double time) {
        Vec3 anchor = gaussians.vector(index, Group.ANCHOR);
        Vec3 arm = gaussians.vector(index, Group.POSITION).minus(anchor);
        return turn(time).times(arm).plus(anchor).plus(shift(time));
    }

    /** The velocity at the central time under the base twist, without the Bezier residual. */
    public Vec3 baseVelocity() {
        Vec3 omega = gaussians.vector(index, Group.OMEGA);
        Vec3 nu = gaussians.vector(index, Group.NU);
        Vec3 arm = gaussians.vector(index, Group.POSITION).minus(gaussians.vector(index, Group.ANCHOR));
        boolean axial = gaussians.layout().has(Group.ANCHOR)
                && gaussians.layout().gaugeFixed()
                && omega.dot(omega) > AXIS_THRESHOLD;
        return omega.cross(arm).plus(axial ? omega.times(nu.dot(omega) / omega.dot(omega)) : nu);
    }

    /** p of Eq. S1, after the gauge fixing of Eqs. 9, S9 and S10. */
    private Vec3 shift(double time) {
        double dt = time - centralTime();
        Vec3 omega = rate(Group.OMEGA, Group.BEZIER_OMEGA, time);
        Vec3 upsilon = rate(Group.NU, Group.BEZIER_NU, time).times(dt);
        Layout layout = gaussians.layout();
        if (!layout.has(Group.ANCHOR)) {
            return upsilon;
        }
        if (layout.gaugeFixed() && omega.dot(omega) > AXIS_THRESHOLD) {
            // The left Jacobian leaves a vector along the axis as it is.
            return omega.times(upsilon.dot(omega) / omega.dot(omega));
        }
        // The left Jacobian of Eq. S3, with B and C of Eq. S11.
        Vec3 phi = omega.times(dt);
        double angle = phi.length();
        double square = angle * angle;
        boolean small = angle < 1e-2;
        double b = small ? 0.5 - square / 24 : (1 - Math.cos(angle)) / square;
        double c = small ? 1.0 / 6 - square / 120 : (angle - Math.sin(angle)) / (square * angle);
        Vec3 once = phi.cross(upsilon);
        return upsilon.plus(once.times(b)).plus(phi.cross(once).times(c));
    }

    /** Omega or nu by Eq. 8: the base, plus the residual of Eq. 7 at tau (Eq. 6) in the window of Eq. 5. */
    private Vec3 rate(Group base, Group residual, double time) {
        Vec3 rate = gaussians.vector(index, base);
        if (!gaussians.layout().has(residual)) {
            return rate;
        }
        double tau = Math.max(0, Math.min(1, (time - centralTime()) / (4 * duration()) + 0.5));
        float[] rows = gaussians.rows();
        int at = index * gaussians.stride() + gaussians.layout().offset(residual);
        return rate.plus(Vec3.at(rows, at).times((1 - tau) * (1 - tau)))
                .plus(Vec3.at(rows, at + 3).times(2 * (1 - tau) * tau))
                .plus(Vec3.at(rows, at + 6).times(tau * tau));
    }
}

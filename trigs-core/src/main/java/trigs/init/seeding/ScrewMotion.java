package trigs.init.seeding;

import trigs.init.tracking.RigidMotion;
import trigs.math.Vec3;
import trigs.model.Gaussians;
import trigs.model.Group;
import trigs.model.Layout;
import trigs.motion.PathFit;

/**
 * Writes a motion into a Gaussian's own parameters. A model with an anchor must start on a screw. Once omega is not
 * zero, gauge fixing (Eq. 9) keeps only the part of nu along omega, so a start from "omega = 0, nu = velocity" would lose
 * most of the velocity at the optimiser's first step.
 */
final class ScrewMotion {
    /** A path that bends by less than this many radians a second is started as straight. */
    private static final double MIN_TURN_RATE = 0.25;

    private ScrewMotion() {}

    /** A lone Gaussian that has only its position, time, duration and every motion group of the layout. */
    static Gaussians of(Layout layout, RigidMotion motion, double time, double duration) {
        Gaussians gaussians = new Gaussians(new Layout(layout.motion(), layout.gaugeFixed(), 0), 1);
        gaussians.set(0, Group.POSITION, motion.position());
        gaussians.set(0, Group.TIME, 0, time);
        gaussians.set(0, Group.LOG_DURATION, 0, Math.log(duration));
        if (layout.has(Group.ANCHOR)) {
            startAnchored(gaussians, motion, duration);
        } else if (layout.has(Group.NU)) {
            gaussians.set(0, Group.NU, motion.velocity());
            ramp(gaussians, Group.BEZIER_NU, motion.acceleration().times(0.5), duration);
        }
        return gaussians;
    }

    private static void startAnchored(Gaussians gaussians, RigidMotion motion, double duration) {
        Vec3 velocity = motion.velocity();
        // The path turns at (v x a) / |v|^2. The second term of the denominator keeps the rate small for a slow
        // point that is speeding up, whose direction is uncertain.
        double squaredSpeed = velocity.dot(velocity)
                + Math.pow(motion.extraAcceleration().length() * duration / 2, 2)
                + Double.MIN_NORMAL;
        Vec3 omega =
                motion.omega().plus(velocity.cross(motion.extraAcceleration()).times(1 / squaredSpeed));
        Vec3 heading = velocity.length() > 0 ? velocity.unit() : omega.length() > 0 ? omega.unit() : new Vec3(0, 0, 1);
        if (omega.cross(heading).length() < MIN_TURN_RATE) {
            double spin = omega.dot(heading);
            omega = heading.times(Math.abs(spin) > PathFit.MIN_SPIN ? spin : PathFit.MIN_SPIN);
        }
        // Nu takes the velocity along the axis. The anchor, at mu + (omega x v) / |omega|^2, gives the rest (Eq. 10).
        Vec3 nu = omega.times(omega.dot(velocity) / omega.dot(omega));
        gaussians.set(0, Group.OMEGA, omega);
        gaussians.set(0, Group.NU, nu);
        gaussians.set(
                0, Group.ANCHOR, motion.position().plus(omega.cross(velocity).times(1 / omega.dot(omega))));
        // The twist is multiplied by dt (Eq. 4), so its slope is half of the acceleration along the path.
        double relativeSlope = velocity.dot(motion.extraAcceleration()) / (2 * squaredSpeed);
        ramp(gaussians, Group.BEZIER_OMEGA, omega.times(relativeSlope), duration);
        ramp(gaussians, Group.BEZIER_NU, nu.times(relativeSlope), duration);
    }

    /** Makes the Bezier residual (Eq. 7) a line of {@code slope} a second, over the window of Eq. 5. */
    private static void ramp(Gaussians gaussians, Group residual, Vec3 slope, double duration) {
        if (gaussians.layout().has(residual)) {
            for (int axis = 0; axis < 3; axis++) {
                gaussians.set(0, residual, axis, -2 * duration * slope.get(axis));
                gaussians.set(0, residual, 6 + axis, 2 * duration * slope.get(axis));
            }
        }
    }
}

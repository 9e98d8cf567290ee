package trigs.init.seeding;

import trigs.init.tracking.RigidMotion;
import trigs.math.Vec3;
import trigs.model.Gaussians;
import trigs.model.Group;
import trigs.model.Layout;

/**
 * Writes a motion into a Gaussian's own parameters. With an anchor that must be a screw: once omega is not zero,
 * gauge fixing keeps only the part of nu along it, so a start from "omega = 0, nu = velocity" would lose most of
 * the velocity at the optimiser's first step.
 */
final class ScrewMotion {
    /** A path that bends by less than this many radians a second is started as straight. */
    private static final double STRAIGHT = 0.25;

    /** Omega's length on a straight path: long enough that an optimiser's step only steers it. */
    private static final double MIN_SPIN = 0.2;

    private ScrewMotion() {}

    /** Sets position, time, duration and every motion group that the layout has. */
    static void start(Gaussians gaussians, int index, RigidMotion motion, double time, double duration) {
        Layout layout = gaussians.layout();
        gaussians.set(index, Group.POSITION, motion.position());
        gaussians.set(index, Group.TIME, 0, time);
        gaussians.set(index, Group.LOG_DURATION, 0, Math.log(duration));
        if (layout.has(Group.ANCHOR)) {
            startAnchored(gaussians, index, motion, duration);
        } else if (layout.has(Group.NU)) {
            gaussians.set(index, Group.NU, motion.velocity());
            ramp(gaussians, index, Group.BEZIER_NU, motion.acceleration().times(0.5), duration);
        }
    }

    private static void startAnchored(Gaussians gaussians, int index, RigidMotion motion, double duration) {
        Vec3 velocity = motion.velocity();
        // A slow point that is speeding up says little about the bend of its path.
        double inertia =
                velocity.dot(velocity) + Math.pow(motion.surge().length() * duration / 2, 2) + Double.MIN_NORMAL;
        Vec3 omega = motion.omega().plus(velocity.cross(motion.surge()).times(1 / inertia));
        Vec3 heading = velocity.length() > 0 ? velocity.unit() : omega.length() > 0 ? omega.unit() : new Vec3(0, 0, 1);
        if (omega.cross(heading).length() < STRAIGHT) {
            double spin = omega.dot(heading);
            omega = heading.times(Math.abs(spin) > MIN_SPIN ? spin : MIN_SPIN);
        }
        Vec3 nu = omega.times(omega.dot(velocity) / omega.dot(omega));
        gaussians.set(index, Group.OMEGA, omega);
        gaussians.set(index, Group.NU, nu);
        gaussians.set(
                index,
                Group.ANCHOR,
                motion.position().plus(omega.cross(velocity).times(1 / omega.dot(omega))));
        double speedUp = velocity.dot(motion.surge()) / (2 * inertia);
        ramp(gaussians, index, Group.BEZIER_OMEGA, omega.times(speedUp), duration);
        ramp(gaussians, index, Group.BEZIER_NU, nu.times(speedUp), duration);
    }

    /** Makes a residual grow by {@code slope} a second; its control points span two durations each way. */
    private static void ramp(Gaussians gaussians, int index, Group residual, Vec3 slope, double duration) {
        if (gaussians.layout().has(residual)) {
            for (int axis = 0; axis < 3; axis++) {
                gaussians.set(index, residual, axis, -2 * duration * slope.get(axis));
                gaussians.set(index, residual, 6 + axis, 2 * duration * slope.get(axis));
            }
        }
    }
}

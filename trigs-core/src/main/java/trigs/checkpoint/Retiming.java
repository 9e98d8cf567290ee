package trigs.checkpoint;

import java.util.stream.DoubleStream;
import trigs.math.Mat3;
import trigs.math.Vec3;
import trigs.model.Gaussians;
import trigs.model.Group;
import trigs.model.Layout;
import trigs.motion.Trajectory;

/** Gives a copy of a Gaussian another central time and temporal scale. Its motion depends on both, and is fitted anew. */
final class Retiming {
    /** Below this many radians a second a screw's axis lies too far away for floats. */
    private static final double MIN_SPIN = 0.05;

    private Retiming() {}

    /** One Gaussian with the opacity of {@code pulse}, which follows {@code path} while it shows. */
    static Gaussians copy(Trajectory path, Pulse pulse) {
        Gaussians glide = atRest(path, pulse);
        if (path.gaussians().isStill(path.index()) || !glide.layout().has(Group.NU)) {
            return glide;
        }
        Gaussians screw = glide.copy();
        fitGlide(glide, path, pulse);
        return glide.layout().has(Group.ANCHOR)
                        && fitScrew(screw, path, pulse)
                        && error(screw, path, pulse) < error(glide, path, pulse)
                ? screw
                : glide;
    }

    private static Gaussians atRest(Trajectory path, Pulse pulse) {
        Gaussians source = path.gaussians();
        Layout layout = source.layout();
        Gaussians copy = new Gaussians(layout, 1);
        System.arraycopy(source.rows(), path.index() * source.stride(), copy.rows(), 0, layout.offset(Group.OMEGA));
        copy.set(0, Group.OPACITY, 0, Math.log(pulse.peak() / (1 - pulse.peak())));
        copy.set(0, Group.TIME, 0, pulse.centre());
        copy.set(0, Group.LOG_DURATION, 0, Math.log(pulse.duration()));
        copy.set(0, Group.POSITION, path.mean(pulse.centre()));
        double[] quaternion = path.orientation(pulse.centre()).quaternion();
        for (int i = 0; i < quaternion.length; i++) {
            copy.set(0, Group.ROTATION, i, quaternion[i]);
        }
        return copy;
    }

    /** Translation alone. Eq. 8's rate is a parabola in time, here through the path's mean velocities about the centre. */
    private static void fitGlide(Gaussians copy, Trajectory path, Pulse pulse) {
        double reach = 1.3 * pulse.duration();
        Vec3 before = meanVelocity(path, pulse.centre() - reach, pulse.centre());
        Vec3 after = meanVelocity(path, pulse.centre(), pulse.centre() + reach);
        if (!copy.layout().has(Group.BEZIER_NU)) {
            copy.set(0, Group.NU, before.plus(after).times(0.5));
            return;
        }
        Vec3 middle = meanVelocity(path, pulse.centre() - reach / 4, pulse.centre() + reach / 4);
        // Eq. 5's window ends two temporal scales from the centre.
        double widening = 2 * pulse.duration() / reach;
        Vec3 slope = after.minus(before).times(0.5 * widening);
        Vec3 bend = before.plus(after).times(0.5).minus(middle).times(widening * widening);
        Vec3[] controls = {bend.minus(slope), bend.times(-1), bend.plus(slope)};
        copy.set(0, Group.NU, middle);
        for (int i = 0; i < Group.BEZIER_NU.fullWidth(); i++) {
            copy.set(0, Group.BEZIER_NU, i, controls[i / 3].get(i % 3));
        }
    }

    /** A constant twist with the path's velocity and spin at the centre. False if the path hardly turns. */
    private static boolean fitScrew(Gaussians copy, Trajectory path, Pulse pulse) {
        double from = pulse.centre() - pulse.duration() / 8;
        double to = pulse.centre() + pulse.duration() / 8;
        Vec3 omega = rotationVector(path.turn(to).times(path.turn(from).transposed()))
                .times(1 / (to - from));
        if (!(omega.length() >= MIN_SPIN)) {
            return false;
        }
        Vec3 velocity = meanVelocity(path, from, to).times(1 / omega.dot(omega));
        copy.set(0, Group.OMEGA, omega);
        copy.set(0, Group.NU, omega.times(velocity.dot(omega)));
        copy.set(0, Group.ANCHOR, copy.vector(0, Group.POSITION).plus(omega.cross(velocity)));
        return true;
    }

    private static Vec3 rotationVector(Mat3 turn) {
        double[] quaternion = turn.quaternion();
        Vec3 axis = new Vec3(quaternion[1], quaternion[2], quaternion[3]);
        double sine = axis.length();
        return sine == 0 ? Vec3.ZERO : axis.times(2 * Math.atan(sine / quaternion[0]) / sine);
    }

    private static Vec3 meanVelocity(Trajectory path, double from, double to) {
        return path.mean(to).minus(path.mean(from)).times(1 / (to - from));
    }

    /** The squared distances of the means, and of the covariances' square roots, weighted by opacity. */
    private static double error(Gaussians copy, Trajectory path, Pulse pulse) {
        Trajectory fitted = new Trajectory(copy, 0);
        return DoubleStream.of(-1.8, -0.8, 0.8, 1.8)
                .map(phase -> pulse.centre() + phase * pulse.duration())
                .map(time -> pulse.at(time) * squaredDistance(fitted, path, time))
                .sum();
    }

    private static double squaredDistance(Trajectory fitted, Trajectory path, double time) {
        Vec3 logs = path.gaussians().vector(path.index(), Group.LOG_SCALE);
        Mat3 between = fitted.orientation(time).transposed().times(path.orientation(time));
        double sum = Math.pow(fitted.mean(time).minus(path.mean(time)).length(), 2);
        for (int i = 0; i < 3; i++) {
            for (int j = 0; j < 3; j++) {
                sum += Math.pow(between.row(i).get(j) * (Math.exp(logs.get(i)) - Math.exp(logs.get(j))), 2);
            }
        }
        return sum;
    }
}

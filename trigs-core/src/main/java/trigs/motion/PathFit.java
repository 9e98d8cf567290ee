package trigs.motion;

import java.util.List;
import java.util.function.Function;
import trigs.api.Internal;
import trigs.math.Mat3;
import trigs.math.Vec3;
import trigs.model.Gaussians;
import trigs.model.Group;
import trigs.model.Layout;

/**
 * Fits a Gaussian's twist, its Bezier residual and its anchor to a whole path. Two forms have a closed solution. A screw
 * turns as the body does, and suits a wheel or a limb. A glide follows any cubic curve but hardly turns.
 */
@Internal
public final class PathFit {
    /**
     * The least |omega| in rad/s of a Gaussian that lasts up to {@link #SPIN_SECONDS}. Omega's direction steers a glide, and
     * one step of Adam must turn it only a little. Those steps shrink for a longer life, and so does this.
     */
    public static final double MIN_SPIN = 0.2;

    private static final double SPIN_SECONDS = 0.2;

    /**
     * A point of a body, {@code dt} seconds after the Gaussian's central time.
     *
     * @param turn the body's rotation vector since the central time, which may exceed half a turn
     */
    public record Waypoint(double dt, Vec3 position, Vec3 turn) {}

    /** The rate of Eq. 8 as middle + slope u + bend u^2, where u = 2 tau - 1. */
    private record Rate(Vec3 middle, Vec3 slope, Vec3 bend) {
        Vec3 at(double u) {
            return middle.plus(slope.times(u)).plus(bend.times(u * u));
        }

        Rate times(double factor) {
            return new Rate(middle.times(factor), slope.times(factor), bend.times(factor));
        }

        void write(Gaussians gaussians, Group base, Group residual) {
            gaussians.set(0, base, middle);
            Vec3[] controls = {bend.minus(slope), bend.times(-1), bend.plus(slope)};
            for (int i = 0; i < gaussians.layout().width(residual); i++) {
                gaussians.set(0, residual, i, controls[i / 3].get(i % 3));
            }
        }
    }

    private final List<Waypoint> path;
    private final Layout layout;
    private final Vec3 start;
    private final double duration;
    private final double radius;

    /** The temporal opacity at each waypoint. */
    private final double[] weights;

    private PathFit(Trajectory guess, List<Waypoint> path, double radius) {
        this.path = path;
        this.radius = radius;
        layout = guess.gaussians().layout();
        start = guess.gaussians().vector(guess.index(), Group.POSITION);
        duration = guess.duration();
        weights = path.stream()
                .mapToDouble(point -> Math.exp(-0.5 * Math.pow(point.dt() / duration, 2)))
                .toArray();
    }

    /**
     * Replaces the motion of a lone Gaussian by a fit, if that follows the path better. Its position, time and duration stay.
     *
     * @param radius the distance from the centre at which an error of rotation counts
     * @return the root mean squared distance from the path that remains, weighted by the temporal opacity
     */
    public static double improve(Gaussians lone, List<Waypoint> path, double radius) {
        Trajectory own = new Trajectory(lone, 0);
        PathFit fit = new PathFit(own, path, radius);
        double least = fit.error(own);
        for (int form = 0; form < 2 && lone.layout().has(Group.NU); form++) {
            Gaussians trial = lone.copy();
            boolean found = form == 0 ? fit.glide(trial) : fit.screw(trial);
            double error = found ? fit.error(new Trajectory(trial, 0)) : least;
            if (error < least) {
                least = error;
                System.arraycopy(trial.rows(), 0, lone.rows(), 0, lone.stride());
            }
        }
        return least;
    }

    /** Gauge fixing keeps the part of nu along omega, so omega is made a small multiple of nu. */
    private boolean glide(Gaussians trial) {
        Rate nu = rate(point -> point.position().minus(start));
        nu.write(trial, Group.NU, Group.BEZIER_NU);
        if (!layout.has(Group.ANCHOR)) {
            return true;
        }
        double speed = (nu.at(-0.5).length() + nu.at(0.5).length()) / 2;
        nu.times(minSpin() / speed).write(trial, Group.OMEGA, Group.BEZIER_OMEGA);
        trial.set(0, Group.ANCHOR, start);
        return speed > 0;
    }

    /** Omega is fitted to the turns, nu to the travel along the axis, and the anchor to the travel across it. */
    private boolean screw(Gaussians trial) {
        Rate omega = rate(Waypoint::turn);
        Vec3 sweep = omega.at(-0.5).length() > omega.at(0.5).length() ? omega.at(-0.5) : omega.at(0.5);
        if (!layout.has(Group.ANCHOR) || !(sweep.length() >= minSpin())) {
            return false;
        }
        Vec3 axis = sweep.unit();
        // The arm r from the anchor solves (R - I) r = travel by least squares. The axis's own term pins r to its
        // plane.
        Vec3[] normal = {axis.times(axis.x()), axis.times(axis.y()), axis.times(axis.z())};
        Vec3 target = Vec3.ZERO;
        for (int k = 0; k < weights.length; k++) {
            Waypoint point = path.get(k);
            Mat3 turn = Mat3.ofRotationVector(omega.at(phase(point)).times(point.dt()));
            Vec3 travel = point.position().minus(start);
            Vec3 across = travel.minus(axis.times(axis.dot(travel)));
            for (int row = 0; row < 3; row++) {
                Vec3 change = turn.row(row).minus(Mat3.IDENTITY.row(row));
                target = target.plus(change.times(weights[k] * across.get(row)));
                for (int column = 0; column < 3; column++) {
                    normal[column] = normal[column].plus(change.times(weights[k] * change.get(column)));
                }
            }
        }
        Vec3 arm = new Mat3(normal[0], normal[1], normal[2]).solve(target);
        omega.write(trial, Group.OMEGA, Group.BEZIER_OMEGA);
        rate(point -> axis.times(axis.dot(point.position().minus(start)))).write(trial, Group.NU, Group.BEZIER_NU);
        trial.set(0, Group.ANCHOR, start.minus(arm));
        return true;
    }

    private double minSpin() {
        return MIN_SPIN * Math.min(1, SPIN_SECONDS / duration);
    }

    /** The rate for which rate x dt is nearest to {@code change}. It is constant in a model without a residual. */
    private Rate rate(Function<Waypoint, Vec3> change) {
        double[] moments = new double[5];
        Vec3[] sums = {Vec3.ZERO, Vec3.ZERO, Vec3.ZERO};
        for (int k = 0; k < weights.length; k++) {
            Waypoint point = path.get(k);
            Vec3 value = change.apply(point);
            double factor = weights[k] * point.dt();
            for (int power = 0; power < moments.length; power++, factor *= phase(point)) {
                moments[power] += factor * point.dt();
                if (power < sums.length) {
                    sums[power] = sums[power].plus(value.times(factor));
                }
            }
        }
        if (!layout.has(Group.BEZIER_NU)) {
            return new Rate(sums[0].times(1 / moments[0]), Vec3.ZERO, Vec3.ZERO);
        }
        // A slight ridge settles the slope and the bend where the waypoints are few, or all on one side.
        double ridge = 1e-4 * moments[0];
        Mat3 normal = new Mat3(
                new Vec3(moments[0], moments[1], moments[2]),
                new Vec3(moments[1], moments[2] + ridge, moments[3]),
                new Vec3(moments[2], moments[3], moments[4] + ridge));
        Mat3 byAxis = new Mat3(sums[0], sums[1], sums[2]).transposed();
        Mat3 byPower = new Mat3(normal.solve(byAxis.row0()), normal.solve(byAxis.row1()), normal.solve(byAxis.row2()))
                .transposed();
        return new Rate(byPower.row0(), byPower.row1(), byPower.row2());
    }

    /** 2 tau - 1, with tau of Eq. 6. */
    private double phase(Waypoint point) {
        return Math.max(-1, Math.min(1, point.dt() / (2 * duration)));
    }

    private double error(Trajectory fitted) {
        double sum = 0;
        double total = 0;
        for (int k = 0; k < weights.length; k++) {
            Waypoint point = path.get(k);
            double time = fitted.centralTime() + point.dt();
            Vec3 miss = fitted.mean(time).minus(point.position());
            Mat3 turn = fitted.turn(time);
            Mat3 wanted = Mat3.ofRotationVector(point.turn());
            // 3 - trace(A B^T) is 2 - 2 cos(angle), the squared chord of the angle between two rotations.
            double squaredChord = 3
                    - turn.row0().dot(wanted.row0())
                    - turn.row1().dot(wanted.row1())
                    - turn.row2().dot(wanted.row2());
            sum += weights[k] * (miss.dot(miss) + radius * radius * Math.max(0, squaredChord));
            total += weights[k];
        }
        return Math.sqrt(sum / total);
    }
}

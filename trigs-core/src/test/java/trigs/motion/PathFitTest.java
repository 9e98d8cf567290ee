package trigs.motion;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.function.DoubleFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import trigs.math.Mat3;
import trigs.math.Vec3;
import trigs.model.Gaussians;
import trigs.model.Group;
import trigs.model.Layout;
import trigs.model.MotionModel;
import trigs.motion.PathFit.Waypoint;

/** A Gaussian with a temporal scale of 0.5 s is fitted to the second before and after its central time of 3 s. */
class PathFitTest {
    private static final Vec3 START = new Vec3(1, -2, 0.5);
    private static final Vec3 AXIS = new Vec3(1, 2, -2).unit();
    private static final Vec3 HUB = new Vec3(0.7, -1.6, 0.2);

    private static Gaussians resting(MotionModel model, boolean gaugeFixed) {
        Gaussians lone = new Gaussians(new Layout(model, gaugeFixed, 0), 1);
        lone.set(0, Group.POSITION, START);
        lone.set(0, Group.TIME, 0, 3);
        lone.set(0, Group.LOG_DURATION, 0, Math.log(0.5));
        return lone;
    }

    private static double fit(Gaussians lone, DoubleFunction<Waypoint> path) {
        List<Waypoint> waypoints =
                IntStream.rangeClosed(-5, 5).mapToObj(i -> path.apply(i / 5.0)).toList();
        return PathFit.improve(lone, waypoints, 0.01);
    }

    private static double miss(Gaussians lone, Waypoint truth) {
        return new Trajectory(lone, 0)
                .mean(3 + truth.dt())
                .minus(truth.position())
                .length();
    }

    /** It turns more than once round, ever faster, while it slides along its axis. */
    private static Waypoint wheel(double dt) {
        Vec3 turn = AXIS.times(4 * dt + dt * dt - 0.3 * dt * dt * dt);
        Vec3 arm = Mat3.ofRotationVector(turn).times(START.minus(HUB));
        return new Waypoint(dt, HUB.plus(arm).plus(AXIS.times(0.2 * dt * dt + 0.1 * dt)), turn);
    }

    private static Waypoint thrown(double dt) {
        return new Waypoint(dt, START.plus(new Vec3(3 * dt, 0.4 * dt * dt * dt, 2 * dt - 4.9 * dt * dt)), Vec3.ZERO);
    }

    @ParameterizedTest
    @CsvSource({"true", "false"})
    void aScrewFollowsAWheelThatSpeedsUp(boolean gaugeFixed) {
        Gaussians lone = resting(MotionModel.TRIGS, gaugeFixed);

        assertThat(fit(lone, PathFitTest::wheel)).isLessThan(1e-3);
        assertThat(miss(lone, wheel(0.93))).isLessThan(2e-3);
        Vec3 spoke = new Trajectory(lone, 0).turn(2.3).row0();
        assertThat(spoke.dot(Mat3.ofRotationVector(wheel(-0.7).turn()).row0())).isCloseTo(1, within(1e-5));
    }

    @ParameterizedTest
    @EnumSource(names = {"TRIGS", "LINEAR_BEZIER"})
    void aGlideFollowsAThrowOverItsTop(MotionModel model) {
        Gaussians lone = resting(model, true);
        fit(lone, PathFitTest::thrown);

        assertThat(miss(lone, thrown(0.7))).isLessThan(5e-3);
        assertThat(miss(lone, thrown(-0.9))).isLessThan(5e-3);
    }

    @ParameterizedTest
    @EnumSource(names = {"LINEAR", "NAIVE_SE3", "LOCAL_SE3", "NONE"})
    void aModelThatCannotBendSaysHowFarOffItIs(MotionModel model) {
        assertThat(fit(resting(model, true), PathFitTest::thrown)).isBetween(1.0, 3.0);
    }

    @Test
    void aPointAtRestAndAnEmptyPathChangeNothing() {
        Gaussians lone = resting(MotionModel.TRIGS, true);

        assertThat(fit(lone, dt -> new Waypoint(dt, START, Vec3.ZERO))).isZero();
        assertThat(PathFit.improve(lone, List.of(), 0.01)).isNaN();
        assertThat(lone.rows()).isEqualTo(resting(MotionModel.TRIGS, true).rows());
    }
}

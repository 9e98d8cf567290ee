package trigs.render;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import trigs.camera.Camera;
import trigs.camera.Feed;
import trigs.camera.Pose;
import trigs.camera.Rig;
import trigs.math.Mat3;
import trigs.math.Vec3;
import trigs.model.Gaussians;
import trigs.model.Group;
import trigs.testing.Carousel;

class StagingTest {
    private static final Mat3 TURNED = Mat3.ofRotationVector(new Vec3(0.7, -1.9, 0.4));
    private static final Gaussians GAUSSIANS = Carousel.gaussians(200);

    @ParameterizedTest
    @ValueSource(doubles = {315, 180, 90})
    void startsUprightAndInViewWhateverTheAxes(double arc) {
        Staging staging = Staging.of(GAUSSIANS, Carousel.rig(8, arc, TURNED));
        Vec3 up = TURNED.times(new Vec3(0, 0, 1));
        assertThat(staging.up().minus(up).length()).isLessThan(0.01);
        assertThat(staging.focus().length()).isLessThan(0.05);
        Vec3 centre = staging.home().project(Vec3.ZERO);
        Vec3 above = staging.home().project(up);
        assertThat(centre.x()).isCloseTo(40.5, within(1.0));
        assertThat(above.x()).isCloseTo(centre.x(), within(0.5));
        assertThat(above.y()).isLessThan(centre.y() - 10);
    }

    @ParameterizedTest
    @EnumSource(CameraPath.class)
    void pathsKeepToAnArcButGoRoundARing(CameraPath path) {
        assertThat(azimuths(path, 90).min().orElseThrow()).isBetween(0.0, 15.0);
        assertThat(azimuths(path, 90).max().orElseThrow()).isBetween(75.0, 90.0);
        // The home camera of a wide arc may stand anywhere on it.
        assertThat(azimuths(path, 230)
                        .map(degrees -> (degrees + 360) % 360)
                        .max()
                        .orElseThrow())
                .isBetween(200.0, 230.0);
        assertThat(azimuths(path, 315)
                        .mapToInt(degrees -> Math.floorDiv((int) degrees, 30))
                        .distinct()
                        .count())
                .isGreaterThanOrEqualTo(12);
    }

    @Test
    void parallelCamerasCircleTheSceneAndNotAPointAtInfinity() {
        Camera lens = Carousel.rig(2, 1, Mat3.IDENTITY).feeds().get(0).camera();
        List<Feed> feeds = IntStream.of(-1, 0, 1)
                .mapToObj(i -> new Feed(
                        "c" + i,
                        lens.withPose(Pose.lookingAt(new Vec3(i, -6, 0), new Vec3(i, 0, 0), new Vec3(0, 0, 1))),
                        false,
                        1,
                        0))
                .toList();
        Staging staging = Staging.of(GAUSSIANS, new Rig(feeds, 1, 30, Vec3.ZERO));
        assertThat(staging.focus().length()).isLessThan(0.3);
        assertThat(staging.up().z()).isCloseTo(1, within(1e-9));
    }

    @Test
    void hintsReplaceTheRig() {
        Staging staging = Staging.of(GAUSSIANS, Carousel.rig(8, 90, TURNED));
        Staging hinted = Staging.of(GAUSSIANS, null, staging.notes(), null);
        assertThat(hinted.clip()).isEqualTo(staging.clip());
        assertThat(hinted.background()).isEqualTo(staging.background());
        assertThat(hinted.homeView().bounds()).isEqualTo(staging.homeView().bounds());
        assertThat(hinted.home()
                        .project(new Vec3(1, 0, 0))
                        .minus(staging.home().project(new Vec3(1, 0, 0)))
                        .length())
                .isLessThan(1e-9);
    }

    @Test
    void brokenHintsAreIgnored() {
        Staging staging = Staging.of(
                GAUSSIANS, null, List.of("trigs clip 0 NaN 30", "trigs up 0 0", "trigs eye 1 2 3", "trigs "), null);
        assertThat(staging.clip()).isEqualTo(new TimeRange(0, 13, 30));
        assertThat(staging.up()).isEqualTo(new Vec3(0, -1, 0));
        assertThat(HomeView.inView(staging.home(), staging.home().project(Vec3.ZERO)))
                .isTrue();
    }

    @Test
    void aSceneInFrontOfTheOriginIsSeenFromThere() {
        Gaussians ahead = GAUSSIANS.copy();
        IntStream.range(0, ahead.count())
                .forEach(i -> ahead.set(
                        i, Group.POSITION, ahead.vector(i, Group.POSITION).plus(new Vec3(1, 1, 4))));
        assertThat(Staging.of(ahead, null, List.of(), null)
                        .home()
                        .pose()
                        .centre()
                        .length())
                .isLessThan(1e-9);
    }

    private static DoubleStream azimuths(CameraPath path, double arc) {
        Staging staging = Staging.of(GAUSSIANS, Carousel.rig(8, arc, TURNED));
        return path.shots(staging, Playback.frozen(0, 30), 96).stream()
                .map(shot -> TURNED.transposed().times(shot.camera().pose().centre()))
                .peek(eye -> assertThat(eye.length()).isBetween(3.0, 4.0))
                .mapToDouble(eye -> Math.toDegrees(Math.atan2(eye.y(), eye.x())));
    }
}

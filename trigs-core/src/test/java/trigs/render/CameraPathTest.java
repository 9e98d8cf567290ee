package trigs.render;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import trigs.camera.Feed;
import trigs.math.Vec3;
import trigs.testing.Carousel;
import trigs.testing.Stands;

class CameraPathTest {
    @ParameterizedTest
    @CsvSource({
        "10 55 100 145 190 235 280, 37, 253, 'over 216 degrees, from c10 through c145 to c280'",
        "20 70 170 242, 25, 65, 'over 40 degrees, from c20 to c70'",
        "20 40 60 80 200 220, 26, 74, 'over 48 degrees, from c20 through c60 to c80'"
    })
    void pathsKeepOutOfGapsAndSaySo(String azimuths, double from, double to, String words) {
        Staging staging = staging(Stands.round(azimuths, 0));
        for (CameraPath path : CameraPath.values()) {
            DoubleSummaryStatistics swept = azimuths(eyes(path, staging));
            assertThat(swept.getMin()).isCloseTo(from, within(1.0));
            assertThat(swept.getMax()).isCloseTo(to, within(1.0));
        }
        assertThat(staging.pathNote().orElseThrow()).contains(words);
    }

    @ParameterizedTest
    @CsvSource({"0 90 180 270, 0, true", "0 104 195 287, 0, true", "0 45 90 135 180 225 270 315, 90, false"})
    void anEvenRingIsCircledWhole(String azimuths, double roll, boolean noted) {
        Staging staging = staging(Stands.round(azimuths, roll));
        List<Vec3> eyes = eyes(CameraPath.ORBIT, staging);
        assertThat(azimuths(eyes).getMax() - azimuths(eyes).getMin()).isGreaterThan(355);
        assertThat(eyes).allSatisfy(eye -> assertThat(elevation(eye)).isCloseTo(20, within(1.0)));
        assertThat(staging.pathNote().isPresent()).isEqualTo(noted);
    }

    @Test
    void anOrbitTakesTheHeightAndDistanceOfTheCamerasThatItPasses() {
        List<Feed> feeds = new ArrayList<>(Stands.round("20 70", 0));
        feeds.addAll(List.of(Stands.at(170, 50, 2, 0), Stands.at(260, 50, 2, 0)));
        assertThat(eyes(CameraPath.ORBIT, staging(feeds))).allSatisfy(eye -> {
            assertThat(elevation(eye)).isCloseTo(20, within(1.0));
            assertThat(eye.length()).isCloseTo(3.8, within(0.05));
        });
    }

    @Test
    void withNoNearNeighboursAPathSwingsBesideOneCamera() {
        Staging staging = staging(Stands.round("60 180 300", 0));
        DoubleSummaryStatistics swept = azimuths(eyes(CameraPath.ORBIT, staging));
        assertThat(swept.getMax() - swept.getMin()).isCloseTo(20, within(0.5));
        assertThat(staging.pathNote().orElseThrow()).contains("beside c" + Math.round(swept.getAverage()));
    }

    private static Staging staging(List<Feed> feeds) {
        return Staging.of(Carousel.gaussians(200), Stands.rig(feeds));
    }

    /** In the frame in which z is up. */
    private static List<Vec3> eyes(CameraPath path, Staging staging) {
        return path.shots(staging, Playback.frozen(0, 30), 96).stream()
                .map(shot ->
                        Stands.WORLD.transposed().times(shot.camera().pose().centre()))
                .toList();
    }

    private static DoubleSummaryStatistics azimuths(List<Vec3> eyes) {
        return eyes.stream()
                .mapToDouble(eye -> (Math.toDegrees(Math.atan2(eye.y(), eye.x())) + 360) % 360)
                .summaryStatistics();
    }

    private static double elevation(Vec3 eye) {
        return Math.toDegrees(Math.asin(eye.unit().z()));
    }
}

package trigs.calibrate;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import trigs.calibrate.CalibrationSettings.Units;
import trigs.calibrate.RigCalibration.LeftOut;
import trigs.calibrate.RigCalibration.Placed;
import trigs.camera.Feed;
import trigs.config.SceneConfig;
import trigs.features.LensCamera;
import trigs.io.InputException;
import trigs.io.Reporter;
import trigs.math.Workers;
import trigs.testing.Juggling;
import trigs.testing.TexturedRoom;

/** Cameras that share no wall and no feature are placed by the outlines of what moves. */
class RingTest {
    private static final List<LensCamera> RING = List.of(
            Juggling.camera(0, 0.3, 0.85),
            Juggling.camera(80, 1.1, 0.7),
            Juggling.camera(175, -0.2, 1),
            Juggling.camera(265, 0.7, 0.8));

    @TempDir
    private Path folder;

    private void film(String name, LensCamera camera, double fps, double start, double seconds) {
        TexturedRoom.writeVideo(
                folder.resolve(name + ".mp4"), Juggling.film(camera, fps, start), (int) (seconds * fps), fps);
    }

    private RigCalibration calibrate(double maxOffset) {
        try (Workers workers = new Workers(2)) {
            return Calibrator.calibrate(
                    new CalibrationSettings(
                            folder, folder, 0, Double.POSITIVE_INFINITY, maxOffset, null, new Units(List.of(), 1)),
                    workers,
                    Reporter.SILENT);
        }
    }

    @Test
    void aRingOfFourIsPlacedAndTimedAndACameraOfAnotherTakeIsLeftOut() {
        double[] rates = {30, 25, 30, 30};
        double[] starts = {0, 0.41, 0.255, 0.1};
        for (int i = 0; i < 4; i++) {
            film("cam" + i, RING.get(i), rates[i], starts[i], 2.5 + 0.1 * i);
        }
        film("later", Juggling.camera(130, 0.5, 0.85), 30, -7, 2.4);

        RigCalibration rig = calibrate(0.5);

        assertThat(rig.leftOut()).extracting(LeftOut::name).containsExactly("later");
        assertThat(rig.leftOut().get(0).cause()).contains("not as the placed cameras do", "--max-offset");
        List<Feed> read = SceneConfig.load(folder.toString(), null)
                .plan(Reporter.SILENT)
                .rig()
                .feeds();
        assertThat(RigAccuracy.rotationErrors(
                        read.stream().map(feed -> feed.camera().pose()).toList(),
                        RING.stream().map(LensCamera::pose).toList()))
                .containsOnly(new double[] {0}, within(0.75));
        for (int i = 0; i < 4; i++) {
            Placed placed = rig.cameras().get(i);
            assertThat(placed.offset()).isCloseTo(0.41 - starts[i], within(0.1 / 30));
            assertThat(placed.camera().pinhole().fx() / RING.get(i).pinhole().fx())
                    .isCloseTo(1, within(0.02));
        }
    }

    @Test
    void threeTakesAreRefusedWithAdviceForTheFootageThatExists() {
        for (int i = 0; i < 3; i++) {
            film("cam" + i, RING.get(i), 30, -5.3 * i, 1.5);
        }

        assertThatThrownBy(() -> calibrate(0))
                .isInstanceOf(InputException.class)
                .hasMessageContainingAll("cam0, cam1, cam2: sees things move, but no three cameras agree", "--from");
        assertThat(folder.resolve("sparse")).doesNotExist();
    }
}

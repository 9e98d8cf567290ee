package trigs.train;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import trigs.backend.Backend;
import trigs.camera.Camera;
import trigs.capture.Capture;
import trigs.cpu.CpuBackend;
import trigs.demo.DemoCapture;
import trigs.eval.Evaluation;
import trigs.eval.Metric;
import trigs.io.Reporter;
import trigs.model.Gaussians;
import trigs.model.Group;
import trigs.model.Layout;
import trigs.model.MotionModel;

@Tag("trains")
class TrainerTest {
    /** Long enough that frozen Gaussians cannot keep up, and of an odd size, which coarse steps must halve. */
    private static final Capture CAPTURE = new DemoCapture(9, 81, 61, 24);

    private static double byDefault;

    @BeforeAll
    static void trainByDefault() {
        byDefault = movingPsnr(TrainSettings.DEFAULTS);
    }

    private static double movingPsnr(TrainSettings given) {
        try (Backend backend = new CpuBackend(2)) {
            TrainSettings settings = given.with("gaussians", "3000")
                    .with("iterations", "600")
                    .resolved(CAPTURE.rig(), backend, Reporter.SILENT);
            try (Trainer trainer = Trainer.start(CAPTURE, settings, backend, Reporter.SILENT)) {
                while (!trainer.finished()) {
                    trainer.advance();
                }
                return Evaluation.heldOut(CAPTURE, trainer.renderer(), 1, backend.workers(), Reporter.SILENT)
                        .mean(Metric.PSNR_MOVING);
            }
        }
    }

    @Test
    void motionClearlyBeatsFrozenGaussiansOnMovingPixels() {
        // The gain is 6 dB, give or take 0.4 between seeds.
        assertThat(byDefault).isGreaterThan(movingPsnr(TrainSettings.DEFAULTS.with("motion", "none")) + 3);
    }

    @Test
    void focusedAndCoarseStepsLearnTheMotionAsWell() {

        TrainSettings cheap = TrainSettings.DEFAULTS.with("focus_share", "0.5").with("coarse_share", "0.3");
        // The two lie within 0.15 dB for each of five seeds.
        assertThat(movingPsnr(cheap)).isCloseTo(byDefault, within(1.0));
    }

    @Test
    void theNearPlaneIgnoresAFewSeedsAtTheLensButNotANearSurface() {
        Camera camera = CAPTURE.rig().training().get(0).camera();
        Gaussians seeds = new Gaussians(new Layout(MotionModel.NONE, true, 0), 200);
        for (int i = 0; i < 200; i++) {
            seeds.set(i, Group.POSITION, camera.unproject(40, 30, i < 2 ? 0.02 : 0.3));
        }
        assertThat(NearPlane.of(seeds, CAPTURE.rig())).isCloseTo(0.15f, within(1e-5f));
    }
}

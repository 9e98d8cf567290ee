package trigs.train;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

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
    private static final Capture CAPTURE = new DemoCapture(9, 80, 60, 12);

    private static double movingPsnr(String motion) {
        return movingPsnr(TrainSettings.DEFAULTS.with("motion", motion), CAPTURE);
    }

    private static double movingPsnr(TrainSettings given, Capture capture) {
        try (Backend backend = new CpuBackend(2)) {
            TrainSettings settings = given.with("gaussians", "3000")
                    .with("iterations", "600")
                    .resolved(capture.rig(), backend, Reporter.SILENT);
            try (Trainer trainer = Trainer.start(capture, settings, backend, Reporter.SILENT)) {
                while (!trainer.finished()) {
                    trainer.advance();
                }
                return Evaluation.heldOut(capture, trainer.renderer(), 1, backend.workers(), Reporter.SILENT)
                        .mean(Metric.PSNR_MOVING);
            }
        }
    }

    @Test
    void motionClearlyBeatsFrozenGaussiansOnMovingPixels() {
        double moving = movingPsnr("trigs");
        double frozen = movingPsnr("none");
        assertThat(moving).isGreaterThan(frozen + 3);
    }

    @Test
    void focusedAndCoarseStepsLearnTheMotionAsWell() {
        Capture capture = new DemoCapture(9, 97, 73, 8);
        TrainSettings cheap = TrainSettings.DEFAULTS.with("focus_share", "0.5").with("coarse_share", "0.3");
        assertThat(movingPsnr(cheap, capture)).isCloseTo(movingPsnr(TrainSettings.DEFAULTS, capture), within(1.0));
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

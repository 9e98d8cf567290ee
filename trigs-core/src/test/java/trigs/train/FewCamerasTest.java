package trigs.train;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import trigs.backend.Backend;
import trigs.backend.OptimiserState;
import trigs.backend.Renderer;
import trigs.capture.Capture;
import trigs.cpu.CpuBackend;
import trigs.eval.Evaluation;
import trigs.eval.Metric;
import trigs.io.Reporter;
import trigs.math.Median;
import trigs.model.Gaussians;
import trigs.motion.Trajectory;
import trigs.testing.SwayingFigure;

/** Four cameras in a ring, from the pictures to a view between the cameras. */
@Tag("trains")
class FewCamerasTest {
    private static final Capture RING = new SwayingFigure(4);

    private static TrainSettings settings(int steps, Backend backend) {
        return TrainSettings.DEFAULTS
                .with("gaussians", "3000")
                .with("iterations", "" + steps)
                .with("coarse_share", "0.3")
                .resolved(RING.rig(), backend, Reporter.SILENT);
    }

    private static Gaussians finish(Trainer trainer) {
        while (!trainer.finished()) {
            trainer.advance();
        }
        return trainer.state().optimiser().gaussians();
    }

    @Test
    void bothFiguresAreSeededOnTheirSurfaces() {
        try (Backend backend = new CpuBackend(2)) {
            Gaussians seeds = InitialGaussians.of(RING, settings(0, backend), backend.workers(), Reporter.SILENT);
            List<Trajectory> moving = IntStream.range(0, seeds.count())
                    .filter(i -> !seeds.isStill(i))
                    .mapToObj(i -> new Trajectory(seeds, i))
                    .filter(path -> path.isDrawn(path.centralTime()))
                    .toList();
            double[] errors = moving.stream()
                    .mapToDouble(
                            path -> Math.abs(SwayingFigure.distance(path.mean(path.centralTime()), path.centralTime())))
                    .sorted()
                    .toArray();

            assertThat(moving)
                    .filteredOn(path -> path.mean(path.centralTime()).x() > 0)
                    .hasSizeGreaterThan(300);
            assertThat(moving)
                    .filteredOn(path -> path.mean(path.centralTime()).x() < 0)
                    .hasSizeGreaterThan(300);
            // A pixel is 0.04 wide on the stage, and a voxel 0.06.
            assertThat(Median.of(errors)).isLessThan(0.06);
            assertThat(errors[errors.length * 9 / 10]).isLessThan(0.18);
        }
    }

    @Test
    void theFiguresAreRightBetweenTheCameras() {
        try (Backend backend = new CpuBackend(2);
                Trainer trainer = Trainer.start(RING, settings(400, backend), backend, Reporter.SILENT);
                Renderer renderer = backend.renderer(finish(trainer))) {
            double score = Evaluation.heldOut(RING, renderer, 1, backend.workers(), Reporter.SILENT)
                    .mean(Metric.PSNR_MOVING);
            assertThat(score).isGreaterThan(15);
        }
    }

    @Test
    void aRunWithMatteStepsResumesToTheSameBits() {
        try (Backend backend = new CpuBackend(1);
                Trainer whole = Trainer.start(RING, settings(30, backend), backend, Reporter.SILENT)) {
            IntStream.range(0, 7).forEach(step -> whole.advance());
            TrainingState now = whole.state();
            OptimiserState live = now.optimiser();
            OptimiserState copy = new OptimiserState(
                    live.gaussians().copy(),
                    live.firstMoments().clone(),
                    live.secondMoments().clone(),
                    live.tallies().clone());
            TrainingState saved = new TrainingState(7, copy, now.graph(), now.responses(), now.corrections());
            try (Trainer resumed = Trainer.resume(RING, settings(30, backend), backend, saved)) {
                assertThat(finish(resumed).rows()).isEqualTo(finish(whole).rows());
            }
        }
    }
}

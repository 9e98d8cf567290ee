package trigs.train;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.Map;
import java.util.function.DoubleFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import trigs.backend.Backend;
import trigs.backend.OptimiserState;
import trigs.backend.Renderer;
import trigs.camera.Camera;
import trigs.capture.Capture;
import trigs.checkpoint.Model;
import trigs.checkpoint.TrainedScene;
import trigs.cpu.CpuBackend;
import trigs.demo.DemoCapture;
import trigs.eval.Evaluation;
import trigs.eval.Metric;
import trigs.io.Reporter;
import trigs.math.Mat3;
import trigs.math.Median;
import trigs.math.Vec3;
import trigs.math.Workers;
import trigs.model.Gaussians;
import trigs.model.Group;
import trigs.model.Layout;
import trigs.model.MotionModel;
import trigs.render.TimeRange;
import trigs.track.PointTracker;
import trigs.track.PointTracks;

@Tag("trains")
class TrainerTest {
    /** Long enough that frozen Gaussians cannot keep up, and of an odd size, which coarse steps must halve. */
    private static final Capture CAPTURE = new DemoCapture(9, 81, 61, 24);

    private static double byDefault;

    private static Gaussians trained;

    @BeforeAll
    static void trainByDefault() {
        trained = train(TrainSettings.DEFAULTS);
        byDefault = movingPsnr(trained);
    }

    private static double movingPsnr(TrainSettings given) {
        return movingPsnr(train(given));
    }

    private static double movingPsnr(Gaussians gaussians) {
        try (Backend backend = new CpuBackend(2);
                Renderer renderer = backend.renderer(gaussians)) {
            return Evaluation.heldOut(CAPTURE, renderer, 1, backend.workers(), Reporter.SILENT)
                    .mean(Metric.PSNR_MOVING);
        }
    }

    private static Gaussians train(TrainSettings given) {
        try (Backend backend = new CpuBackend(2)) {
            TrainSettings settings = given.with("gaussians", "3000")
                    .with("iterations", "600")
                    .resolved(CAPTURE.rig(), backend, Reporter.SILENT);
            try (Trainer trainer = Trainer.start(CAPTURE, settings, backend, Reporter.SILENT)) {
                while (!trainer.finished()) {
                    trainer.advance();
                }
                return trainer.state().optimiser().gaussians();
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
    void pointsOfTheTrainedWheelAreFollowedRoundIt() {
        Vec3 hub = new Vec3(-0.75, 0.55, 1.1);
        DoubleFunction<Vec3> atAngle =
                angle -> hub.plus(Mat3.ofRotationVector(new Vec3(0, angle, 0)).times(new Vec3(0.4, 0, 0)));
        List<Vec3> starts =
                IntStream.range(0, 12).mapToObj(i -> atAngle.apply(i / 2.0)).toList();
        double[] times = new TimeRange(0, 24, 30).times();
        try (Workers workers = new Workers(2)) {
            Model model = new Model("", trained, null, Map.of(), null, 0, null);
            PointTracks tracks =
                    new PointTracker(TrainedScene.of(model), workers).follow(starts, 0, times, Reporter.SILENT);
            double error = Median.of(IntStream.range(0, 12)
                    .mapToDouble(i -> tracks.position(23, i)
                            .minus(atAngle.apply(i / 2.0 + 2.2 * times[23]))
                            .length()));
            // The points go 0.67, and a pixel is 0.05 there. The error is about 0.015.
            assertThat(IntStream.range(0, 12).mapToLong(tracks::lostFrames)).containsOnly(0L);
            assertThat(error).isLessThan(0.06);
        }
    }

    @Test
    void aResumedRunSplitsAndLinksAsTheUnbrokenOneDoes() {
        try (Backend backend = new CpuBackend(2)) {
            TrainSettings settings = TrainSettings.DEFAULTS
                    .with("gaussians", "1500")
                    .with("iterations", "300")
                    .with("rigid_weight", "1")
                    .resolved(CAPTURE.rig(), backend, Reporter.SILENT);
            try (Trainer unbroken = Trainer.start(CAPTURE, settings, backend, Reporter.SILENT)) {
                IntStream.range(0, 195).forEach(step -> unbroken.advance());
                assertThat(unbroken.state().graph().neighbour()).isNotEmpty();
                try (Trainer resumed = Trainer.resume(CAPTURE, settings, backend, copyOf(unbroken.state()))) {
                    int recycled = IntStream.range(0, 10)
                            .map(step -> resumed.advance().recycled())
                            .sum();
                    IntStream.range(0, 10).forEach(step -> unbroken.advance());
                    assertThat(recycled).isGreaterThan(10);
                    assertThat(resumed.state().optimiser().gaussians().rows())
                            .isEqualTo(unbroken.state().optimiser().gaussians().rows());
                }
            }
        }
    }

    private static TrainingState copyOf(TrainingState state) {
        OptimiserState own = state.optimiser();
        return new TrainingState(
                state.step(),
                new OptimiserState(
                        own.gaussians().copy(),
                        own.firstMoments().clone(),
                        own.secondMoments().clone(),
                        own.tallies().clone()),
                state.graph(),
                state.responses().clone(),
                state.corrections().clone());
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

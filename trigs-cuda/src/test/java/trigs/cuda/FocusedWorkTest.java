package trigs.cuda;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import trigs.backend.Backend;
import trigs.backend.Focus;
import trigs.backend.Optimiser;
import trigs.backend.Step;
import trigs.backend.StepResult;
import trigs.capture.Capture;
import trigs.config.SceneConfig;
import trigs.cpu.CpuBackend;
import trigs.cuda.Simulator.Count;
import trigs.demo.DemoCapture;
import trigs.io.Reporter;
import trigs.math.Vec3;
import trigs.model.Gaussians;
import trigs.model.Group;
import trigs.model.Layout;
import trigs.model.MotionModel;
import trigs.train.TrainSettings;
import trigs.train.Trainer;

/** A focused step must spare the work, which no comparison of results shows. */
class FocusedWorkTest {
    private static final List<String> SPARED =
            List.of("deform", "project", "bin_write", "radix_scatter", "blend", "loss", "loss_backward", "vignette");

    private static long[] stores(Optimiser optimiser, Step step) {
        long[] counts = SPARED.stream().mapToLong(Count.STORES::of).toArray();
        optimiser.step(step);
        Arrays.setAll(counts, i -> Count.STORES.of(SPARED.get(i)) - counts[i]);
        return counts;
    }

    /** Returns each step's terms. */
    private static List<StepResult> train(Capture capture, Backend backend) {
        TrainSettings settings = TrainSettings.DEFAULTS
                .with("gaussians", "300")
                .with("iterations", "6")
                .with("focus_share", "0.7")
                .resolved(capture.rig(), backend, Reporter.SILENT);
        try (Trainer trainer = Trainer.start(capture, settings, backend, Reporter.SILENT)) {
            return IntStream.range(0, 6)
                    .mapToObj(step -> trainer.advance().terms())
                    .toList();
        }
    }

    @Test
    void theTrainerLeavesFocusedPicturesPackedAndFindsTheFocusOfTheCpu(@TempDir Path folder) throws IOException {
        try (Backend gpu = new CudaBackend(Simulator.device(), 2);
                Backend cpu = new CpuBackend(1)) {
            new DemoCapture(3, 90, 62, 4).write(folder, cpu.workers());
            try (Capture capture = SceneConfig.load(folder.toString(), null).open(cpu.workers(), Reporter.SILENT)) {
                long means = Count.LAUNCHES.of("block_means");
                long unpacked = Count.LAUNCHES.of("unpack_colours");
                long held = Count.LAUNCHES.of("hold");
                List<StepResult> actual = train(capture, gpu);
                assertThat(Count.LAUNCHES.of("block_means")).isEqualTo(means + 4);
                assertThat(Count.LAUNCHES.of("unpack_colours")).isEqualTo(unpacked + 6);
                assertThat(Count.LAUNCHES.of("hold")).isGreaterThan(held);
                assertThat(actual)
                        .zipSatisfy(
                                train(capture, cpu),
                                (found, expected) ->
                                        assertThat(found.l1()).isCloseTo(expected.l1(), withinPercentage(0.2)));
            }
        }
    }

    @Test
    void aFocusOfOneTileSparesMostOfEachStageAndEveryAtomicOfStillSplats() {
        CheckScene scene = CheckScene.of(new Layout(MotionModel.LINEAR, true, 0).withVignetting(0.2f), 200, 96, 80);
        for (int i = 0; i < 200; i++) {
            scene.gaussians().set(i, Group.LOG_DURATION, 0, Gaussians.STILL_LOG_DURATION);
            scene.gaussians().set(i, Group.LOG_SCALE, new Vec3(-4, -4, -4));
        }
        Focus focus = new Focus(12, 10, new byte[120]);
        focus.cells()[4 * 12 + 4] = 1;
        try (Backend gpu = new CudaBackend(Simulator.device(), 1);
                Optimiser optimiser = scene.optimiserOn(gpu)) {
            long[] whole = stores(optimiser, scene.step());
            long atomics = Count.ATOMICS.of("blend_backward");
            long[] focused = stores(optimiser, scene.stepOn(scene.step().target(), focus));
            for (int i = 0; i < whole.length; i++) {
                assertThat(focused[i]).as(SPARED.get(i)).isBetween(1L, whole[i] / 4);
            }
            assertThat(Count.ATOMICS.of("blend_backward")).isEqualTo(atomics).isPositive();
        }
    }
}

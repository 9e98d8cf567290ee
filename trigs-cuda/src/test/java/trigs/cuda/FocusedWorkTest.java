package trigs.cuda;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import trigs.backend.Backend;
import trigs.backend.Focus;
import trigs.backend.Optimiser;
import trigs.backend.Step;
import trigs.cuda.Simulator.Count;
import trigs.math.Vec3;
import trigs.model.Gaussians;
import trigs.model.Group;
import trigs.model.Layout;
import trigs.model.MotionModel;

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

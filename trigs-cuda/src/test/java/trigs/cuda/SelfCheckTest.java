package trigs.cuda;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.util.Map;
import java.util.stream.Collectors;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import trigs.backend.Backend;
import trigs.cuda.Simulator.Count;
import trigs.cuda.Simulator.Defect;

/** The checks of auto and doctor must catch a GPU that is wrong, and say where. */
class SelfCheckTest {
    @BeforeEach
    void reset() {
        Simulator.reset();
    }

    private static CudaBackend open() {
        return new CudaBackend(Simulator.open(), 1);
    }

    /** The other tests have grids of four blocks. A real GPU has more blocks than a block has threads. */
    @Test
    void doctorPassesAGpuOfManyMultiprocessorsAndRunsEveryKernel() throws IOException {
        Simulator.setMultiprocessors(70);
        Map<String, Long> before = SimulatorBuild.kernelsIn(KernelSources.bundled())
                .collect(Collectors.toMap(kernel -> kernel, Count.LAUNCHES::of));
        try (Backend gpu = open()) {
            assertThat(SelfCheck.thorough(gpu).image()).isLessThan(1e-3);
        }
        assertThat(before)
                .containsKeys("adam", "floor_stream")
                .allSatisfy((kernel, launches) -> assertThat(Count.LAUNCHES.of(kernel))
                        .as("launches of %s by doctor", kernel)
                        .isGreaterThan(launches));
    }

    @Test
    void theShortCheckPassesASoundGpu() {
        try (Backend gpu = open().checked()) {
            assertThat(gpu.description()).contains("Simulated GPU", "8.9");
        }
    }

    @ParameterizedTest
    @CsvSource({
        "NONE, unpack_colours, packed picture",
        "NONE, block_means, packed picture",
        "NONE, vignette, in the picture",
        "NONE, blend_backward, in the gradients",
        "NONE, hold, in the tallies",
        "NO_FOCUS_IN_THE_LOSS, , a focused step",
        "DOUBLED_RATES, , in the updated parameters",
        "NO_TIME_GRADIENT, , in the gradient by the view",
        "ADAM_IGNORES_AN_OVERFLOW, , in the tallies"
    })
    void theShortCheckNamesWhatIsWrong(Defect defect, String skippedKernel, String part) {
        Simulator.setDefect(defect.ordinal());
        Simulator.skip(skippedKernel);
        assertThatThrownBy(() -> open().checked())
                .isInstanceOf(CudaUnavailableException.class)
                .hasMessageContainingAll("disagrees with the CPU", part);
    }

    @ParameterizedTest
    @CsvSource({
        "NO_SECOND_SORT_PASS, , two passes",
        "NONE, relocate_clone, relocation",
        "ONE_NEIGHBOUR_TOO_FEW, , neighbour graph"
    })
    void doctorsCheckNamesTheStageThatIsWrong(Defect defect, String skippedKernel, String stage) {
        Simulator.setDefect(defect.ordinal());
        Simulator.skip(skippedKernel);
        try (Backend gpu = open()) {
            assertThatThrownBy(() -> SelfCheck.thorough(gpu))
                    .isInstanceOf(CudaUnavailableException.class)
                    .hasMessageContainingAll("disagrees with the CPU", stage);
        }
    }
}

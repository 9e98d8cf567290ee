package trigs.run;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Optional;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import trigs.backend.ColourResponse;
import trigs.backend.StepResult;
import trigs.train.StepReport;

class DivergenceCheckTest {
    private final DivergenceCheck health = new DivergenceCheck(100);

    /** The first sign of divergence over some like steps. */
    private Optional<String> after(int steps, double error, int drawn) {
        StepResult terms = new StepResult(error, 0.5, 0, 0, 0, drawn, ColourResponse.NEUTRAL);
        return IntStream.range(0, steps)
                .mapToObj(step -> health.after(new StepReport(step, error, terms, 0, 0)))
                .flatMap(Optional::stream)
                .findFirst();
    }

    @Test
    void aHardCameraOrAnEmptyViewIsNoDivergence() {
        for (int round = 0; round < 50; round++) {
            assertThat(after(9, 0.02, 50)).isEmpty();
            assertThat(after(2, 0.4, 0)).isEmpty();
        }
    }

    @Test
    void aLastingRiseIs() {
        assertThat(after(100, 0.02, 50)).isEmpty();
        assertThat(after(50, 0.4, 50).orElseThrow()).contains("rose from 0.020");
    }

    @Test
    void soIsALossThatIsNotFinite() {
        assertThat(after(1, Double.NaN, 50)).contains("the loss is NaN");
    }

    @Test
    void soIsASceneThatHasVanished() {
        assertThat(after(50, 0.1, 0).orElseThrow()).contains("no Gaussian");
    }
}

package trigs.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import picocli.CommandLine;
import trigs.backend.Backend;
import trigs.config.SceneConfig;
import trigs.cpu.CpuBackend;
import trigs.cuda.CudaBackend;
import trigs.cuda.CudaUnavailableException;
import trigs.cuda.Driver;
import trigs.io.InputException;
import trigs.io.Reporter;
import trigs.run.TrainingRun;

class BackendOptionsTest {
    private final StringWriter err = new StringWriter();
    private final Reporter reporter = new TerminalReporter(new PrintWriter(err, true));

    private static BackendOptions parse(String... flags) {
        BackendOptions options = new BackendOptions();
        new CommandLine(options).setCaseInsensitiveEnumValuesAllowed(true).parseArgs(flags);
        return options;
    }

    @Test
    void autoSaysWhatItChoseAndWhy() {
        try (Backend backend = parse("--threads", "3").open(reporter)) {
            assertThat(backend.workers().count()).isEqualTo(3);
            assertThat(err.toString()).contains("Back end: " + backend.description());
            assertThat(err.toString().contains("(not cuda: "))
                    .isEqualTo(backend.name().equals("cpu"));
        }
    }

    @Test
    void cudaWithoutAGpuIsBadInput() {
        Assumptions.assumeTrue(Driver.gpuCount() == 0, "needs a machine with no GPU");
        assertThatThrownBy(() -> parse("--backend", "cuda").open(reporter))
                .isInstanceOf(InputException.class)
                .hasMessageMatching("--backend cuda: .+\\. .+\\. Or use --backend cpu\\.");
        assertThat(Invocation.trigs("doctor", "--backend", "cuda").status()).isEqualTo(2);
    }

    @Test
    void anUnusedGpuGetsAWarningWithTheCauseAndTheTimeOnTheCpu(@TempDir Path folder) throws IOException {
        Assumptions.assumeTrue(Driver.gpuCount() == 0, "needs a machine with no GPU");
        CudaUnavailableException why =
                catchThrowableOfType(CudaUnavailableException.class, () -> CudaBackend.open(1, Reporter.SILENT));
        SceneConfig scene = TrainingRun.configured(
                SceneConfig.load(TinyScene.in(folder).capture().toString(), null),
                Map.of("iterations", "30000", "gaussians", "500000"));
        try (Backend cpu = new CpuBackend(1)) {
            UnusedGpuWarning.give(why, UnusedGpuWarning.trainingCost(scene, cpu), reporter);
        }
        assertThat(err.toString())
                .contains("warning: THIS MACHINE HAS AN NVIDIA GPU", why.getMessage())
                .contains("roughly 2.1 hours for 30,000 steps of 500,000 Gaussians");
    }

    @Test
    void aProcessorWithoutFmaIsRefusedWithTheReason(@TempDir Path folder) throws Exception {
        Installation trigs = Installation.in(folder).with("TRIGS_JAVA_OPTS", "-XX:-UseFMA");
        try (Installation.Running bench = trigs.start(List.of("bench", "--backend", "cpu"))) {
            Invocation refused = bench.finish();
            assertThat(refused.status()).isEqualTo(2);
            assertThat(refused.err()).contains("no FMA instructions", "-cpu host");
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"0", "-1", "1025"})
    void refusesAnImpossibleThreadCount(String threads) {
        assertThatThrownBy(() -> parse("--threads", threads).open(reporter))
                .isInstanceOf(InputException.class)
                .hasMessageContaining("--threads " + threads);
    }

    @Test
    void passesItsFlagsOn() {
        assertThat(parse().arguments()).isEmpty();
        BackendOptions options = parse("--offline", "--threads=2", "--backend=CPU");
        assertThat(options.arguments()).containsExactly("--backend", "cpu", "--threads", "2", "--offline");
        assertThat(options.offline()).isTrue();
        assertThat(options.gpuCount()).isZero();
    }
}

package trigs.cuda;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import trigs.io.Reporter;
import trigs.testing.TestData;

class KernelCodeTest {
    private static final Pattern USAGE = Pattern.compile(
            "Compiling entry function '(\\w+)' for '(\\w+)'.*?(\\d+) bytes spill stores, (\\d+) bytes spill loads.*?Used (\\d+) registers",
            Pattern.DOTALL);

    @TempDir
    private Path folder;

    private static Nvcc nvcc() {
        Optional<Nvcc> nvcc = Nvcc.find();
        Assumptions.assumeTrue(nvcc.isPresent(), "nvcc was not found");
        return nvcc.get();
    }

    /** Each kernel and architecture in ptxas's log, and the bytes that it spills. */
    private static Map<String, Integer> spills(String log) {
        return USAGE.matcher(log)
                .results()
                .collect(Collectors.toMap(
                        found -> found.group(1) + " " + found.group(2),
                        found -> Integer.parseInt(found.group(3)) + Integer.parseInt(found.group(4))));
    }

    @Test
    void everyKernelCompilesWithoutSpills() throws IOException {
        KernelSources sources = KernelSources.bundled();
        String log = nvcc().compile(sources, 75, 89, 120).log();
        assertThat(log).doesNotContainIgnoringCase("warning");
        Map<String, Integer> spills = spills(log);
        assertThat(SimulatorBuild.kernelsIn(sources))
                .isNotEmpty()
                .allSatisfy(kernel ->
                        assertThat(spills).containsKeys(kernel + " sm_75", kernel + " sm_89", kernel + " sm_120"));
        assertThat(spills)
                .allSatisfy((kernel, bytes) -> assertThat(bytes).as(kernel).isZero());
    }

    @Test
    void theModuleHasEveryFile() throws IOException {
        KernelSources sources = KernelSources.bundled();
        try (Stream<Path> files = Files.list(TestData.root().resolve("kernels"))) {
            assertThat(files.map(file -> file.getFileName().toString()).filter(name -> name.matches(".*\\.cuh?")))
                    .containsExactlyInAnyOrderElementsOf(sources.textOfFile().keySet());
        }
    }

    @Test
    void aSpillShows() throws IOException {
        // 1024 threads leave each 64 registers, and this keeps 96 values alive.
        KernelSources greedy = new KernelSources(Map.of(KernelSources.ROOT, """
                extern "C" __global__ __launch_bounds__(1024, 1) void greedy(volatile float* values) {
                    float kept[96];
                    #pragma unroll
                    for (int i = 0; i < 96; i++) kept[i] = values[i];
                    #pragma unroll
                    for (int i = 0; i < 96; i++) values[i] = kept[95 - i];
                }
                """));
        assertThat(spills(nvcc().compile(greedy, 89).log()).get("greedy sm_89")).isPositive();
    }

    @Test
    void editedKernelsAreCompiledOnceForEachCompiler() throws IOException {
        KernelSources edited = new KernelSources(Map.of(KernelSources.ROOT, "__global__ void edited() {}\n"));
        assertThat(KernelCode.shippedPtx(edited)).isEmpty();
        Path fatbin = compileOnce(edited, nvcc());
        assertThat(Files.readAllBytes(fatbin)).startsWith(0x50, 0xed, 0x55, 0xba);
        Files.writeString(fatbin, "kept");
        assertThat(compileOnce(edited, nvcc())).hasContent("kept");

        Path other = Files.writeString(
                folder.resolve("nvcc"),
                "#!/bin/sh\n[ \"$1\" = --version ] && exec echo another release\nexec '" + nvcc().program()
                        + "' \"$@\"\n");
        assertThat(other.toFile().setExecutable(true)).isTrue();
        assertThat(Files.readAllBytes(compileOnce(edited, new Nvcc(other)))).startsWith(0x50, 0xed, 0x55, 0xba);

        KernelSources faulty = new KernelSources(Map.of(KernelSources.ROOT, "#error a fault\n"));
        assertThatThrownBy(() -> compileOnce(faulty, nvcc())).hasMessageContaining("a fault");
    }

    private Path compileOnce(KernelSources sources, Nvcc nvcc) throws IOException {
        return KernelCode.compileOnce(sources, Optional.of(nvcc), 89, folder, Reporter.SILENT);
    }

    /** CUDA 12.0 is what driver 525 reports. The process gets no PATH, and finds the driver as a user's would. */
    @Test
    void aMachineWithOnlyDriver525ReachesTheGpu() throws IOException {
        Assumptions.assumeTrue(
                KernelCode.shippedPtx(KernelSources.bundled()).isPresent(),
                "the shipped PTX is older than kernels/; run scripts/compile-kernels");
        Simulator.reset();
        Map<String, String> environment = Map.of(
                "LD_LIBRARY_PATH", String.valueOf(SimulatorBuild.driver().getParent()),
                "SIMULATED_CUDA_VERSION", "12000",
                "TRIGS_CACHE", folder.toString());
        assertThat(ChildJvm.run(OpenChecked.class, environment))
                .contains("CUDA 12.0: cuda, Simulated GPU")
                .doesNotContain("Compiling");
        assertThat(folder).isEmptyDirectory();
    }

    static final class OpenChecked {
        public static void main(String[] args) {
            try (CudaBackend gpu = CudaBackend.openChecked(1, ChildJvm.REPORTER)) {
                System.out.println("CUDA " + Driver.version().orElseThrow() + ": " + gpu.description());
            }
        }
    }

    @Test
    void editedKernelsWithoutNvccNameTheRemedy() {
        assertThatThrownBy(() ->
                        KernelCode.compileOnce(KernelSources.bundled(), Optional.empty(), 89, folder, Reporter.SILENT))
                .isInstanceOf(CudaUnavailableException.class)
                .hasMessageContainingAll("nvcc was not found", "scripts/compile-kernels", "CUDA_HOME");
    }
}

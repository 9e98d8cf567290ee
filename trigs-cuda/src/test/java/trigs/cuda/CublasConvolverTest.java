package trigs.cuda;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import trigs.backend.Backend;
import trigs.backend.Convolver;
import trigs.image.Image;
import trigs.image.Picture;
import trigs.image.PictureFiles;
import trigs.io.Reporter;
import trigs.io.TextFiles;
import trigs.lpips.Backbone;
import trigs.lpips.FormulaWeights;
import trigs.lpips.Lpips;
import trigs.lpips.WeightFinder;
import trigs.lpips.Weights;
import trigs.metrics.Pair;
import trigs.testing.TestData;

class CublasConvolverTest {
    @TempDir
    private Path folder;

    private static Picture picture(String name) {
        return PictureFiles.read(TestData.fixture("metrics/" + name + ".png"));
    }

    @Test
    @Tag("any-gpu")
    void lpipsMatchesTheReferencePackage() throws Exception {
        try (Backend gpu = new CudaBackend(Simulator.anyDevice(), 1)) {
            if (!Simulator.REAL_GPU) {
                Simulator.load(() -> SimulatorBuild.cublas(12));
            }
            Optional<Convolver> cublas = gpu.convolver(Reporter.SILENT);
            Assumptions.assumeTrue(cublas.isPresent() || !Simulator.REAL_GPU, "no GPU with cuBLAS");
            cublas.orElseThrow().close();

            FormulaWeights.writeAlexNet(folder);
            Weights weights = new WeightFinder(folder, true, Reporter.SILENT).find(Backbone.ALEX);
            Picture truth = picture("reference");
            Pair pair = new Pair(truth.width(), truth.height(), gpu.workers());
            pair.fill(Image.of(picture("blurred")), truth);
            JsonNode expected = TextFiles.readJson(TestData.fixture("metrics/expected.json"));
            try (Lpips lpips = new Lpips(weights, false, gpu, Reporter.SILENT)) {
                assertThat(lpips.distance(pair))
                        .isCloseTo(
                                expected.get("blurred")
                                        .get("lpips_alex_formula_heads")
                                        .asDouble(),
                                withinPercentage(0.01));
            }
        }
    }

    @Test
    void withoutCublasItLeavesTheWorkToTheCpu() throws IOException {
        Simulator.reset();
        assertThat(convolveWith(String.valueOf(SimulatorBuild.driver().getParent())))
                .contains("LPIPS runs on the CPU: cuBLAS")
                .doesNotContain("Result");
    }

    @Test
    void cublas13ServesWhere12IsMissing() throws IOException {
        Simulator.reset();
        assertThat(convolveWith(SimulatorBuild.driver().getParent() + ":"
                        + SimulatorBuild.cublas(13).getParent()))
                .contains("Result: [4321.0, 8642.0, 6543.0, 13086.0]");
    }

    private String convolveWith(String libraryPath) throws IOException {
        return ChildJvm.run(
                Convolve.class, Map.of("LD_LIBRARY_PATH", libraryPath, "XDG_CACHE_HOME", folder.toString()));
    }

    /** Applies a filter of two taps, two inputs and two outputs at two positions. */
    static final class Convolve {
        public static void main(String[] args) {
            try (Backend gpu = new CudaBackend(Simulator.open(), 1)) {
                gpu.convolver(ChildJvm.REPORTER).ifPresent(convolver -> {
                    float[] out = new float[4];
                    convolver
                            .load(new float[] {1, 2, 10, 20, 100, 200, 1000, 2000}, 2, 2, 2)
                            .apply(new float[] {1, 2, 3, 4, 5, 6}, new int[] {0, 1}, 2, out);
                    System.out.println("Result: " + Arrays.toString(out));
                    convolver.close();
                });
            }
        }
    }
}

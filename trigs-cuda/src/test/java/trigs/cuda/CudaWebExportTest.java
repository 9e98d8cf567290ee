package trigs.cuda;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import trigs.backend.Backend;
import trigs.backend.Scenes;
import trigs.camera.Feed;
import trigs.camera.Rig;
import trigs.checkpoint.Model;
import trigs.cpu.CpuBackend;
import trigs.io.Reporter;
import trigs.math.Vec3;
import trigs.model.Gaussians;
import trigs.model.Layout;
import trigs.model.MotionModel;
import trigs.render.Showing;
import trigs.render.Staging;
import trigs.web.StreamWriter;

/** The web export reads Adam's moments after steps that change nothing, which training never does. */
@Tag("any-gpu")
class CudaWebExportTest {
    @Test
    void roundsAsTheCpuDoes(@TempDir Path folder) {
        Gaussians gaussians = Scenes.random(new Layout(MotionModel.TRIGS, true, 1), 30, 0.2, 1);
        Rig rig = new Rig(List.of(new Feed("a", Scenes.view(16, 16, 0).camera(), false, 5, 0)), 5, 10, Vec3.ZERO);
        Showing showing =
                new Showing(new Model("a", gaussians, rig, Map.of(), null, 0, null), Staging.of(gaussians, rig));
        try (Backend gpu = new CudaBackend(Simulator.anyDevice(), 1);
                Backend cpu = new CpuBackend(1)) {
            StreamWriter.Summary onGpu = StreamWriter.write(showing, folder.resolve("gpu"), 55, gpu, Reporter.SILENT);
            StreamWriter.Summary onCpu = StreamWriter.write(showing, folder.resolve("cpu"), 55, cpu, Reporter.SILENT);

            assertThat(onGpu.psnr()).isGreaterThanOrEqualTo(55);
            assertThat(onGpu.movingBytes()).isCloseTo(onCpu.movingBytes(), withinPercentage(2));
        }
    }
}

package trigs.export;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import trigs.backend.Backend;
import trigs.backend.Renderer;
import trigs.backend.View;
import trigs.camera.Camera;
import trigs.capture.CameraFile;
import trigs.checkpoint.GaussianPly;
import trigs.cpu.CpuBackend;
import trigs.image.Image;
import trigs.math.Vec3;
import trigs.model.Gaussians;
import trigs.model.Layout;
import trigs.model.MotionModel;
import trigs.testing.Carousel;
import trigs.testing.TestData;

class MomentTest {
    @TempDir
    Path folder;

    @Test
    void aMomentKeepsTheNearPlaneAndTheVignetting() {
        Gaussians scene = new Gaussians(new Layout(MotionModel.TRIGS, true, 1, 0.4f, 0.125f), 1);
        assertThat(Moment.of(scene, 0).layout()).isEqualTo(new Layout(MotionModel.NONE, true, 1, 0.4f, 0.125f));
    }

    @ParameterizedTest
    @ValueSource(doubles = {0.25, 1, 1.875})
    void anExportedMomentRendersAsTheModelDoesThen(double time) {
        Gaussians scene = GaussianPly.read(TestData.fixture("splat/model.ply"));
        GaussianPly.writeStill(Moment.of(scene, time), List.of(), folder.resolve("moment.ply"));
        Gaussians moment = GaussianPly.read(folder.resolve("moment.ply"));
        assertThat(moment.count()).isLessThan(scene.count());
        Camera camera = CameraFile.read(TestData.fixture("splat/cameras.json"), 0, 0)
                .get(0)
                .camera();
        try (Backend backend = new CpuBackend(1);
                Renderer moving = backend.renderer(scene);
                Renderer still = backend.renderer(moment)) {
            Image frozen = still.render(new View(camera, 7, Vec3.ZERO));
            assertThat(Carousel.psnr(frozen, moving.render(new View(camera, time, Vec3.ZERO))))
                    .isGreaterThan(70);
            assertThat(Carousel.psnr(frozen, moving.render(new View(camera, time + 0.1, Vec3.ZERO))))
                    .isLessThan(50);
        }
    }
}

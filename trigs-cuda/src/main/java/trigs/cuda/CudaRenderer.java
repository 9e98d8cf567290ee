package trigs.cuda;

import java.util.Map;
import trigs.backend.Renderer;
import trigs.backend.Stage;
import trigs.backend.View;
import trigs.camera.Camera;
import trigs.image.Image;
import trigs.image.Raster;
import trigs.model.Gaussians;

/** Renders on the GPU: it runs the forward pass and downloads the picture. */
class CudaRenderer implements Renderer {
    final Device device;
    final ForwardPass forward;
    private final Workspace workspace;

    CudaRenderer(Gaussians gaussians, Workspace workspace) {
        this.workspace = workspace;
        device = workspace.device();
        forward = new ForwardPass(gaussians, workspace);
    }

    @Override
    public void render(View view, Image colour) {
        draw(view, false, colour);
    }

    @Override
    public void renderGeometry(View view, Image depthSpeedCoverage) {
        draw(view, true, depthSpeedCoverage);
    }

    private void draw(View view, boolean geometry, Image image) {
        requireSameSize(view.camera(), image);
        device.makeCurrent();
        Struct argument = ForwardPass.argument(view, forward.gaussians.layout().shDegree(), geometry);
        forward.run(view, argument, () -> {
            if (!geometry) {
                forward.vignette(argument, view.camera());
            }
        });
        forward.image.download(image.rgb());
    }

    static void requireSameSize(Camera camera, Raster raster) {
        if (camera.width() != raster.width() || camera.height() != raster.height()) {
            throw new IllegalArgumentException("a picture of " + raster.width() + "x" + raster.height()
                    + " for a camera of " + camera.width() + "x" + camera.height());
        }
    }

    @Override
    public Map<Stage, Double> stageSeconds() {
        device.makeCurrent();
        return forward.clock.seconds();
    }

    @Override
    public void close() {
        workspace.close();
    }
}

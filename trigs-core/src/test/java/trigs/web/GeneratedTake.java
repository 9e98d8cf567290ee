package trigs.web;

import java.nio.file.Path;
import java.util.Map;
import java.util.Random;
import trigs.backend.Backend;
import trigs.camera.Rig;
import trigs.checkpoint.Model;
import trigs.io.Reporter;
import trigs.math.Mat3;
import trigs.math.Vec3;
import trigs.model.Gaussians;
import trigs.model.Group;
import trigs.render.Showing;
import trigs.render.Staging;
import trigs.testing.Carousel;

/** A take of any length: the carousel's floor, and in each segment a ball of another colour. */
public record GeneratedTake(int segments, double segmentSeconds, int gaussiansOfSegment) {
    /** The model of one segment, with the whole take's cameras and clip. */
    public Model model(int segment) {
        Gaussians gaussians = Carousel.gaussians(gaussiansOfSegment);
        Random random = new Random(segment);
        Vec3 colour = new Vec3(random.nextGaussian(), random.nextGaussian(), random.nextGaussian());
        for (int i = 0; i < gaussians.count(); i++) {
            if (!gaussians.isStill(i)) {
                gaussians.set(i, Group.TIME, 0, segmentSeconds * (segment + random.nextDouble()));
                gaussians.set(i, Group.LOG_DURATION, 0, Math.log(0.3));
                gaussians.set(
                        i, Group.LOG_SCALE, gaussians.vector(i, Group.LOG_SCALE).plus(new Vec3(1, 1, 1)));
                gaussians.set(i, Group.SH_DC, colour);
            }
        }
        Rig carousel = Carousel.rig(8, 315, Mat3.IDENTITY);
        int frames = (int) (segments * segmentSeconds * Carousel.FPS);
        Rig rig = new Rig(carousel.feeds(), frames, Carousel.FPS, carousel.background());
        return new Model("take", gaussians, rig, Map.of(), null, 0, null);
    }

    /** Makes one segment at a time, and holds on to none. */
    public void write(Path site, Backend backend) {
        try (SiteFolder folder = new SiteFolder(site)) {
            StreamWriter writer =
                    new StreamWriter(showing(model(0)), folder, StreamWriter.DEFAULT_PSNR, backend, Reporter.SILENT);
            for (int i = 0; i < segments; i++) {
                writer.add(new Segment(model(i).gaussians(), i * segmentSeconds, (i + 1) * segmentSeconds));
            }
            writer.finish();
        }
    }

    static Showing showing(Model model) {
        return new Showing(model, Staging.of(model.gaussians(), model.rig()));
    }
}

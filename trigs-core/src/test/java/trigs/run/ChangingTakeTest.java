package trigs.run;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import java.util.Random;
import java.util.StringJoiner;
import java.util.function.IntFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import trigs.backend.Backend;
import trigs.backend.Renderer;
import trigs.backend.View;
import trigs.camera.Feed;
import trigs.camera.Rig;
import trigs.checkpoint.TakeModels;
import trigs.config.SceneConfig;
import trigs.cpu.CpuBackend;
import trigs.image.Image;
import trigs.image.PictureFiles;
import trigs.io.Reporter;
import trigs.math.Mat3;
import trigs.math.Vec3;
import trigs.model.Gaussians;
import trigs.model.Group;
import trigs.model.Layout;
import trigs.model.MotionModel;
import trigs.render.Showing;
import trigs.testing.Carousel;
import trigs.testing.Studio;

/** What long takes bring: a ball that rests through most of one and then rolls away, and light that changes. */
class ChangingTakeTest {
    private static final int FRAMES = 60;
    private static final int ROLLS_FROM = 48;
    private static final Rig RIG = Carousel.rig(10, 324, Mat3.IDENTITY);
    private static final Layout LAYOUT = new Layout(MotionModel.NONE, true, 0);

    @TempDir
    Path folder;

    /** The share of the shared Gaussians that no segment changed. */
    private double common;

    /** The held-out camera's picture of the last frame that was scored. */
    private Image last;

    private static Gaussians scene(double roll, double light) {
        int side = 40;
        Gaussians gaussians = new Gaussians(LAYOUT, side * side + 400);
        Random random = new Random(1);
        for (int i = 0; i < gaussians.count(); i++) {
            boolean floor = i < side * side;
            Vec3 unit = new Vec3(random.nextGaussian(), random.nextGaussian(), random.nextGaussian()).unit();
            int row = i / side;
            gaussians.set(
                    i,
                    Group.POSITION,
                    floor
                            ? new Vec3(0.15 * (i % side) - 3, 0.15 * row - 3, -0.5)
                            : unit.times(0.4).plus(new Vec3(roll, 0, 0)));
            gaussians.set(i, Group.LOG_SCALE, floor ? new Vec3(-2.3, -2.3, -5) : new Vec3(-3, -3, -3));
            gaussians.set(i, Group.ROTATION, 0, 1);
            gaussians.set(i, Group.OPACITY, 0, 4);
            gaussians.set(i, Group.LOG_DURATION, 0, Gaussians.STILL_LOG_DURATION);
            double shade = 0.3 + 0.4 * random.nextDouble();
            Vec3 colour = floor ? new Vec3(0.6 * shade, shade, shade) : new Vec3(0.9, 0.5 * shade, 0.1);
            gaussians.set(
                    i,
                    Group.SH_DC,
                    colour.times(light).minus(new Vec3(0.5, 0.5, 0.5)).times(1 / Gaussians.SH_C0));
        }
        return gaussians;
    }

    private static Image picture(Backend backend, Gaussians scene, Feed feed) {
        try (Renderer renderer = backend.renderer(scene)) {
            return renderer.render(new View(feed.camera(), 0, Vec3.ZERO));
        }
    }

    /** Trains in three segments, and gives the PSNR of the held-out camera at some frames. */
    private double[] scores(IntFunction<Gaussians> scenes, int... frames) throws IOException {
        try (Backend backend = new CpuBackend(2)) {
            StringJoiner entries = new StringJoiner(",");
            for (int frame = 0; frame < FRAMES; frame++) {
                for (Feed feed : RIG.feeds()) {
                    String file = "images/" + feed.name() + "/" + frame + ".png";
                    PictureFiles.writePng(
                            picture(backend, scenes.apply(frame), feed).toPicture(), folder.resolve(file));
                    entries.add("{\"file_path\": \"" + file + "\", \"time\": " + frame / 30.0 + ", "
                            + Studio.transformMatrix(feed.camera().pose()) + "}");
                }
            }
            Studio.text(
                    folder.resolve("transforms.json"),
                    "{\"w\": 81, \"h\": 61, \"fl_x\": 90, \"fl_y\": 91, \"cx\": 39, \"cy\": 32, \"frames\": [" + entries
                            + "]}");
            SceneConfig scene = TrainingRun.configured(
                    SceneConfig.load(folder.toString(), null),
                    Map.of("test_cameras", "cam4", "gaussians", "5000", "iterations", "400"));
            TakeRun run = TakeRun.plan(scene, folder.resolve("run"), FRAMES / 3, false, Reporter.SILENT)
                    .orElseThrow();
            assertThat(run.train(run.waiting(), 0, backend, Reporter.SILENT)).isEmpty();
            TakeModels parts = new TakeModels(run.take());
            common = parts.commonToAll().cardinality()
                    / (double) parts.overview().gaussians().count();
            Feed heldOut = RIG.feeds().get(4);
            try (Renderer renderer = Showing.open(folder.resolve("run"), null).renderer(backend)) {
                return Arrays.stream(frames)
                        .mapToDouble(frame -> {
                            last = renderer.render(new View(heldOut.camera(), frame / 30.0, Vec3.ZERO));
                            return Carousel.psnr(last, picture(backend, scenes.apply(frame), heldOut));
                        })
                        .toArray();
            }
        }
    }

    @Test
    void anObjectThatRestedLeavesNoGhost() throws IOException {
        double[] scores =
                scores(frame -> scene(0.12 * Math.max(0, frame - ROLLS_FROM), 1), 10, ROLLS_FROM - 3, FRAMES - 2);

        assertThat(Math.min(scores[0], scores[1])).isGreaterThan(30);
        assertThat(common).isGreaterThan(0.2);
        // The ball is red, and the floor behind its resting place is not. It now reaches to column 35.
        for (int y = 26; y < 38; y++) {
            for (int x = 37; x < 46; x++) {
                int pixel = y * last.width() + x;
                assertThat(last.rgb()[pixel]).isLessThan(last.rgb()[pixel + last.width() * last.height()] + 0.03f);
            }
        }
    }

    @Test
    void theStillSceneFollowsTheLight() throws IOException {
        double[] scores = scores(frame -> scene(0, frame < 34 ? 1 : 0.7), 10, 50);

        assertThat(Math.min(scores[0], scores[1])).isGreaterThan(28);
    }
}

package trigs.run;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.StringJoiner;
import java.util.function.IntFunction;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import trigs.backend.Backend;
import trigs.backend.Renderer;
import trigs.backend.View;
import trigs.camera.Feed;
import trigs.camera.Rig;
import trigs.checkpoint.Models;
import trigs.checkpoint.RunFolder;
import trigs.checkpoint.Take;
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
import trigs.testing.Carousel;
import trigs.testing.Studio;

/**
 * What long takes bring: a ball that rests through most of one and then rolls away, and light that changes. The control
 * is the take's own shared part, which shows what a segment would if it changed nothing.
 */
@Tag("trains")
class ChangingTakeTest {
    private static final int FRAMES = 60;
    private static final int ROLLS_FROM = 48;
    private static final int STEPS = 400;
    private static final Rig RIG = Carousel.rig(10, 324, Mat3.IDENTITY);
    private static final Layout LAYOUT = new Layout(MotionModel.NONE, true, 0);

    private final Backend backend = new CpuBackend(2);
    private final Feed heldOut = RIG.feeds().get(4);

    @TempDir
    Path folder;

    @AfterEach
    void close() {
        backend.close();
    }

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

    private Image picture(Gaussians scene, Feed feed, double time) {
        try (Renderer renderer = backend.renderer(scene)) {
            return renderer.render(new View(feed.camera(), time, Vec3.ZERO));
        }
    }

    /** Trains in three segments. Each keeps its checkpoint of step 0 as its spare. */
    private Take train(IntFunction<Gaussians> scenes) throws IOException {
        StringJoiner entries = new StringJoiner(",");
        for (int frame = 0; frame < FRAMES; frame++) {
            try (Renderer renderer = backend.renderer(scenes.apply(frame))) {
                for (Feed feed : RIG.feeds()) {
                    String file = "images/" + feed.name() + "/" + frame + ".png";
                    PictureFiles.writePng(
                            renderer.render(new View(feed.camera(), 0, Vec3.ZERO))
                                    .toPicture(),
                            folder.resolve(file));
                    entries.add("{\"file_path\": \"" + file + "\", \"time\": " + frame / 30.0 + ", "
                            + Studio.transformMatrix(feed.camera().pose()) + "}");
                }
            }
        }
        Studio.text(
                folder.resolve("transforms.json"),
                "{\"w\": 81, \"h\": 61, \"fl_x\": 90, \"fl_y\": 91, \"cx\": 39, \"cy\": 32, \"frames\": [" + entries
                        + "]}");
        SceneConfig scene = TrainingRun.configured(
                SceneConfig.load(folder.toString(), null),
                Map.of("test_cameras", heldOut.name(), "gaussians", "5000", "iterations", String.valueOf(STEPS)));
        TakeRun run = TakeRun.plan(scene, folder.resolve("run"), FRAMES / 3, false, Reporter.SILENT)
                .orElseThrow();
        assertThat(run.train(run.waiting(), STEPS, backend, Reporter.SILENT)).isEmpty();
        return run.take();
    }

    private static Gaussians part(Take take, String name) {
        return Models.open(take.folder().resolve(name)).gaussians();
    }

    /** The held-out camera's picture of a frame that lies outside the fades. */
    private Image shown(Take take, int frame) {
        int segment = take.segmentAt(frame / 30.0);
        return picture(part(take, take.segments().get(segment).name()), heldOut, frame / 30.0 - take.offset(segment));
    }

    private static List<Vec3> positions(Gaussians gaussians) {
        return IntStream.range(0, gaussians.count())
                .filter(row -> gaussians.get(row, Group.OPACITY, 0) > 0)
                .mapToObj(row -> gaussians.vector(row, Group.POSITION))
                .toList();
    }

    /** Red less green: about 0.65 on the ball, and below 0 on the floor. */
    private static double redness(Image picture, int pixel) {
        return picture.rgb()[pixel] - picture.rgb()[picture.pixels() + pixel];
    }

    /** How much of the ball a picture shows, from 0 to 1, where one true picture has the ball and the other has none. */
    private static double ballShare(Image picture, Image with, Image without) {
        int[] pixels = IntStream.range(0, picture.pixels())
                .filter(pixel -> redness(with, pixel) > 0.5 && redness(without, pixel) <= 0)
                .toArray();
        assertThat(pixels).hasSizeGreaterThan(100);
        ToDoubleFunction<Image> excess = image -> Arrays.stream(pixels)
                .mapToDouble(pixel -> redness(image, pixel) - redness(without, pixel))
                .sum();
        return excess.applyAsDouble(picture) / excess.applyAsDouble(with);
    }

    @Test
    void anObjectThatRestedLeavesNoGhost() throws IOException {
        IntFunction<Gaussians> scenes = frame -> scene(0.12 * Math.max(0, frame - ROLLS_FROM), 1);
        Take take = train(scenes);
        Gaussians shared = part(take, Take.SHARED);
        Image resting = picture(scenes.apply(0), heldOut, 0);
        Image rolled = picture(scenes.apply(FRAMES - 2), heldOut, 0);

        assertThat(ballShare(picture(shared, heldOut, 0), resting, rolled)).isGreaterThan(0.8);
        assertThat(ballShare(shown(take, ROLLS_FROM - 3), resting, rolled)).isGreaterThan(0.8);
        assertThat(ballShare(shown(take, FRAMES - 2), resting, rolled)).isLessThan(0.2);
        assertThat(ballShare(shown(take, FRAMES - 2), rolled, resting)).isGreaterThan(0.5);

        // A segment in which nothing changes holds every shared Gaussian. The last holds only some, and drops the
        // ball's.
        Set<Vec3> still = Set.copyOf(positions(shared));
        assertThat(Set.copyOf(positions(part(take, "segment-000"))).containsAll(still))
                .isTrue();
        assertThat(positions(part(take, "segment-002"))).anyMatch(still::contains);
        Path first = new RunFolder(take.folder().resolve("segment-002"))
                .checkpoints()
                .get(1);
        Predicate<Vec3> inBall = point -> point.length() < 0.45;
        assertThat(still).anyMatch(inBall);
        assertThat(positions(Models.open(first).gaussians())).noneMatch(inBall.and(still::contains));
    }

    @Test
    void theStillSceneFollowsTheLight() throws IOException {
        IntFunction<Gaussians> scenes = frame -> scene(0, frame < 34 ? 1 : 0.7);
        Take take = train(scenes);
        Image shared = picture(part(take, Take.SHARED), heldOut, 0);
        Image bright = picture(scenes.apply(10), heldOut, 0);
        Image dim = picture(scenes.apply(50), heldOut, 0);

        assertThat(Carousel.psnr(shown(take, 10), bright)).isGreaterThan(Carousel.psnr(shared, dim) + 8);
        assertThat(Carousel.psnr(shown(take, 50), dim)).isGreaterThan(Carousel.psnr(shared, dim) + 8);
    }
}

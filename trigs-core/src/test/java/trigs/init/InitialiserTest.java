package trigs.init;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import trigs.backend.Backend;
import trigs.backend.Renderer;
import trigs.backend.View;
import trigs.camera.Feed;
import trigs.camera.Rig;
import trigs.capture.Capture;
import trigs.capture.PointCloud;
import trigs.cpu.CpuBackend;
import trigs.demo.DemoCapture;
import trigs.demo.DemoTruth;
import trigs.image.Image;
import trigs.image.Picture;
import trigs.io.Reporter;
import trigs.math.Vec3;
import trigs.math.Workers;
import trigs.model.Gaussians;
import trigs.model.Group;
import trigs.model.Layout;
import trigs.model.MotionModel;
import trigs.motion.Trajectory;

/** The demo's capture throws if a held-out picture is read, so every test here also checks that none is. */
@Tag("trains")
class InitialiserTest {
    private static final Layout TRIGS = new Layout(MotionModel.TRIGS, true, 0);
    private static final int BUDGET = 8000;
    private static final DemoCapture CLIP = new DemoCapture(8, 128, 88, 15);
    private static final DemoCapture TINY = new DemoCapture(5, 48, 32, 6);
    private static final Gaussians SEEDS = seed(CLIP, TRIGS, BUDGET, 2);

    @Test
    void spendsMostOfTheBudgetOnValidGaussians() {
        assertThat(SEEDS.count()).isBetween(BUDGET * 7 / 10, BUDGET * 9 / 10);
        assertThat(all(SEEDS)).allMatch(SEEDS::isSound);
    }

    @Test
    void stillSeedsLieOnTheRoomAndCoverEveryTrainingPicture() {
        double[] errors = all(SEEDS)
                .filter(SEEDS::isStill)
                .mapToDouble(i -> distanceToSurface(SEEDS.vector(i, Group.POSITION)))
                .toArray();
        // On the far wall a pixel of disparity between neighbouring cameras is half a metre of depth.
        assertThat(quantile(errors, 0.5)).isLessThan(0.15);

        try (Backend backend = new CpuBackend(1);
                Renderer renderer = backend.renderer(SEEDS)) {
            for (Feed feed : CLIP.rig().training()) {
                Image planes = new Image(feed.camera().width(), feed.camera().height());
                renderer.renderGeometry(new View(feed.camera(), 0.2, Vec3.ZERO), planes);
                double[] coverage = IntStream.range(0, planes.pixels())
                        .mapToDouble(i -> planes.rgb()[2 * planes.pixels() + i])
                        .toArray();
                assertThat(quantile(coverage, 0.02)).isGreaterThan(0.5);
            }
        }
    }

    @Test
    void theWheelsSeedsFollowItForAQuarterOfASecond() {

        assertThat(onToy(SEEDS, 0)).hasSizeGreaterThan(200);
        assertThat(medianMiss(SEEDS, 0, 0.25)).isLessThan(0.02);
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2})
    void theCubeAndTheBallAreSeededAndTracked(int toy) {
        assertThat(onToy(SEEDS, toy)).hasSizeGreaterThan(100);
        assertThat(medianMiss(SEEDS, toy, 0.08)).isLessThan(0.02);
    }

    @Test
    void camerasAtHalfTheRigsRateAreTrackedAtTheirOwnTimes() {
        List<Feed> halved = CLIP.rig().feeds().stream()
                .map(feed -> new Feed(feed.name(), feed.camera(), feed.heldOut(), 8, 0))
                .toList();
        Capture slow = new StampedCapture(
                new Rig(halved, 15, 30, Vec3.ZERO),
                frame -> 2 * frame / 30.0,
                (feed, frame) -> CLIP.picture(CLIP.rig().feeds().get(halved.indexOf(feed)), 2 * frame));

        assertThat(medianMiss(seed(slow, TRIGS, BUDGET / 2, 2), 0, 0.25)).isLessThan(0.015);
    }

    @Test
    void theNumberOfWorkersChangesNoBit() {
        assertThat(seed(TINY, TRIGS, 1500, 3).rows())
                .isEqualTo(seed(TINY, TRIGS, 1500, 1).rows());
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2, 40})
    void keepsToASmallBudget(int budget) {
        assertThat(seed(TINY, TRIGS, budget, 1).count()).isBetween(1, budget);
    }

    @Test
    void suppliedPointsAreSeededUnlessTheyAreNotNumbers() {
        DemoCapture photos = new DemoCapture(5, 48, 32, 1);
        Vec3 point = new Vec3(0.25, 0.5, 1);
        PointCloud cloud =
                new PointCloud(new float[] {0.25f, 0.5f, 1, Float.NaN, 0, 0}, new float[] {1, 0.5f, 0.5f, 0, 0, 0});

        Gaussians seeds =
                seed(new Altered(photos.rig(), photos::picture, List.of(new OneCloud(0, cloud))), TRIGS, 1500, 1);

        assertThat(all(seeds)).allMatch(i -> seeds.isSound(i) && seeds.isStill(i));
        assertThat(all(seeds)
                        .filter(i -> seeds.vector(i, Group.POSITION).equals(point))
                        .mapToObj(i -> seeds.get(i, Group.SH_DC, 0)))
                .containsExactly(0.5f / Gaussians.SH_C0);
    }

    @ParameterizedTest
    @CsvSource({"0, 0, 0", "0.3, 0, 0.3", "0.6, 0, 0.6", "-0.3, 0, 0", "0.3, 1, 0"})
    void theCamerasVignettingIsMeasuredWhateverTheirExposure(float strength, double background, float expected) {
        DemoCapture photos = new DemoCapture(8, 128, 88, 1);
        List<Feed> feeds = photos.rig().feeds();
        Capture darkened = new Altered(
                new Rig(feeds, 1, 30, new Vec3(1, 1, 1).times(background)),
                (feed, frame) -> {
                    Image image = Image.of(photos.picture(feed, frame));
                    for (int i = 0; i < image.rgb().length; i++) {
                        double radius = Math.hypot(i % 128 - 63.5, i / 128 % 88 - 43.5) / Math.hypot(64, 44);
                        image.rgb()[i] *=
                                (float) ((0.8 + 0.02 * feeds.indexOf(feed)) * Math.exp(-strength * radius * radius));
                    }
                    return image.toPicture();
                },
                List.of());

        try (Workers workers = new Workers(2)) {
            Gaussians seeds = Initialiser.seed(
                    darkened, TRIGS, 500, new Initialiser.Options(1, true, 20_000, true), 7, workers, Reporter.SILENT);

            assertThat(seeds.layout().vignetting()).isCloseTo(expected, within(0.15f * expected));
        }
    }

    @Test
    void oneMovingCameraGivesSeedsThatAreFreeToMove() {
        List<Feed> cameras = TINY.rig().training();
        List<Feed> photos = IntStream.range(0, 4)
                .mapToObj(i -> new Feed("" + i, cameras.get(i).camera(), false, 1, i / 30.0))
                .toList();
        Capture walk = new Altered(
                new Rig(photos, 4, 30, Vec3.ZERO),
                (feed, frame) -> TINY.picture(cameras.get(photos.indexOf(feed)), photos.indexOf(feed)),
                List.of());

        Gaussians seeds = seed(walk, TRIGS, 1500, 1);

        assertThat(seeds.count()).isGreaterThan(600);
        assertThat(all(seeds)).allMatch(i -> seeds.isSound(i) && !seeds.isStill(i));
    }

    @ParameterizedTest
    @CsvSource({"1, 32, 1", "1, 32, 6", "4, 32, 2", "4, 1, 6", "4, 3, 6"})
    void blankPicturesStillGiveSomethingToTrain(int cameras, int size, int frames) {
        List<Feed> feeds = TINY.rig().training().stream()
                .limit(cameras)
                .map(feed -> new Feed(feed.name(), feed.camera().resized(size, size), false, frames, 0))
                .toList();

        Gaussians seeds = seed(
                new Altered(new Rig(feeds, frames, 30, Vec3.ZERO), (feed, frame) -> new Picture(size, size), List.of()),
                TRIGS,
                500,
                1);

        assertThat(seeds.count()).isBetween(100, 500);
        assertThat(all(seeds)).allMatch(seeds::isSound);
    }

    private static Gaussians seed(Capture capture, Layout layout, int budget, int threads) {
        try (Workers workers = new Workers(threads)) {
            return Initialiser.seed(capture, layout, budget, 7, workers, Reporter.SILENT);
        }
    }

    private static IntStream all(Gaussians gaussians) {
        return IntStream.range(0, gaussians.count());
    }

    /** Along the ray of whichever camera sees the point best. */
    private static double distanceToSurface(Vec3 point) {
        return CLIP.rig().training().stream()
                .map(Feed::camera)
                .mapToDouble(camera -> DemoTruth.surface(
                                camera,
                                camera.project(point).x(),
                                camera.project(point).y(),
                                0)
                        .minus(point)
                        .length())
                .min()
                .orElseThrow();
    }

    private static List<Trajectory> onToy(Gaussians gaussians, int toy) {
        return all(gaussians)
                .filter(i -> !gaussians.isStill(i))
                .mapToObj(i -> new Trajectory(gaussians, i))
                .filter(path -> DemoTruth.toyAt(path.mean(path.centralTime()), path.centralTime(), 0.04) == toy)
                .toList();
    }

    private static double medianMiss(Gaussians gaussians, int toy, double seconds) {
        return quantile(
                onToy(gaussians, toy).stream()
                        .mapToDouble(path -> {
                            double time = path.centralTime();
                            return path.mean(time + seconds)
                                    .minus(DemoTruth.carry(toy, path.mean(time), time, time + seconds))
                                    .length();
                        })
                        .toArray(),
                0.5);
    }

    private static double quantile(double[] values, double share) {
        return Arrays.stream(values).sorted().toArray()[(int) (share * values.length)];
    }

    private record OneCloud(double time, PointCloud read) implements Capture.Points {}

    private record Altered(Rig rig, BiFunction<Feed, Integer, Picture> pictures, List<Points> points)
            implements Capture {
        @Override
        public Picture picture(Feed feed, int frame) {
            return pictures.apply(feed, frame);
        }

        @Override
        public Frames truth(Feed feed) {
            throw new AssertionError("Initialisation read the pictures that are kept for scoring");
        }

        @Override
        public void close() {}
    }
}

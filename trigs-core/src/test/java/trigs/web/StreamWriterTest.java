package trigs.web;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import trigs.backend.Backend;
import trigs.backend.Renderer;
import trigs.backend.View;
import trigs.camera.Feed;
import trigs.camera.Rig;
import trigs.checkpoint.Model;
import trigs.cpu.CpuBackend;
import trigs.image.Image;
import trigs.io.InputException;
import trigs.io.Reporter;
import trigs.math.Vec3;
import trigs.model.Gaussians;
import trigs.model.Group;
import trigs.motion.Trajectory;
import trigs.testing.Carousel;
import trigs.testing.TestData;

class StreamWriterTest {
    private static final Backend CPU = new CpuBackend(1);

    @TempDir
    Path site;

    @AfterAll
    static void close() {
        CPU.close();
    }

    @Test
    void onlyADenseModelIsRoundedMoreCoarselyByDefault() {
        assertThat(StreamWriter.defaultPsnr(GeneratedTake.showing(Carousel.model(30_000))))
                .isEqualTo(50);
        assertThat(StreamWriter.defaultPsnr(GeneratedTake.showing(Carousel.model(50_000))))
                .isEqualTo(47.5);
    }

    @Test
    void theStreamMatchesTheModelAsCloselyAsAskedAndNoMore() throws IOException {
        Model model = Carousel.model(600);
        StreamWriter.Summary fine = write(model, 52);
        assertThat(psnr(model, StreamReader.read(site), 0.23)).isBetween(49.0, 55.0);
        StreamWriter.Summary coarse = write(model, 42);
        assertThat(psnr(model, StreamReader.read(site), 0.23)).isBetween(39.0, 45.0);

        assertThat(coarse.psnr()).isBetween(42.0, 43.0);
        assertThat(coarse.movingBytes()).isLessThan(fine.movingBytes() * 9 / 10);
        assertThat(coarse.bitsPerSecond()).isEqualTo(8 * coarse.movingBytes() / 0.5);
    }

    @Test
    void versionOneStillDecodes() throws IOException {
        Gaussians stored = StreamReader.read(TestData.fixture("web/v1"));
        assertThat(psnr(Carousel.model(100), stored, 0.23)).isGreaterThan(42);
    }

    @Test
    void sensitivityIsTheErrorThatAChangeMakes() {
        Model model = Carousel.model(40);
        Segment segment = new Segment(model.gaussians(), 0, 0.4);
        SampleViews samples = new SampleViews(GeneratedTake.showing(model));
        Sensitivity sensitivity = Sensitivity.measure(segment, samples, CPU, Reporter.SILENT);
        List<View> views = samples.sample(segment, 48, Integer.MAX_VALUE, 1);
        double change = 0.05;
        List<Image> unchanged =
                views.stream().map(view -> render(model.gaussians(), view)).toList();
        DoubleSummaryStatistics predictedOverMeasured = new DoubleSummaryStatistics();
        for (int index = 0; index < 24; index++) {
            Gaussians changed = model.gaussians().copy();
            changed.set(index, Group.OPACITY, 0, changed.get(index, Group.OPACITY, 0) + change);
            double measured = 0;
            for (int i = 0; i < views.size(); i++) {
                measured += Math.pow(10, -Carousel.psnr(unchanged.get(i), render(changed, views.get(i))) / 10)
                        / views.size();
            }
            predictedOverMeasured.accept(sensitivity.of(index, Group.OPACITY) * change * change / measured);
        }
        // Each estimate is random by a fifth or more. A mean of ratios averages that out, where the largest would rule
        // a sum.
        assertThat(predictedOverMeasured.getAverage()).isCloseTo(1, withinPercentage(30));
    }

    @Test
    void oddGaussiansAreLeftOutOrKeptAsRenderDoes() throws IOException {
        Model model = Carousel.model(60);
        Gaussians gaussians = model.gaussians();
        gaussians.set(0, Group.POSITION, 0, Double.NaN);
        gaussians.set(1, Group.TIME, 0, 1000);
        gaussians.set(2, Group.POSITION, new Vec3(1e20, 0, 0));
        gaussians.set(4, Group.OPACITY, 0, 90);
        gaussians.set(6, Group.LOG_SCALE, new Vec3(-80, -80, -1));
        // It never fades, and yet it moves.
        gaussians.set(8, Group.POSITION, Vec3.ZERO);
        gaussians.set(8, Group.LOG_SCALE, new Vec3(-1, -1, -1));
        gaussians.set(8, Group.NU, new Vec3(0, 0, 2));

        assertThat(write(model, 46).gaussians()).isBetween(50L, 58L);
        assertThat(psnr(model, StreamReader.read(site), 0.4)).isGreaterThan(40);
    }

    @Test
    void aLongLivedGaussianKeepsOnlyItsOwnChunkInMemory() throws IOException {
        Model model = new GeneratedTake(1, 20, 400).model(0);
        model.gaussians().set(1, Group.LOG_DURATION, 0, 3);
        model.gaussians().set(1, Group.NU, Vec3.ZERO);
        write(model, 46);

        JsonNode manifest = StreamReader.manifest(site);
        Gaussians read = StreamReader.read(site);
        int first = manifest.at("/still/0/gaussians").asInt();
        int longLived = 0;
        for (JsonNode chunk : manifest.get("moving")) {
            int count = chunk.get("gaussians").asInt();
            double start = chunk.get("start").asDouble();
            double end = chunk.get("end").asDouble();
            longLived += end - start > 3 ? count : 0;
            for (int i = first; i < first + count; i++) {
                Trajectory path = new Trajectory(read, i);
                assertThat(start > 0 ? path.opacity(start) : 0).isLessThan(0.02);
                assertThat(end < 19.9 ? path.opacity(end) : 0).isLessThan(0.02);
            }
            first += count;
        }
        assertThat(manifest.get("moving").size()).isGreaterThan(30);
        assertThat(longLived).isEqualTo(1);
    }

    @Test
    void heldOutCamerasPlayNoPart() {
        Model model = Carousel.model(100);
        Rig rig = model.rig();
        List<Feed> feeds = IntStream.range(0, rig.feeds().size())
                .mapToObj(i -> new Feed("" + i, rig.feeds().get(i).camera(), i % 2 == 0, rig.frames(), 0))
                .toList();
        Rig halfHeldOut = new Rig(feeds, rig.frames(), rig.fps(), rig.background());
        Rig trainingOnly = new Rig(halfHeldOut.training(), rig.frames(), rig.fps(), rig.background());

        assertThat(write(new Model("a", model.gaussians(), halfHeldOut, Map.of(), null, 0, null), 46))
                .isEqualTo(write(new Model("a", model.gaussians(), trainingOnly, Map.of(), null, 0, null), 46));
    }

    @Test
    void anExportReplacesAnEarlierOneAndNothingElse() throws IOException {
        write(Carousel.model(60), 46);
        Path mine = Files.writeString(site.resolve("chunks/notes.txt"), "mine");
        write(Carousel.model(80), 46);

        List<String> listed = StreamReader.manifest(site).findValuesAsText("file");
        assertThat(site.resolve("chunks").toFile().list()).hasSize(listed.size() + 1);
        assertThat(listed).allMatch(file -> Files.exists(site.resolve(file)));
        assertThat(mine).hasContent("mine");
    }

    @Test
    void anotherSiteIsNotOverwritten() throws IOException {
        Path page = Files.writeString(site.resolve("index.html"), "mine");

        assertThatThrownBy(() -> write(Carousel.model(60), 46))
                .isInstanceOf(InputException.class)
                .hasMessageContaining("index.html: would be overwritten");
        assertThat(site.toFile().list()).containsExactly("index.html");
        assertThat(page).hasContent("mine");
    }

    private StreamWriter.Summary write(Model model, double psnr) {
        return StreamWriter.write(GeneratedTake.showing(model), site, psnr, CPU, Reporter.SILENT);
    }

    private static double psnr(Model model, Gaussians streamed, double time) {
        return psnr(
                model.gaussians(),
                streamed,
                new View(model.rig().feeds().get(3).camera(), time, model.rig().background()));
    }

    private static double psnr(Gaussians first, Gaussians second, View view) {
        return Carousel.psnr(render(first, view), render(second, view));
    }

    private static Image render(Gaussians gaussians, View view) {
        try (Renderer renderer = CPU.renderer(gaussians)) {
            return renderer.render(view);
        }
    }
}

package trigs.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;
import static trigs.cli.Invocation.trigs;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import trigs.backend.Backend;
import trigs.backend.Renderer;
import trigs.backend.View;
import trigs.camera.Rig;
import trigs.checkpoint.Model;
import trigs.checkpoint.Models;
import trigs.checkpoint.RunFolder;
import trigs.cpu.CpuBackend;
import trigs.image.Image;
import trigs.image.PictureFiles;
import trigs.io.TextFiles;
import trigs.math.Vec3;
import trigs.model.Gaussians;
import trigs.testing.Carousel;
import trigs.testing.TestData;
import trigs.web.StreamReader;

/** What releases 0.1.0 and 0.2.0 stored opens, renders and resumes as it did. */
@Tag("trains")
class ReleasedFilesTest {
    private static final Path RELEASED = TestData.fixture("released");
    private static final Path SECOND = RELEASED.resolve("0.2.0");

    @TempDir
    Path folder;

    @ParameterizedTest
    @ValueSource(
            strings = {
                "finished",
                "model.trigs",
                "model.ply",
                "0.2.0/finished",
                "0.2.0/model.trigs",
                "0.2.0/model.ply",
                "0.2.0/take"
            })
    void rendersAsItDid(String model) {
        Invocation render = trigs(
                "render",
                "--ckpt",
                RELEASED.resolve(model),
                "--cameras",
                RELEASED.resolve(model).resolveSibling("view.json"),
                "--out",
                folder,
                "--backend",
                "cpu");
        assertThat(render.status()).as(render.err()).isZero();
        byte[] now = PictureFiles.read(folder.resolve("view.png"), Vec3.ZERO).rgb();
        byte[] then =
                PictureFiles.read(RELEASED.resolve(model + ".png"), Vec3.ZERO).rgb();
        assertThat(now).hasSameSizeAs(then);
        // Another vector width may round a value the other way.
        assertThat(IntStream.range(0, now.length)).allMatch(i -> Math.abs((now[i] & 0xff) - (then[i] & 0xff)) <= 1);
    }

    /** {@code part} is the run folder within the run that was cut short. The run has moved since, and so has its capture. */
    @ParameterizedTest
    @CsvSource({
        "unfinished, finished, ''",
        "0.2.0/unfinished, 0.2.0/finished, ''",
        "0.2.0/unfinished-take, 0.2.0/take, segment-001"
    })
    void anUnfinishedRunEndsAsItWouldHave(String unfinished, String finished, String part) throws IOException {
        Path run = copy(RELEASED.resolve(unfinished));
        Invocation resumed = trigs(
                "train",
                "--resume",
                "--scene",
                RELEASED.resolve(unfinished).resolveSibling("capture"),
                "--out",
                run,
                "--backend",
                "cpu",
                "--threads",
                1);
        assertThat(resumed.status()).as(resumed.err()).isZero();
        assertThat(resumed.err())
                .containsOnlyOnce("Resuming from step 40 of 60")
                .doesNotContain("Seeded");
        assertThat(Models.open(run.resolve(part)).step()).isEqualTo(60);
        for (int step : List.of(41, 50, 60)) {
            double then = new RunFolder(RELEASED.resolve(finished).resolve(part))
                    .lossByStep()
                    .get(step);
            assertThat(new RunFolder(run.resolve(part)).lossByStep().get(step)).isCloseTo(then, withinPercentage(0.05));
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"finished", "model.trigs"})
    void aModelKeepsItsSettingsItsRigAndItsReport(String name) {
        Model model = Models.open(SECOND.resolve(name));
        assertThat(model.gaussians().count()).isEqualTo(100);
        assertThat(model.settings()).containsEntry("iterations", "60").containsEntry("ssim_weight", "0.4");
        assertThat(model.sceneYaml()).contains("/tmp/trigs-0.2.0/capture");
        assertThat(model.rig().feeds()).hasSize(4);
        assertThat(model.rig().frames()).isEqualTo(8);
        assertThat(model.rigReport().cameras()).hasSize(3);
    }

    @Test
    void aCalibrationGivesTheCamerasThatItGave() throws IOException {
        JsonNode then = TextFiles.readJson(SECOND.resolve("calibrated.json"));
        JsonNode now = inspect(SECOND.resolve("calibrated"));
        for (String key : List.of("layout", "frames", "fps", "points", "warnings")) {
            assertThat(now.path(key)).as(key).isEqualTo(then.path(key));
        }
        assertSameCameras(now, then, "fx", "fy", "cx", "cy", "start", "frames", "world_to_camera");
    }

    @Test
    void aCorrectedRigReplacesTheCalibration() throws IOException {
        Path scene = copy(SECOND.resolve("rig")).resolve("scene.yaml");
        Files.writeString(scene, Files.readString(scene).replace("/tmp/trigs-0.2.0", SECOND.toString()));
        assertSameCameras(
                inspect(scene),
                TextFiles.readJson(SECOND.resolve("rig/corrected-rig.json")),
                "fx",
                "fy",
                "cx",
                "cy",
                "world_to_camera");
    }

    @Test
    void aSiteDecodesToWhatIsExportedTodayAndMayBeReplaced() throws IOException {
        Path site = copy(SECOND.resolve("site"));
        Gaussians then = StreamReader.read(site);
        Invocation export =
                trigs("export", "--ckpt", SECOND.resolve("take"), "--web", "--out", site, "--backend", "cpu");
        assertThat(export.status()).as(export.err()).isZero();
        Gaussians now = StreamReader.read(site);
        assertThat(now.count()).isPositive().isEqualTo(then.count());
        // Another vector width may round a value to the next step of the stream.
        assertThat(Carousel.psnr(picture(now), picture(then))).isGreaterThan(35);
    }

    private static Image picture(Gaussians gaussians) {
        Rig rig = Models.open(SECOND.resolve("finished")).rig();
        try (Backend backend = new CpuBackend(1);
                Renderer renderer = backend.renderer(gaussians)) {
            return renderer.render(new View(rig.heldOut().get(0).camera(), 0, rig.background()));
        }
    }

    private static JsonNode inspect(Path scene) throws IOException {
        Invocation inspect = trigs("inspect", "--scene", scene, "--format", "json");
        assertThat(inspect.status()).as(inspect.err()).isZero();
        return new ObjectMapper().readTree(inspect.out());
    }

    /** Each camera of {@code then} is in {@code now}, with the same numbers under the keys. */
    private static void assertSameCameras(JsonNode now, JsonNode then, String... keys) {
        assertThat(then.path("cameras"))
                .isNotEmpty()
                .allSatisfy(was -> assertThat(now.path("cameras"))
                        .filteredOn(camera -> camera.path("name").equals(was.path("name")))
                        .singleElement()
                        .satisfies(camera -> {
                            for (String key : keys) {
                                assertThat(numbers(camera.required(key)).toArray())
                                        .as(key)
                                        .containsExactly(
                                                numbers(was.required(key)).toArray(), within(1e-9));
                            }
                        }));
    }

    /** A matrix gives its first three rows, which are all that a corrected rig stores. */
    private static DoubleStream numbers(JsonNode node) {
        return node.isArray()
                ? node.valueStream().flatMapToDouble(ReleasedFilesTest::numbers).limit(12)
                : DoubleStream.of(node.asDouble());
    }

    private Path copy(Path released) throws IOException {
        Path copy = folder.resolve(released.getFileName());
        try (Stream<Path> files = Files.walk(released)) {
            for (Path file : files.toList()) {
                Files.copy(file, copy.resolve(released.relativize(file)));
            }
        }
        return copy;
    }
}

package trigs.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static trigs.cli.Invocation.trigs;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import trigs.checkpoint.Checkpoint;
import trigs.checkpoint.Model;
import trigs.checkpoint.Models;
import trigs.correct.CameraReport;
import trigs.correct.RigReport;
import trigs.testing.TestData;

@Tag("trains")
class CorrectedRigTest {
    @TempDir
    static Path folder;

    private static TinyScene scene;
    private static Path run;

    @BeforeAll
    static void train() throws IOException {
        scene = TinyScene.in(folder.resolve("capture"));
        run = folder.resolve("run");
        assertThat(scene.train(run, 60).err()).contains("Corrections to the rig");
    }

    private static JsonNode cameras(Object... flags) throws IOException {
        Invocation inspect = trigs(Stream.concat(Stream.of("inspect", "--format", "json"), Stream.of(flags))
                .toArray());
        assertThat(inspect.status()).as(inspect.err()).isZero();
        return new ObjectMapper().readTree(inspect.out()).required("cameras");
    }

    private static void assertSameCameras(JsonNode actual, JsonNode expected, double scale) {
        assertThat(actual).hasSameSizeAs(expected);
        for (int i = 0; i < actual.size(); i++) {
            assertThat(actual.get(i).get("world_to_camera"))
                    .isEqualTo(expected.get(i).get("world_to_camera"));
            assertThat(actual.get(i).get("start").asDouble())
                    .isCloseTo(expected.get(i).get("start").asDouble(), within(1e-12));
            for (String key : List.of("fx", "fy", "cx", "cy")) {
                assertThat(actual.get(i).get(key).asDouble())
                        .isCloseTo(scale * expected.get(i).get(key).asDouble(), within(1e-9));
            }
        }
    }

    @Test
    void onlyTrainingCamerasAreCorrected() throws IOException {
        JsonNode calibrated = cameras("--scene", scene.capture());
        JsonNode corrected = cameras("--ckpt", run);
        for (int i = 0; i < corrected.size(); i++) {
            boolean heldOut = corrected.get(i).get("split").asText().equals("test");
            assertThat(corrected.get(i).get("suspect").isBoolean()).isTrue();
            assertThat(corrected.get(i).has("correction")).isEqualTo(!heldOut);
            assertThat(corrected
                            .get(i)
                            .get("world_to_camera")
                            .equals(calibrated.get(i).get("world_to_camera")))
                    .isEqualTo(heldOut);
        }
    }

    @Test
    void theSavedRigIsReadAtAnySizeAndCanBeCorrectedAgain() throws IOException {
        Path saved = folder.resolve("saved");
        JsonNode corrected = cameras("--ckpt", run, "--out", saved);
        assertSameCameras(cameras("--scene", saved), corrected, 1);
        assertSameCameras(cameras("--scene", saved.resolve("scene.yaml"), "--downscale", 2), corrected, 0.5);

        Path second = folder.resolve("second");
        assertThat(new TinyScene(saved).train(second, 30).status()).isZero();
        assertThat(trigs("inspect", "--ckpt", second, "--out", saved).err())
                .contains("the rig that this run started from");
        JsonNode again = cameras("--ckpt", second, "--out", folder.resolve("again"));
        assertSameCameras(cameras("--scene", folder.resolve("again")), again, 1);
    }

    @Test
    void aSuspectIsShownEverywhereAsText() throws IOException {
        Model model = Models.open(run);
        CameraReport camera = new CameraReport("0", 3, 0, 0, 0, 0, 0, 1, List.of("was turned by <3> degrees"));
        Path file = folder.resolve("suspect.safetensors");
        Checkpoint.write(
                file,
                new Model(
                        "suspect",
                        model.gaussians(),
                        model.rig(),
                        model.settings(),
                        model.sceneYaml(),
                        60,
                        null,
                        new RigReport(model.calibratedRig(), List.of(camera))));
        Path compact = folder.resolve("suspect.trigs");
        assertThat(trigs("export", "--ckpt", file, "--out", compact).status()).isZero();
        assertThat(cameras("--ckpt", compact).get(0).get("suspect").asBoolean()).isTrue();
        assertThat(trigs("inspect", "--ckpt", file).out()).contains("Camera 0 was turned by <3> degrees.");
        Path page = folder.resolve("report/index.html");
        assertThat(trigs("eval", "--ckpt", file, "--lpips", "none", "--backend", "cpu", "--report", page.getParent())
                        .status())
                .isZero();
        assertThat(page).content().contains("Camera 0 was turned by &lt;3&gt; degrees.");
    }

    @Test
    void aReleasedRunShowsItsCalibration() throws IOException {
        Path released = TestData.fixture("released");
        JsonNode cameras = cameras("--ckpt", released.resolve("finished"));
        assertSameCameras(cameras, cameras("--scene", released.resolve("capture")), 1);
        assertThat(cameras).noneMatch(camera -> camera.get("suspect").asBoolean());
    }

    @Test
    void refusesWhatItCannotDo() throws IOException {
        Path own = Files.createDirectories(folder.resolve("own"));
        Files.writeString(own.resolve("scene.yaml"), "frames: 2\n");
        assertRefused("would be overwritten", "inspect", "--ckpt", run, "--out", own);
        assertThat(own.resolve("scene.yaml")).hasContent("frames: 2");
        assertRefused("Leave one out", "inspect", "--ckpt", run, "--scene", scene.capture());
        assertRefused("holds no cameras", "inspect", "--ckpt", TestData.fixture("released/model.ply"));
        Path rig = Files.writeString(folder.resolve("rig.json"), "{\"cameras\": []}");
        assertRefused(
                "rig.json: is not a corrected rig",
                "train",
                "--scene",
                scene.capture(),
                "--set",
                "corrected_rig=" + rig,
                "--out",
                folder.resolve("never"),
                "--backend",
                "cpu");
    }

    private static void assertRefused(String reason, Object... words) {
        Invocation refused = trigs(words);
        assertThat(refused.status()).isEqualTo(2);
        assertThat(refused.err()).contains(reason);
    }
}

package trigs.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import trigs.camera.Rig;
import trigs.io.InputException;
import trigs.io.Reporter;
import trigs.testing.Studio;
import trigs.testing.TestData;
import trigs.train.TrainSettings;

class SceneConfigTest {
    @TempDir
    Path folder;

    @ParameterizedTest
    @CsvSource({
        "UTF-8, true",
        "UTF-16LE, true",
        "UTF-16LE, false",
        "UTF-16BE, false",
        "UTF-32LE, true",
        "windows-1252, false"
    })
    void keepsNamesAsTypedInAnyEncoding(String encoding, boolean marked) throws IOException {
        String text = (marked ? "\uFEFF" : "")
                + "# caméra\r\ntest_cameras: [0009, 0010, 1e3, no]\r\nexclude_cameras: 0007\r\n";
        Path file = Files.writeString(folder.resolve("scene.yaml"), text, Charset.forName(encoding));
        assertThat(SceneConfig.load(file.toString(), null).values())
                .isEqualTo(Map.of("test_cameras", "0009,0010,1e3,no", "exclude_cameras", "0007"));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '"',
            value = {
                "test_camera: a | Did you mean 'test_cameras'",
                "start-frame: 1 | Did you mean 'start_frame'",
                "iterations: 5 | under 'train:'",
                "frames: 1,200 | frames is '1,200'",
                "frames: 0 | from 1 up",
                "frames: [1, 2] | one value",
                "frames: | no plain value",
                "fps: 59,94 | decimal point",
                "fps: .nan | fps is",
                "downscale: 0.5 | 2 halves",
                "background: [0, 128, 0] | from 0 to 1",
                "pixel_centre: 1 | colmap (0.5) or opencv (0)",
                "calibrated_size: 1920 | such as 1920x1080",
                "origin: [1, 2] | three numbers",
                "masks: yes | exclude, background or off",
                "train: fast | key: value",
                "{fps: 1, fps: 2} | Duplicate",
                "fps: [1 | not valid YAML",
                "just words | no YAML keys"
            })
    void namesTheFileAndTheCauseOfABadValue(String text, String words) throws IOException {
        Path file = Files.writeString(folder.resolve("scene.yaml"), text);
        assertThatThrownBy(() -> SceneConfig.load(file.toString(), null))
                .isInstanceOf(InputException.class)
                .hasMessageContainingAll("scene.yaml", words);
    }

    @Test
    void takesNoBreakSpacesForSpaces() {
        SceneConfig config = SceneConfig.fromYaml("frames:\u00a03\ntrain:\n\u00a0\u00a0seed: 1\n", folder);
        assertThat(config.values()).containsEntry("frames", "3");
        assertThat(config.train()).containsEntry("seed", "1");
    }

    @Test
    void theResolvedTextMeansTheSameFromAnywhere() throws IOException {
        Studio.write("llff", folder.resolve("take #1"));
        Studio.text(
                folder.resolve("scenes/a.yaml"),
                "data: \"../take #1\"\nfps: 60000/1001\nmasks: off\ntrain:\n  seed: 007\n  motion: linear\n");
        SceneConfig config = SceneConfig.load(folder.resolve("scenes/a.yaml").toString(), null)
                .with("downscale", "2");
        Rig rig = config.plan(Reporter.SILENT).rig();
        SceneConfig again = SceneConfig.fromYaml(config.resolved(rig).toYaml(), Path.of("elsewhere", "config.yaml"));
        assertThat(again.plan(Reporter.SILENT).rig()).isEqualTo(rig);
        assertThat(rig.fps()).isEqualTo(60000.0 / 1001);
        assertThat(again.name()).isEqualTo("a");
        assertThat(again.train()).containsExactly(Map.entry("seed", "007"), Map.entry("motion", "linear"));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "selfcap/bike1",
                "selfcap/bike2",
                "selfcap/corgi1",
                "selfcap/corgi2",
                "selfcap/dance",
                "selfcap/yoga",
                "n3v/coffee_martini",
                "n3v/cook_spinach",
                "n3v/cut_roasted_beef",
                "n3v/flame_salmon_1",
                "n3v/flame_steak",
                "n3v/sear_steak"
            })
    void aNamedSceneHasThePapersBudgetAndSaysWhereItsDataBelongs(String name) {
        SceneConfig config = SceneConfig.load(name, folder);
        assertThat(config.train()).containsEntry("iterations", "30000").containsEntry("gaussians", "500000");
        config.train().forEach(TrainSettings.DEFAULTS::with);
        assertThatThrownBy(() -> config.plan(Reporter.SILENT))
                .isInstanceOf(InputException.class)
                .hasMessageContainingAll(
                        folder.resolve(config.values().get("data")).toString(),
                        name.startsWith("n3v") ? "poses_bounds.npy" : "intri.yml",
                        "published at https://",
                        "--data-root");
    }

    @Test
    void aRunOfTheFirstReleaseKeepsItsConventionsWhenItsNamedSceneResumesIt() throws IOException {
        Studio.write("selfcap", folder.resolve("bike-release"));
        SceneConfig named = SceneConfig.load("selfcap/bike1", folder)
                .with("start_frame", "0")
                .with("frames", "2")
                .with("test_cameras", "cam02");
        String stored = named.toYaml().replaceAll("(pixel_centre|undistort|reader_version):.*\n", "");
        SceneConfig old = SceneConfig.fromYaml(stored, folder);
        assertThat(named.plan(Reporter.SILENT).rig().feeds().get(0).camera().cx())
                .isEqualTo(31.5);
        assertThat(SceneConfig.fromYaml(old.toYaml(), folder)
                        .plan(Reporter.SILENT)
                        .rig()
                        .feeds()
                        .get(0)
                        .camera()
                        .cx())
                .isEqualTo(32);
        assertThat(old.values()).containsAllEntriesOf(named.valuesForResuming(old));
        assertThat(named.valuesForResuming(named)).containsEntry("pixel_centre", "colmap");
    }

    @Test
    void theAnnotatedExampleShowsEveryKeyThatAUserNeeds() {
        SceneConfig example = SceneConfig.load(
                TestData.root().resolve("configs/custom-rig.yaml").toString(), null);
        assertThat(SceneValues.KEYS)
                .filteredOn(key -> !example.values().containsKey(key))
                .containsExactly(SceneValues.PUBLISHED_AT);
    }
}

package trigs.run;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import trigs.backend.Backend;
import trigs.checkpoint.Model;
import trigs.checkpoint.Models;
import trigs.checkpoint.RunFolder;
import trigs.config.SceneConfig;
import trigs.cpu.CpuBackend;
import trigs.demo.DemoCapture;
import trigs.io.InputException;
import trigs.io.Reporter;
import trigs.train.TrainSettings;

class PresetTest {
    private static final Map<String, String> DEFAULT = TrainSettings.DEFAULTS.toMap();
    private static final Map<String, String> PAPER =
            TrainSettings.DEFAULTS.with("preset", "paper").toMap();

    private static Map<String, String> settings(Map<String, String> inFile, Map<String, String> flags) {
        Path file = Path.of("scene.yaml");
        SceneConfig scene = SceneConfig.fromYaml("name: any", file).withTrain(inFile);
        return TrainSettings.of(TrainingRun.configured(scene, flags)).toMap();
    }

    @Test
    void aSceneFileMayNameThePresetAndRefineIt() {
        Map<String, String> file = Map.of("preset", "paper", "lr_scale", "0.02");

        assertThat(settings(file, Map.of())).containsEntry("lr_scale", "0.02").containsEntry("sparse_adam", "false");
        assertThat(settings(file, Map.of("preset", "paper"))).isEqualTo(settings(file, Map.of()));
    }

    @Test
    void theFlagChangesThePresetOfAFileThatListsEveryKey() {
        assertThat(settings(DEFAULT, Map.of("preset", "paper"))).isEqualTo(PAPER);
        assertThat(settings(PAPER, Map.of("preset", "default"))).isEqualTo(DEFAULT);
    }

    @Test
    void theFlagKeepsTheFilesOtherKeysAndYieldsToOtherFlags() {
        assertThat(settings(Map.of("iterations", "7"), Map.of("preset", "paper", "sparse-adam", "on")))
                .containsEntry("iterations", "7")
                .containsEntry("sparse_adam", "true");
    }

    @Test
    @Tag("trains")
    void aRunResumesExactlyUnderItsOwnPresetAndRefusesAnother(@TempDir Path folder) throws IOException {
        try (Backend cpu = new CpuBackend(1)) {
            new DemoCapture(4, 32, 24, 3).write(folder.resolve("toys"), cpu.workers());
            SceneConfig scene = SceneConfig.load(folder.resolve("toys").toString(), null);
            Path run = folder.resolve("run");
            Map<String, String> flags = Map.of("preset", "paper", "iterations", "30", "gaussians", "100");

            Model model =
                    new TrainingRun(TrainingRun.configured(scene, flags), run, false, 12).train(cpu, Reporter.SILENT);

            assertThat(model.settings()).containsEntry("preset", "paper").containsEntry("sparse_adam", "false");
            Files.delete(new RunFolder(run).checkpoints().get(0));
            assertThat(Models.open(run).step()).isEqualTo(24);
            Model resumed = new TrainingRun(scene, run, true, 0).train(cpu, Reporter.SILENT);
            assertThat(resumed.gaussians().rows()).isEqualTo(model.gaussians().rows());
            TrainingRun other =
                    new TrainingRun(TrainingRun.configured(scene, Map.of("preset", "default")), run, true, 0);
            assertThatThrownBy(() -> other.train(cpu, Reporter.SILENT))
                    .isInstanceOf(InputException.class)
                    .hasMessageContaining("preset is 'default' but the run has 'paper'");
        }
    }
}

package trigs.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static trigs.cli.Invocation.trigs;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import trigs.checkpoint.Model;
import trigs.checkpoint.Models;
import trigs.checkpoint.RunFolder;
import trigs.image.Picture;
import trigs.image.PictureFiles;

class TrainCommandTest {
    private static final int STEPS = 30;

    @TempDir
    static Path captures;

    private static TinyScene scene;

    @TempDir
    Path folder;

    private Path run;

    @BeforeAll
    static void film() throws IOException {
        scene = TinyScene.in(captures.resolve("toys"));
    }

    @BeforeEach
    void nameTheRun() {
        run = folder.resolve("run");
    }

    /** Leaves the checkpoints of steps 20 and 30, and returns the bytes of the last. */
    private byte[] train(Object... more) throws IOException {
        List<Object> words = scene.training(run, STEPS, more);
        words.addAll(List.of("--checkpoint-every", 10));
        Invocation result = trigs(words.toArray());
        assertThat(result.status()).as(result.err()).isZero();
        return Files.readAllBytes(Models.fileOf(run));
    }

    private static void assertRefused(Invocation result, String... causes) {
        assertThat(result.status()).as(result.err()).isEqualTo(2);
        assertThat(result.err()).contains(causes).doesNotContain("Exception");
    }

    @Test
    @Tag("trains")
    void aRunHoldsItsLogAndAConfigThatRepeatsIt() throws IOException {
        byte[] trained = train("--motion", "linear", "--set", "rigid_weight=0.5", "--set", "frames=2");
        Model model = Models.open(run);
        assertThat(model.settings()).containsEntry("motion", "linear").containsEntry("rigid_weight", "0.5");
        assertThat(model.rig().frames()).isEqualTo(2);
        assertThat(model.trainingSeconds()).isNotNull();
        assertThat(new RunFolder(run).lossByStep()).hasSize(STEPS);
        assertThat(new RunFolder(run).checkpoints())
                .extracting(file -> file.getFileName().toString())
                .containsExactly("step-000030.safetensors", "step-000020.safetensors");

        Path again = folder.resolve("again");
        trigs("train", "--scene", run.resolve("config.yaml"), "--out", again, "--backend", "cpu", "--threads", 1);
        assertThat(Models.fileOf(again)).hasBinaryContent(trained);
    }

    @Test
    void flagsWinOverTheYaml() throws IOException {
        Path yaml = Files.writeString(
                captures.resolve("scene.yaml"), "data: toys\ntrain: {seed: 4, iterations: 9, gaussians: 50}\n");
        trigs("train", "--scene", yaml, "--out", run, "--iterations", 2, "--backend", "cpu");
        assertThat(Models.open(run).settings()).containsEntry("seed", "4").containsEntry("iterations", "2");
    }

    @Test
    void nothingIsOverwritten() throws IOException {
        byte[] trained = train();
        assertRefused(scene.train(run, STEPS), "already holds a run", "--resume");
        assertThat(scene.train(run, STEPS, "--resume").err()).contains("already finished");
        assertThat(Models.fileOf(run)).hasBinaryContent(trained);

        Path own = Files.writeString(folder.resolve("config.yaml"), "data: mine");
        assertRefused(scene.train(folder, STEPS, "--resume"), "is not a run's config");
        assertThat(own).hasContent("data: mine");

        own = Files.move(own, folder.resolve("losses.csv"));
        assertRefused(scene.train(folder, STEPS, "--resume"), "is not a run's loss log");
        assertThat(own).hasContent("data: mine");
    }

    @ParameterizedTest
    @Tag("trains")
    @ValueSource(booleans = {true, false})
    void aDamagedCheckpointIsNamedAndItsStepsAreRedone(boolean truncated) throws IOException {
        byte[] trained = train();
        List<String> losses = TinyScene.losses(run);
        byte[] damaged = truncated ? Arrays.copyOf(trained, trained.length / 2) : trained.clone();
        damaged[damaged.length - 100] ^= 1;
        Files.write(Models.fileOf(run), damaged);

        Invocation resumed = trigs("train", "--resume", "--out", run, "--backend", "cpu", "--threads", 1);
        assertThat(resumed.err())
                .contains(
                        "step-000030.safetensors is damaged",
                        truncated ? "bytes" : "checksum",
                        "Resuming from step 20");
        assertThat(Models.fileOf(run)).hasBinaryContent(trained);
        assertThat(TinyScene.losses(run)).isEqualTo(losses);
    }

    @Test
    void resumingNamesEverySettingThatContradictsTheRun() throws IOException {
        train("--seed", 3);
        assertRefused(
                scene.train(run, 40, "--resume", "--seed", 5, "--frames", 2),
                "iterations is '40' but the run has '30'",
                "seed is '5' but the run has '3'",
                "frames is '2' but the run has '3'");
        assertRefused(scene.train(run, STEPS, "--resume", "--downscale", 2), "downscale is '2'");
        assertThat(scene.train(run, STEPS, "--resume", "--downscale", "1.0", "--set", "rigid-weight=0.00")
                        .status())
                .isZero();
    }

    @Test
    void aCaptureMayMoveButNotChange() throws IOException {
        train();
        Files.delete(Models.fileOf(run));
        TinyScene moved = TinyScene.in(folder.resolve("moved"));
        TinyScene other = TinyScene.in(folder.resolve("other"));
        PictureFiles.writePng(new Picture(32, 24), other.capture().resolve("ims/0/000000.png"));

        assertRefused(other.train(run, STEPS, "--resume"), "data is '" + other.capture());
        assertThat(moved.train(run, STEPS, "--resume").err()).contains("Resuming from step 20");
        assertThat(Models.open(run).sceneYaml()).contains(moved.capture().toString());
    }

    @Test
    void aRefusedRunLeavesNoFolder() {
        assertRefused(trigs("train", "--scene", folder.resolve("nowhere"), "--out", run), "nowhere");
        assertRefused(scene.train(run, STEPS, "--set", "rigid_wieght=0"), "rigid_weight");
        assertRefused(scene.train(run, STEPS, "--test-cameras", "99"), "99");
        assertRefused(trigs("train", "--resume", "--out", run), "holds no run");
        assertThat(run).doesNotExist();
    }
}

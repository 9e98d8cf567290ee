package trigs.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardWatchEventKinds;
import java.nio.file.WatchKey;
import java.nio.file.WatchService;
import java.util.List;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import trigs.checkpoint.Models;
import trigs.checkpoint.RunFolder;
import trigs.io.AtomicFile;

/** Real processes are killed, signalled and starved of disk, and must still end as a run that never stopped. */
@EnabledOnOs(OS.LINUX)
class InterruptedTrainingTest {
    private static final int STEPS = 400;
    private static final int SAVE_EVERY = 4;

    @TempDir
    static Path shared;

    private static TinyScene scene;
    private static Installation trigs;
    private static Path unbroken;

    @TempDir
    Path run;

    @BeforeAll
    static void trainWithoutStopping() throws IOException {
        scene = TinyScene.in(shared.resolve("capture"));
        trigs = Installation.in(shared).shortLived();
        unbroken = shared.resolve("unbroken");
        assertThat(scene.train(unbroken, STEPS).status()).isZero();
    }

    @Test
    void twentyKillsLoseOnlyTheStepsSinceTheLastSave() throws Exception {
        Random moments = new Random(9);
        int killsDuringASave = 0;
        // Whether a kill lands inside a save is a race, so the kills go on until one has.
        for (int kill = 0; kill < 20 || killsDuringASave == 0; kill++) {
            int step = TinyScene.loggedStep(run) + 1 + moments.nextInt(3 * SAVE_EVERY);
            try (Installation.Running training =
                    trigs.start(scene.training(run, STEPS, "--resume", "--checkpoint-every", SAVE_EVERY))) {
                if (kill % 5 == 0) {
                    // Somewhere in the JVM's start, the initialisation or the recovery from the last kill.
                    long moment = System.nanoTime() + TimeUnit.MILLISECONDS.toNanos(moments.nextInt(1000));
                    training.awaitThat(
                            "the moment", () -> System.nanoTime() > moment || TinyScene.loggedStep(run) >= step);
                } else {
                    training.awaitThat("step " + step, () -> TinyScene.loggedStep(run) >= step);
                    if (kill % 2 == 1 || kill >= 20) {
                        awaitNewDraft();
                    }
                }
                training.process().destroyForcibly();
                assertThat(training.finish().err()).doesNotContain("damaged", "Exception");
            }
            killsDuringASave += drafts().size();
            if (TinyScene.loggedStep(run) > 0) {
                assertThat(TinyScene.loggedStep(run) - Models.open(run).step()).isBetween(0, SAVE_EVERY);
            }
        }

        assertResumesToTheUnbrokenResult();
    }

    @ParameterizedTest
    @CsvSource({"TERM, 143", "INT, 130"})
    void aSignalSavesTheVeryStepThatItStopsAt(String signal, int status) throws Exception {
        try (Installation.Running training = trigs.start(scene.training(run, STEPS))) {
            training.awaitThat("a few steps", () -> TinyScene.loggedStep(run) >= 3);
            new ProcessBuilder(
                            "sh",
                            "-c",
                            "kill -" + signal + " " + training.process().pid())
                    .start()
                    .waitFor();
            Invocation stopped = training.finish();
            assertThat(stopped.status()).isEqualTo(status);
            assertThat(stopped.err()).contains("saved at step " + TinyScene.loggedStep(run), "--resume");
            assertThat(stopped.out()).isEmpty();
        }
        assertThat(Models.open(run).step()).isEqualTo(TinyScene.loggedStep(run));
        assertResumesToTheUnbrokenResult();
    }

    @Test
    void aSecondProcessIsKeptOutAndAFullDiskLosesNoCheckpoint() throws Exception {
        try (Installation.Running first = trigs.start(scene.training(run, STEPS))) {
            first.awaitThat("a step", () -> TinyScene.loggedStep(run) >= 1);
            new ProcessBuilder("sh", "-c", "kill -STOP " + first.process().pid())
                    .start()
                    .waitFor();
            Invocation second = scene.train(run, STEPS, "--resume");
            assertThat(second.status()).isEqualTo(2);
            assertThat(second.err()).contains("another trigs is training");
        }
        List<Path> saved = new RunFolder(run).checkpoints();

        // A limit on file size fails a write part-way as a full disk does, and needs no privileges.
        long halfInBlocks = Files.size(saved.get(0)) / 2 / 512;
        try (Installation.Running starved = trigs.startAfter(
                "ulimit -f " + halfInBlocks,
                scene.training(run, STEPS, "--resume", "--checkpoint-every", SAVE_EVERY))) {
            Invocation result = starved.finish();
            assertThat(result.status()).isEqualTo(2);
            assertThat(result.err())
                    .contains("step-000004.safetensors: cannot be written", "make room")
                    .doesNotContain("Exception");
        }
        assertThat(new RunFolder(run).checkpoints()).isEqualTo(saved);
        assertThat(drafts()).isEmpty();
        assertResumesToTheUnbrokenResult();
    }

    private void awaitNewDraft() throws Exception {
        try (WatchService watcher = run.getFileSystem().newWatchService()) {
            run.resolve("checkpoints").register(watcher, StandardWatchEventKinds.ENTRY_CREATE);
            WatchKey key;
            do {
                key = watcher.poll(1, TimeUnit.MINUTES);
                assertThat(key).as("a save").isNotNull();
            } while (key.pollEvents().stream().noneMatch(event -> AtomicFile.isDraft((Path) event.context()))
                    && key.reset());
        }
    }

    private List<Path> drafts() throws IOException {
        try (Stream<Path> files = Files.walk(run)) {
            return files.filter(AtomicFile::isDraft).toList();
        }
    }

    private void assertResumesToTheUnbrokenResult() throws IOException {
        assertThat(scene.train(run, STEPS, "--resume").status()).isZero();
        assertThat(TinyScene.losses(run)).isEqualTo(TinyScene.losses(unbroken));
        assertThat(Models.fileOf(run)).hasSameBinaryContentAs(Models.fileOf(unbroken));
        assertThat(drafts()).isEmpty();
    }
}

package trigs.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import trigs.checkpoint.Models;
import trigs.checkpoint.RunFolder;
import trigs.checkpoint.Snapshot;
import trigs.config.SceneConfig;
import trigs.image.Picture;
import trigs.image.PictureFiles;
import trigs.testing.TestData;
import trigs.train.TrainSettings;

/** A stored run or take goes on with the capture, the settings and the shared part that it began with, wherever it lies. */
class StoredRunsTest {
    private static final Path FIRST_RELEASE = TestData.fixture("released");
    private static final Path SECOND_RELEASE = TestData.fixture("released/0.2.0");

    @TempDir
    Path folder;

    private Path copy(Path source, String name) throws IOException {
        Path copy = folder.resolve(name);
        try (Stream<Path> files = Files.walk(source)) {
            for (Path file : files.toList()) {
                Files.copy(file, copy.resolve(source.relativize(file)));
            }
        }
        return copy;
    }

    private static Invocation train(Object... more) {
        List<Object> words = new ArrayList<>(List.of("train", "--backend", "cpu", "--threads", 1));
        words.addAll(List.of(more));
        return Invocation.trigs(words.toArray());
    }

    private static String told(int status, Invocation result) {
        assertThat(result.status()).as(result.err()).isEqualTo(status);
        return result.err();
    }

    @ParameterizedTest
    @CsvSource({"2, 1", "3, auto"})
    void aKeyDeletedFromAConfigTakesTodaysDefault(int readerVersion, String shEvery) throws IOException {
        Path config = Files.writeString(
                folder.resolve("config.yaml"),
                SceneConfig.RUN_HEADING + "run.\ndata: capture\nreader_version: " + readerVersion + "\n");
        assertThat(TrainSettings.of(SceneConfig.ofRun(config)).toMap())
                .containsEntry("correct_pose", "true")
                .containsEntry("sh_every", shEvery);
    }

    private static double meanLoss(Path run, int firstStep, int lastStep) throws IOException {
        return IntStream.rangeClosed(firstStep, lastStep)
                .mapToDouble(new RunFolder(run).lossByStep()::get)
                .average()
                .orElseThrow();
    }

    private static void blacken(Path capture, String camera, int frame) {
        PictureFiles.writePng(new Picture(32, 24), capture.resolve("ims/" + camera + "/00000" + frame + ".png"));
    }

    /** The near plane and the vignetting are fixed, or they alone would tell two shared parts apart. */
    private Path newTake(Path capture, String name) {
        Path take = folder.resolve(name);
        told(
                0,
                new TinyScene(capture)
                        .train(take, 2, "--segment-frames=4", "--set=near_plane=0.1", "--set=vignetting=0"));
        return take;
    }

    private static void delete(Path folder) throws IOException {
        try (Stream<Path> files = Files.walk(folder)) {
            files.sorted((a, b) -> b.compareTo(a))
                    .forEach(file -> assertThat(file.toFile().delete()).isTrue());
        }
    }

    @Test
    @Tag("trains")
    void anOldConfigRepeatsItsRunAndAHandWrittenOneTakesTodaysDefaults() throws IOException {
        Path config = FIRST_RELEASE.resolve("finished/config.yaml");
        String data = "data=" + FIRST_RELEASE.resolve("capture");
        Path repeated = folder.resolve("repeated");
        told(0, train("--scene", config, "--set", data, "--out", repeated));
        // The run has the very settings with which that release's own run resumes, and ReleasedFilesTest holds the
        // losses of those.
        Path resumed = copy(FIRST_RELEASE.resolve("unfinished"), "resumed");
        told(0, train("--resume", "--out", resumed, "--scene", FIRST_RELEASE.resolve("capture")));
        assertThat(Models.open(repeated).settings())
                .isEqualTo(Models.open(resumed).settings());
        // Today's initial Gaussians differ as another seed's do, which moves the end by a fifth of the loss's fall.
        double start = meanLoss(FIRST_RELEASE.resolve("finished"), 1, 12);
        double end = meanLoss(FIRST_RELEASE.resolve("finished"), 49, 60);
        assertThat(meanLoss(repeated, 49, 60)).isCloseTo(end, within(0.7 * (start - end)));
        assertThat(Models.open(repeated).settings())
                .containsEntry("correct_pose", "false")
                .containsEntry("adam_beta1", "0.9")
                .containsEntry("lr_omega", "0.03");
        assertThat(repeated.resolve("config.yaml")).content().contains("reader_version: 1");

        Path paper = folder.resolve("paper");
        told(0, train("--scene", config, "--set", data, "--out", paper, "--iterations", 0, "--preset", "paper"));
        assertThat(Models.open(paper).settings()).containsEntry("lr_omega", "0.001");

        List<String> lines = Files.readAllLines(config);
        Path own = Files.write(folder.resolve("own.yaml"), lines.subList(1, lines.size()));
        told(0, train("--scene", own, "--set", data, "--out", folder.resolve("own"), "--iterations", 0));
        assertThat(Models.open(folder.resolve("own")).settings())
                .containsEntry("lr_omega", TrainSettings.DEFAULTS.toMap().get("lr_omega"));
    }

    @Test
    void resumingRefusesAnyReplacedTrainingPictureButNotAHeldOutOne() throws IOException {
        Path capture = copy(SECOND_RELEASE.resolve("capture"), "capture");
        Path run = folder.resolve("run");
        told(0, new TinyScene(capture).train(run, 2));
        Path copied = copy(capture, "copied");
        blacken(capture, "3", 6);
        blacken(copied, "2", 6);

        String cause = "camera 3 (" + capture.resolve("ims/3") + ")";
        assertThat(told(2, train("--resume", "--out", run))).contains(cause);
        Files.delete(Models.fileOf(run));
        assertThat(told(2, train("--resume", "--out", run))).contains(cause);
        assertThat(told(0, train("--resume", "--out", run, "--scene", copied))).contains("Resuming from step 0");
    }

    @Test
    void aRunWithoutFingerprintsIsKnownByItsFirstPictureAndGainsThem() throws IOException {
        Path run = copy(SECOND_RELEASE.resolve("unfinished"), "run");
        Path other = copy(SECOND_RELEASE.resolve("capture"), "other");
        blacken(other, "0", 0);

        assertThat(told(2, train("--resume", "--out", run, "--scene", other))).contains("camera 0 (");
        told(0, train("--resume", "--out", run, "--scene", SECOND_RELEASE.resolve("capture")));
        assertThat(Snapshot.read(Models.fileOf(run)).footage()).containsOnlyKeys("0", "1", "3");
    }

    @Test
    void aTakeRefusesReplacedFootageAndASegmentOfAnotherSharedPart() throws IOException {
        Path capture = copy(SECOND_RELEASE.resolve("capture"), "capture");
        Path take = newTake(capture, "take");
        Path unchanged = copy(capture, "unchanged");
        // The first segment ends before this frame, so only the shared part tells the two takes' first segments apart.
        blacken(capture, "3", 7);
        Path other = newTake(capture, "other");
        delete(take.resolve("segment-000"));

        assertThat(told(2, train("--resume", "--out", take))).contains("camera 3 (");
        assertThat(told(2, train("--resume", "--out", take.resolve("segment-000"))))
                .contains("camera 3 (");

        Files.move(other.resolve("segment-000"), take.resolve("segment-000"));
        assertThat(told(2, train("--resume", "--out", take, "--scene", unchanged)))
                .contains("segment-000 (frames", "another shared part");
        assertThat(told(2, train("--resume", "--out", take, "--part", "segment-000")))
                .contains("another shared part");
        assertThat(told(2, Invocation.trigs("eval", "--ckpt", take, "--lpips", "none", "--backend", "cpu")))
                .contains("segment-000 (frames", "another shared part");

        delete(take.resolve("segment-000"));
        told(0, train("--resume", "--out", take, "--part", "segment-000"));
        assertThat(told(0, train("--resume", "--out", take))).contains("3 of the 3 are finished");
        assertThat(told(2, train("--resume", "--out", take, "--part", "segment-002")))
                .contains("--part segment-002");
    }

    @Test
    void theSegmentsOfAMovedTakeOfTheSecondReleaseResumeAndScoreOneByOne() throws IOException {
        Path take = copy(SECOND_RELEASE.resolve("unfinished-take"), "moved");
        Path capture = SECOND_RELEASE.resolve("capture");
        Path config = take.resolve("config.yaml");
        Files.writeString(config, Files.readString(config).replace("/tmp/trigs-0.2.0/capture", capture.toString()));
        delete(take.resolve("segment-000"));

        // These are the words of that release's job scripts.
        told(0, train("--resume", "--scene=" + config, "--out=" + take.resolve("segment-000")));
        assertThat(told(0, train("--resume", "--out", take.resolve("segment-001"))))
                .contains("Resuming from step 40");
        assertThat(told(0, train("--resume", "--out", take))).contains("3 of the 3 are finished");

        Path again = Files.move(take, folder.resolve("moved again"));
        for (Path ckpt : List.of(again.resolve("segment-000"), Models.fileOf(again.resolve("segment-001")))) {
            told(0, Invocation.trigs("eval", "--ckpt", ckpt, "--lpips", "none", "--backend", "cpu"));
        }
    }

    @Test
    void aUsersConfigIsKeptEvenIfItIsACopyOfARunsOrLiesInARun() throws IOException {
        Path capture = SECOND_RELEASE.resolve("capture");
        for (String source : List.of("finished", "take")) {
            Path out = Files.createDirectory(folder.resolve(source));
            Path config = Files.copy(SECOND_RELEASE.resolve(source + "/config.yaml"), out.resolve("config.yaml"));
            int frames = source.equals("take") ? 4 : 100;

            assertThat(told(2, train("--resume", "--scene", capture, "--out", out, "--segment-frames", frames)))
                    .contains(config.toString(), "would be overwritten");
            assertThat(config).hasSameBinaryContentAs(SECOND_RELEASE.resolve(source + "/config.yaml"));
            assertThat(out.resolve(".lock")).doesNotExist();
        }

        Path run = copy(SECOND_RELEASE.resolve("unfinished"), "run");
        Path own = Files.writeString(run.resolve("config.yaml"), "data: " + capture);
        assertThat(told(2, train("--resume", "--scene", own, "--out", run))).contains("would be overwritten");
        assertThat(own).hasContent("data: " + capture);
    }
}

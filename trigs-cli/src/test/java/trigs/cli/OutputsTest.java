package trigs.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import trigs.checkpoint.Checkpoint;
import trigs.checkpoint.Model;
import trigs.checkpoint.Models;
import trigs.io.Fingerprint;
import trigs.io.OutputGuard;
import trigs.testing.TestData;

/** What the commands that open a model may replace. In their words, @ stands for the test's folder. */
class OutputsTest {
    private static final String RENDER = "render --backend cpu --camera 1";
    private static final String WEB = "export --web --backend cpu --psnr 30 --out @/out";
    private static final String REPORT = "eval --backend cpu --lpips none --every 8 --report @/out";

    @TempDir
    Path folder;

    @BeforeEach
    void saveModel() throws IOException {
        copy(released("capture"), folder.resolve("capture"));
        saveModelOf("capture");
    }

    @ParameterizedTest
    @CsvSource({
        RENDER + " --out @/capture/ims/0, a file of the capture",
        RENDER + " --time 0 --out @/capture/ims/2/000003.png, a file of the capture",
        RENDER + " --time 0 --out @/new/../capture/ims/2/000003.png, a file of the capture",
        "export --out @/capture/points3D.ply, a file of the capture",
        "export --out @/link.trigs, an input of this command",
        "render --backend cpu --cameras @/view.png --out @/view.png, an input of this command"
    })
    void noCommandReplacesItsInput(String words, String message) throws IOException {
        Files.copy(TestData.fixture("splat/model.ply"), folder.resolve("capture/points3D.ply"));
        Files.copy(released("view.json"), folder.resolve("view.png"));
        Files.createLink(folder.resolve("link.trigs"), folder.resolve("model.safetensors"));

        assertRefused(words, message);
    }

    @Test
    void aVideoIsKeptAfterItsCaptureHasMoved() throws IOException {
        Files.move(folder.resolve("capture"), folder.resolve("moved"));
        Files.copy(TestData.fixture("video/trimmed.mp4"), folder.resolve("moved/3.mp4"));
        assertRefused(RENDER + " --out @/moved/3.mp4", "the footage of camera 3");
        assertSucceeds(RENDER + " --out @/1.mp4");
        assertSucceeds(RENDER + " --out @/1.mp4");
    }

    @Test
    void aRenderIsReplacedInACaptureThatCannotBeRead() throws IOException {
        Files.delete(folder.resolve("capture/train_meta.json"));
        assertSucceeds(RENDER + " --time 0 --out @/capture/frame.png");
        assertSucceeds(RENDER + " --time 0 --out @/capture/frame.png");
        assertRefused(RENDER + " --out @/capture/ims/0", "a file of the capture");
    }

    @ParameterizedTest
    @CsvSource({WEB + "," + REPORT, REPORT + "," + WEB})
    void aSiteAndAReportDoNotReplaceEachOther(String first, String second) throws IOException {
        assertSucceeds(first);
        assertRefused(second, "would be overwritten");
    }

    @Test
    void aVideoOfTheCaptureIsKeptWhileARenderBesideItIsReplaced() throws IOException {
        copy(released("calibrated"), folder.resolve("rig"));
        saveModelOf("rig");
        try (Stream<Path> files = Files.walk(folder.resolve("rig"))) {
            Path video = files.filter(file -> file.toString().endsWith(".mp4"))
                    .findFirst()
                    .orElseThrow();
            assertRefused(RENDER + " --out @/" + folder.relativize(video), "a file of the capture");
        }
        saveModelOf("capture");
        assertSucceeds(RENDER + " --out @/capture/film.mp4");
        dropMarks(folder.resolve("capture"));
        assertSucceeds(RENDER + " --out @/capture/film.mp4");
    }

    @ParameterizedTest
    @CsvSource({
        RENDER + " --out @/out, 000005.png",
        "export --out @/out, frame_000005.ply",
        WEB + ", index.html",
        WEB + ", scene.json",
        WEB + ", trigs/player/player.css",
        REPORT + ", index.html",
        "inspect --out @/out, corrected-rig.json",
        "inspect --out @/out, scene.yaml"
    })
    void aCommandReplacesItsOwnFilesButNotTheUsers(String words, String name) throws IOException {
        assertSucceeds(words);
        assertSucceeds(words);

        Files.delete(folder.resolve("out").resolve(name));
        Files.writeString(folder.resolve("out").resolve(name), "mine");
        assertRefused(words, ": would be overwritten");
    }

    @ParameterizedTest
    @CsvSource({RENDER + " --out @/out", "export --out @/out", WEB, REPORT, "inspect --out @/out"})
    void aCopyThatLostItsMarksIsStillReplaced(String words) throws IOException {
        assertSucceeds(words);
        dropMarks(folder.resolve("out"));
        assertSucceeds(words);
    }

    @ParameterizedTest
    @CsvSource({WEB, REPORT})
    void anEditedPageIsKeptEvenInACopy(String words) throws IOException {
        assertSucceeds(words);
        Path page = folder.resolve("out/index.html");
        Files.writeString(page, Files.readString(page).replace("</title>", "</title><p>A note"));
        assertRefused(words, "index.html: would be overwritten");
        dropMarks(folder.resolve("out"));
        assertRefused(words, "index.html: would be overwritten");
    }

    @ParameterizedTest
    @CsvSource({"site, " + WEB, "rig, inspect --out @/out"})
    void whatAnEarlierReleaseWroteIsReplaced(String name, String words) throws IOException {
        copy(released(name), folder.resolve("out"));
        assertSucceeds(words);
    }

    @Test
    void anEarlierReleasesRigInTheCapturesFolderIsReplaced() throws IOException {
        copy(released("rig"), folder.resolve("capture/corrected"));
        assertSucceeds("inspect --out @/capture/corrected");
    }

    @Test
    void aSecondExportIntoASiteIsRefused() throws IOException {
        OutputGuard.Claim first = OutputGuard.claim(folder.resolve("out"));
        try (first) {
            Invocation second = invoke(WEB);
            assertThat(second.status()).isEqualTo(2);
            assertThat(second.err()).contains("another trigs is writing");
        }
        assertSucceeds(WEB);
        assertThat(folder.resolve("out").toFile().list())
                .containsExactlyInAnyOrder("index.html", "scene.json", "chunks", "trigs");
    }

    @Test
    void aSingleFileThatTheUserNamesIsReplaced() throws IOException {
        Path file = Files.writeString(folder.resolve("mine.ply"), "mine", StandardOpenOption.CREATE_NEW);
        assertSucceeds("export --out @/mine.ply");
        assertThat(file).content(StandardCharsets.ISO_8859_1).startsWith("ply");
    }

    private void saveModelOf(String capture) {
        Model model = Models.open(released("finished"));
        String yaml = model.sceneYaml().replaceFirst("(?m)^data: .*", "data: " + capture);
        if (!capture.equals("capture")) {
            yaml = "data: " + capture;
        }
        Checkpoint.write(
                folder.resolve("model.safetensors"),
                new Model("model", model.gaussians(), model.rig(), model.settings(), yaml, model.step(), null));
    }

    private Invocation invoke(String words) {
        return Invocation.trigs(Arrays.stream((words + " --ckpt @/model.safetensors").split(" "))
                .map(word -> word.replace("@", folder.toString()))
                .toArray());
    }

    private void assertSucceeds(String words) {
        Invocation run = invoke(words);
        assertThat(run.status()).as(run.err()).isZero();
    }

    private void assertRefused(String words, String message) throws IOException {
        Map<Path, String> before = contents();
        Invocation run = invoke(words);
        assertThat(run.status()).isEqualTo(2);
        assertThat(run.err()).contains(message).doesNotContain("Rendering", "Scoring", "Exporting");
        assertThat(contents()).isEqualTo(before);
    }

    private Map<Path, String> contents() throws IOException {
        Map<Path, String> contents = new TreeMap<>();
        try (Stream<Path> files = Files.walk(folder)) {
            files.forEach(file -> contents.put(file, Files.isDirectory(file) ? "" : Fingerprint.of(file)));
        }
        return contents;
    }

    private void dropMarks(Path tree) throws IOException {
        copy(Files.move(tree, folder.resolve("original")), tree);
    }

    private static Path released(String name) {
        return TestData.fixture("released/0.2.0/" + name);
    }

    private static void copy(Path from, Path to) throws IOException {
        try (Stream<Path> files = Files.walk(from)) {
            for (Path file : files.toList()) {
                Files.copy(file, to.resolve(from.relativize(file)));
            }
        }
    }
}

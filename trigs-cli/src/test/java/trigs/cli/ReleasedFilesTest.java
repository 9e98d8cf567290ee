package trigs.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;
import static trigs.cli.Invocation.trigs;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import trigs.checkpoint.Models;
import trigs.checkpoint.RunFolder;
import trigs.image.PictureFiles;
import trigs.math.Vec3;
import trigs.testing.TestData;

/** What release 0.1.0 stored opens, renders and resumes as it did. */
class ReleasedFilesTest {
    private static final Path RELEASED = TestData.fixture("released");

    @TempDir
    Path folder;

    @ParameterizedTest
    @ValueSource(strings = {"finished", "model.trigs", "model.ply"})
    void rendersAsItDid(String model) {
        Invocation render = trigs(
                "render",
                "--ckpt",
                RELEASED.resolve(model),
                "--cameras",
                RELEASED.resolve("view.json"),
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

    @Test
    void anUnfinishedRunEndsAsItWouldHave() throws IOException {
        Path run = folder.resolve("run");
        try (Stream<Path> files = Files.walk(RELEASED.resolve("unfinished"))) {
            for (Path file : files.toList()) {
                Files.copy(file, run.resolve(RELEASED.resolve("unfinished").relativize(file)));
            }
        }
        Invocation resumed = trigs(
                "train",
                "--resume",
                "--scene",
                RELEASED.resolve("capture"),
                "--out",
                run,
                "--backend",
                "cpu",
                "--threads",
                1);
        assertThat(resumed.status()).as(resumed.err()).isZero();
        assertThat(resumed.err()).contains("Resuming from step 40 of 60");
        assertThat(Models.open(run).step()).isEqualTo(60);
        for (int step : List.of(41, 50, 60)) {
            double then =
                    new RunFolder(RELEASED.resolve("finished")).lossByStep().get(step);
            assertThat(new RunFolder(run).lossByStep().get(step)).isCloseTo(then, withinPercentage(0.05));
        }
    }
}

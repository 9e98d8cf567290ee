package trigs.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import picocli.CommandLine;
import trigs.demo.DemoCapture;

class DemoCommandTest {
    @TempDir
    Path folder;

    @Test
    @Tag("trains")
    void trainsScoresAndFilmsAndSaysTheSameWhenRunAgain() throws IOException {
        String first = smallDemo();

        Matcher psnr =
                Pattern.compile("Held-out camera 3: PSNR (\\d+\\.\\d+) dB").matcher(first);
        assertThat(psnr.find()).as(first).isTrue();
        assertThat(Double.parseDouble(psnr.group(1))).isGreaterThan(psnrOfTheSeeds() + 1);
        assertThat(folder.resolve("orbit.mp4")).isNotEmptyFile();
        assertThat(folder.resolve("site/index.html")).content().contains("<title>playroom</title>");
        assertThat(folder.resolve("site/chunks")).isNotEmptyDirectory();
        assertThat(smallDemo()).isEqualTo(first);
    }

    @Test
    void refusesAFileAsItsFolder() throws IOException {
        Path file = Files.writeString(folder.resolve("notes"), "mine");

        Invocation demo = Invocation.trigs("demo", "--out", file, "--backend", "cpu");

        assertThat(demo.status()).isEqualTo(2);
        assertThat(demo.err()).contains(file.toString());
        assertThat(file).hasContent("mine");
    }

    @ParameterizedTest
    @ValueSource(strings = {"orbit.mp4", "site/index.html", "playroom/train_meta.json", "playroom/ims/3/000002.png"})
    void keepsAUsersFileThatHasOneOfItsNames(String name) throws IOException {
        Path file = folder.resolve(name);
        Files.createDirectories(file.getParent());
        Files.writeString(file, "mine");

        Invocation demo = Invocation.trigs("demo", "--out", folder, "--backend", "cpu");

        assertThat(demo.status()).isEqualTo(2);
        assertThat(demo.err()).contains(file + ": would be overwritten");
        assertThat(file).hasContent("mine");
    }

    /** The control: the run's spare checkpoint, which is of step 0. */
    private double psnrOfTheSeeds() throws IOException {
        Path seeds = folder.resolve("run/checkpoints/step-000000.safetensors");
        Invocation eval =
                Invocation.trigs("eval", "--ckpt", seeds, "--lpips", "none", "--format", "json", "--backend", "cpu");
        return new ObjectMapper().readTree(eval.out()).get(0).get("psnr").asDouble();
    }

    private String smallDemo() {
        StringWriter out = new StringWriter();
        StringWriter err = new StringWriter();
        int status = new CommandLine(
                        new DemoCommand(new DemoCapture(7, 64, 48, 5), Map.of("iterations", "60", "gaussians", "3000")))
                .setCaseInsensitiveEnumValuesAllowed(true)
                .setOut(new PrintWriter(out, true))
                .setErr(new PrintWriter(err, true))
                .execute("--out", folder.toString(), "--backend", "cpu");
        assertThat(status).as(err.toString()).isZero();
        return out.toString();
    }
}

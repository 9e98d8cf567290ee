package trigs.io;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ChecksumLineTest {
    @Test
    void showsAnEditBeforeItOrAfterIt(@TempDir Path folder) throws IOException {
        ChecksumLine line = new ChecksumLine("# ", "");
        Path script = Files.write(folder.resolve("job"), line.appendedTo("echo grüß\n"));
        String written = Files.readString(script);

        assertThat(line.isIntact(script, text -> false)).isTrue();
        assertThat(line.isIntact(Files.writeString(script, "module load cuda\n" + written), text -> true))
                .isFalse();
        assertThat(line.isIntact(Files.writeString(script, written + "exit\n"), text -> true))
                .isFalse();
        assertThat(line.isIntact(Files.writeString(script, "older\n"), "older\n"::equals))
                .isTrue();
    }
}

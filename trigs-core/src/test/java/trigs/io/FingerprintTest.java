package trigs.io;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class FingerprintTest {
    @TempDir
    Path folder;

    @ParameterizedTest
    @ValueSource(ints = {1, 5000, 1 << 20, (1 << 20) + 1, 5_000_000})
    void followsTheContentAndNotTheName(int length) throws IOException {
        byte[] content = new byte[length];
        new SplittableRandom(length).nextBytes(content);
        String original = Fingerprint.of(Files.write(folder.resolve("a"), content));

        assertThat(Fingerprint.of(Files.write(folder.resolve("copy"), content))).isEqualTo(original);
        for (int at : new int[] {0, length - 1}) {
            byte[] changed = content.clone();
            changed[at]++;
            assertThat(Fingerprint.of(Files.write(folder.resolve("a"), changed)))
                    .isNotEqualTo(original);
        }
    }

    @Test
    void countsTheOrderOfFiles() throws IOException {
        Path a = Files.writeString(folder.resolve("a"), "one");
        Path b = Files.writeString(folder.resolve("b"), "two");

        assertThat(Fingerprint.of(List.of(a, b))).isNotEqualTo(Fingerprint.of(List.of(b, a)));
    }
}

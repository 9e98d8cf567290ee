package trigs.lpips;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.stream.IntStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import trigs.capture.Mutations;
import trigs.io.InputException;
import trigs.testing.TestData;

@Timeout(value = 120, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class TorchFileTest {
    @TempDir
    Path folder;

    @ParameterizedTest
    @ValueSource(strings = {"tiny-zip.pth", "tiny-legacy.pth"})
    void readsTensorsParametersAndViews(String name) {
        TorchFile file = TorchFile.open(TestData.fixture("metrics/" + name));
        float[] weight = file.floats("features.0.weight", 2, 3, 2, 2);
        assertThat(IntStream.range(0, 24)).allMatch(i -> weight[i] == (float) i);
        assertThat(file.floats("features.0.bias", 2)).containsExactly(0.5f, -1.5f);
        assertThat(file.floats("strided", 3, 3)).containsExactly(1, 5, 9, 2, 6, 10, 3, 7, 11);
        assertThatThrownBy(() -> file.floats("strided", 9))
                .isInstanceOf(InputException.class)
                .hasMessageContaining("[3, 3]");
        assertThatThrownBy(() -> file.floats("features.3.bias", 2))
                .isInstanceOf(InputException.class)
                .hasMessageContaining("features.3.bias");
    }

    @ParameterizedTest
    @ValueSource(strings = {"tiny-zip.pth", "tiny-legacy.pth"})
    void namesAFileThatIsCutAnywhere(String name) throws IOException {
        byte[] whole = Files.readAllBytes(TestData.fixture("metrics/" + name));
        Path cut = folder.resolve("cut.pth");
        for (int length = 0; length < whole.length; length += 13) {
            Files.write(cut, Arrays.copyOf(whole, length));
            assertThatThrownBy(() -> TorchFile.open(cut))
                    .isInstanceOf(InputException.class)
                    .hasMessageContaining("cut.pth");
        }
    }

    @Test
    void refusesAPickleThatCallsAFunction() throws IOException {
        Path file = folder.resolve("call.pth");
        Files.writeString(
                file, LegacyTorchWriter.HEADER + "cbuiltins\nprint\n(S'hello'\ntR.", StandardCharsets.ISO_8859_1);
        assertThatThrownBy(() -> TorchFile.open(file))
                .isInstanceOf(InputException.class)
                .hasMessageContaining("builtins.print");
    }

    @ParameterizedTest
    @ValueSource(strings = {"X", "T", "B", "\u008b", "\u008d", "\u008e", "\u0096"})
    void believesNoDeclaredLength(String opcode) throws IOException {
        Path file = folder.resolve("long.pth");
        Files.writeString(
                file,
                LegacyTorchWriter.HEADER + opcode + "\u00ff\u00ff\u00ff\u007f\0\0\0\0",
                StandardCharsets.ISO_8859_1);
        assertThatThrownBy(() -> TorchFile.open(file))
                .isInstanceOf(InputException.class)
                .hasMessageContaining("long.pth");
    }

    @ParameterizedTest
    @ValueSource(strings = {"tiny-zip.pth", "tiny-legacy.pth"})
    void aDamagedFileLoadsOrIsRefused(String name) throws IOException {
        Path file = Files.copy(TestData.fixture("metrics/" + name), folder.resolve(name));
        Mutations.assertLoadsOrRefuses(
                folder, file, Mutations::of, () -> TorchFile.open(file).floats("strided", 3, 3));
    }

    @Test
    void refusesAPickleThatInflates() throws IOException {
        Path file = folder.resolve("inflating.pth");
        try (ZipOutputStream zip = new ZipOutputStream(Files.newOutputStream(file))) {
            zip.putNextEntry(new ZipEntry("archive/data.pkl"));
            zip.write("]".repeat(2 << 20).getBytes(StandardCharsets.US_ASCII));
        }
        assertThatThrownBy(() -> TorchFile.open(file))
                .isInstanceOf(InputException.class)
                .hasMessageContainingAll("inflating.pth", "limit of 1 MiB");
    }

    @Test
    void refusesAStorageThatInflates() throws IOException {
        byte[] bytes = Files.readAllBytes(TestData.fixture("metrics/tiny-zip.pth"));
        String text = new String(bytes, StandardCharsets.ISO_8859_1);
        // In the archive's directory an entry's unpacked size stands 24 bytes after its signature.
        int entry = text.lastIndexOf("PK\1\2", text.lastIndexOf("/data/0"));
        ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN).putInt(entry + 24, 800_000_000);
        TorchFile file = TorchFile.open(Files.write(folder.resolve("inflating.pth"), bytes));
        assertThatThrownBy(() -> file.floats("features.0.weight", 2, 3, 2, 2))
                .isInstanceOf(InputException.class)
                .hasMessageContainingAll("inflating.pth", "limit of 256 MiB");
    }

    /** Each list holds the one before it twice, so hashing the last would visit 2^60 lists. */
    @Test
    void refusesAListAsAKey() throws IOException {
        Path file = folder.resolve("key.pth");
        Files.writeString(
                file,
                LegacyTorchWriter.HEADER + "}]" + "q\u00010(h\1h\1l".repeat(60) + "Ns.",
                StandardCharsets.ISO_8859_1);
        assertThatThrownBy(() -> TorchFile.open(file))
                .isInstanceOf(InputException.class)
                .hasMessageContainingAll("key.pth", "neither a text nor a number");
    }
}

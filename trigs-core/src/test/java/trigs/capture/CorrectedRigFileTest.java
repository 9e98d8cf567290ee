package trigs.capture;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import trigs.io.InputException;
import trigs.testing.TestData;

class CorrectedRigFileTest {
    @ParameterizedTest
    @CsvSource({"delay, 1e300", "delay, NaN", "fx, NaN", "cy, Infinity", "width, NaN", "width, 32.5", "height, 1e12"})
    void refusesANumberThatNoCameraHas(String key, String value, @TempDir Path folder) throws IOException {
        String saved = Files.readString(TestData.fixture("released/0.2.0/rig/corrected-rig.json"));
        Path file = Files.writeString(
                folder.resolve("rig.json"), saved.replaceFirst("(\"" + key + "\" : )[^,]*", "$1" + value));

        assertThatThrownBy(() -> CorrectedRig.read(file))
                .isInstanceOf(InputException.class)
                .hasMessageContaining(file.toString());
    }
}

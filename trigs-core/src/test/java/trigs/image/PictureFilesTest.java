package trigs.image;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import trigs.io.InputException;
import trigs.math.Vec3;
import trigs.testing.TestCard;
import trigs.testing.TestData;

class PictureFilesTest {
    private static final Picture CARD = TestCard.showing(5);

    @TempDir
    Path folder;

    @ParameterizedTest
    @ValueSource(
            strings = {
                "16-bit.png",
                "palette.png",
                "interlaced.png",
                "lzw.tif",
                "16-bit.tif",
                "lossless.webp",
                "linear.exr"
            })
    void losslessFormatsGiveTheExactValues(String name) {
        assertThat(read(name).rgb()).isEqualTo(CARD.rgb());
    }

    @ParameterizedTest
    @ValueSource(strings = {"baseline.jpg", "progressive.jpg", "lossy.webp", "by-ffmpeg.exr"})
    void lossyFormatsComeClose(String name) {
        assertThat(TestCard.number(read(name))).isEqualTo(5);
        assertThat(TestCard.colourError(read(name))).isLessThanOrEqualTo(3);
    }

    @ParameterizedTest
    @ValueSource(strings = {"grey.png", "grey-16-bit.png", "grey.jpg"})
    void greyKeepsItsLevels(String name) {
        Picture grey = read(name);
        assertThat(List.of(grey.get(0, 8, 8), grey.get(1, 24, 8), grey.get(2, 56, 8)))
                .containsExactly(200, 40, 128);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "16-bit.png",
                "baseline.jpg",
                "progressive.jpg",
                "lzw.tif",
                "lossless.webp",
                "lossy.webp",
                "linear.exr"
            })
    void refusesAFileThatIsCutShort(String name) throws IOException {
        byte[] bytes = Files.readAllBytes(TestData.fixture("pictures/" + name));
        Path file =
                Files.write(folder.resolve(name), Arrays.copyOf(bytes, name.endsWith("tif") ? 300 : bytes.length - 36));
        assertThatThrownBy(() -> PictureFiles.read(file))
                .isInstanceOf(InputException.class)
                .hasMessageContaining(name);
    }

    @Test
    void anExrIsDividedByItsAlphaAndLaidOverTheBackground() {
        Path file = TestData.fixture("pictures/half-transparent.exr");
        Picture picture = PictureFiles.read(file, new Vec3(0, 0, 1));
        assertThat(List.of(picture.get(0, 8, 8), picture.get(2, 8, 8), picture.get(1, 24, 8)))
                .containsExactly(100, 147, 180);
        assertThat(PictureFiles.header(file)).isEqualTo(new PictureFiles.Header(64, 48, Orientation.UPRIGHT));
    }

    @Test
    void refusesASizeThatTheFileCannotHold() throws IOException {
        ByteBuffer png =
                ByteBuffer.wrap(PictureFiles.png(CARD)).putInt(16, 12_000).putInt(20, 12_000);
        Path file = Files.write(folder.resolve("huge.png"), png.array());
        assertThatThrownBy(() -> PictureFiles.read(file))
                .isInstanceOf(InputException.class)
                .hasMessageContaining("12000x12000");
    }

    @ParameterizedTest
    @CsvSource({
        "UPRIGHT, 012345",
        "MIRRORED, 210543",
        "HALF_TURN, 543210",
        "FLIPPED, 345012",
        "TRANSPOSED, 031425",
        "CLOCKWISE, 304152",
        "TRANSVERSE, 524130",
        "ANTICLOCKWISE, 251403"
    })
    void turnsAsExifDefines(Orientation orientation, String shown) {
        byte[] stored = "012345".repeat(3).getBytes(StandardCharsets.US_ASCII);
        assertThat(orientation.apply(new Picture(3, 2, stored, null)).rgb())
                .asString()
                .isEqualTo(shown.repeat(3));
    }

    @Test
    void shrinksByAreaAndSpreadsWhatIsNotValid() {
        byte[] rows = {0, 30, 90, 60, 90, 120};
        byte[] rgb = ByteBuffer.allocate(18).put(rows).put(rows).put(rows).array();
        Picture small = Resampler.resize(new Picture(3, 2, rgb, new byte[] {1, 1, 1, 1, 1, 0}), 2, 1);
        assertThat(small.rgb()).containsExactly(40, 90, 40, 90, 40, 90);
        assertThat(small.valid()).containsExactly(1, 0);
    }

    private static Picture read(String name) {
        return PictureFiles.read(TestData.fixture("pictures/" + name));
    }
}

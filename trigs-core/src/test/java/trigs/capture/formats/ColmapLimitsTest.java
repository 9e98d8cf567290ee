package trigs.capture.formats;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import trigs.io.InputException;
import trigs.io.Limit;

class ColmapLimitsTest {
    private static final String IMAGE = "1 1 0 0 0 0 0 0 1 ";

    @TempDir
    private Path model;

    @BeforeEach
    void writeCameras() throws IOException {
        Files.writeString(model.resolve("cameras.txt"), "1 PINHOLE 8 6 5 5 4 3\n");
    }

    private void assertRefused(String... words) {
        assertThatThrownBy(() -> ColmapModel.read(model))
                .isInstanceOf(InputException.class)
                .hasMessageContainingAll(words);
    }

    @Test
    void longLinesOfKeypointsAreSkippedWithAnySeparator() throws IOException {
        Files.writeString(
                model.resolve("images.txt"),
                IMAGE + "a.png\n" + "1.5 2e1 -1 ".repeat(50_000) + "\n"
                        + IMAGE + "b.png\n" + "1.5,2.5,-1,".repeat(50_000) + "\n"
                        + IMAGE + "0007\n" + "1,5 2,5 -1 ".repeat(50_000) + "\n");

        assertThat(ColmapModel.read(model).photos())
                .extracting(ColmapModel.Photo::name)
                .containsExactly("a.png", "b.png", "0007");
    }

    @Test
    void anEndlessNameIsRefused() throws IOException {
        Files.writeString(model.resolve("images.txt"), IMAGE + "7".repeat(100_000) + ".png\n");
        assertRefused("images.txt", "line 1", "4096");
    }

    @Test
    void endlessBlankLinesAreRefused() throws IOException {
        Files.writeString(model.resolve("images.txt"), "\n".repeat(5 * Limit.COLMAP_IMAGES.maxInt()));
        assertRefused("images.txt", "over the limit");
    }

    @Test
    void aBinaryFileOfTooManyImagesIsRefusedUnread() throws IOException {
        long count = Limit.COLMAP_IMAGES.max() + 1;
        try (RandomAccessFile file =
                new RandomAccessFile(model.resolve("images.bin").toFile(), "rw")) {
            file.writeLong(Long.reverseBytes(count));
            file.setLength(Long.BYTES + 73 * count);
        }
        assertRefused("images.bin", "over the limit");
    }
}

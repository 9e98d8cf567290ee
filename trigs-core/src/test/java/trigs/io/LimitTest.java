package trigs.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import trigs.image.Picture;
import trigs.image.PictureFiles;
import trigs.model.Gaussians;
import trigs.testing.TestData;

@Timeout(value = 120, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class LimitTest {
    @TempDir
    Path folder;

    @Test
    void theDocsHaveTheTable() throws IOException {
        assertThat(Files.readAllLines(TestData.root().resolve("docs/limits.md")).stream()
                        .takeWhile(line -> !line.startsWith("## ")))
                .filteredOn(line -> line.matches("\\|.*\\| \\d[^|]*\\|"))
                .containsExactlyElementsOf(Arrays.stream(Limit.values())
                        .map(limit ->
                                "| " + Character.toUpperCase(limit.subject().charAt(0))
                                        + limit.subject().substring(1) + " | " + limit.amount() + " |")
                        .toList());
        assertThat(Limit.GAUSSIANS.max()).isEqualTo(Gaussians.MAX_COUNT);
    }

    @Test
    void aFileOverItsSizeIsRefused() throws IOException {
        assertRefused(Limit.TEXT_FILE, () -> TextFiles.readJson(sparse("{}", Limit.TEXT_FILE.max() + 1)));
        assertRefused(Limit.TOML_FILE, () -> TextFiles.readToml(sparse("a = 1", 60_000_000)));
        assertRefused(Limit.YAML_FILE, () -> YamlFiles.read(sparse("a: 1", Limit.YAML_FILE.max() + 1)));
        assertRefused(Limit.PICTURE_FILE, () -> PictureFiles.read(sparse("", Limit.PICTURE_FILE.max() + 1)));
        assertRefused(Limit.PLY_HEADER, () -> Ply.open(sparse("ply\ncomment ", 2 << 20)));
        String array = new String(Npy.header("<f8", 150_000_000), StandardCharsets.ISO_8859_1);
        assertRefused(Limit.NUMPY_ARRAY, () -> Npy.read(sparse(array, 2L << 30)));
        String cloud = "ply\nformat binary_little_endian 1.0\nelement vertex 200000001\nproperty uchar x\nend_header\n";
        assertRefused(Limit.CLOUD_POINTS, () -> Ply.open(sparse(cloud, 1L << 30)));
    }

    @Test
    void anEndlessLineIsRefused() {
        assertRefused(Limit.TEXT_LINE, () -> {
            try (BufferedReader lines = TextFiles.open(sparse("1 2 3", 1L << 30))) {
                lines.skip(Long.MAX_VALUE);
            }
        });
    }

    /** The outermost map is one level, and each repetition is another. */
    @ParameterizedTest
    @CsvSource({
        "json, '{\"a\": ', [, 1, ], }",
        "yaml, 'a: ', [, 1, ], ''",
        "toml, 'a = ', [, 1, ], ''",
        "toml, '', a., a = 1, '', ''"
    })
    void nestingIsReadUpToItsLimit(String language, String start, String open, String middle, String close, String end)
            throws Throwable {
        Path file = folder.resolve("file");
        ThrowingCallable read = switch (language) {
            case "json" -> () -> TextFiles.readJson(file);
            case "yaml" -> () -> YamlFiles.read(file);
            default -> () -> TextFiles.readToml(file);
        };
        int most = Limit.NESTING.maxInt() - 1;
        Files.writeString(file, start + open.repeat(most) + middle + close.repeat(most) + end);
        read.call();
        for (int levels : new int[] {most + 1, 100_000}) {
            Files.writeString(file, start + open.repeat(levels) + middle + close.repeat(levels) + end);
            assertRefused(Limit.NESTING, read);
        }
    }

    @Test
    void yamlAliasesAreRefused() {
        assertThatThrownBy(() -> YamlFiles.parse("a: &a [1, 1]\nb: [*a, *a]\n", folder.resolve("file")))
                .isInstanceOf(InputException.class)
                .hasMessageContainingAll("file", "line 2 has an alias");
    }

    @Test
    void aPictureOverTheLimitIsRefusedByItsHeader() throws IOException {
        byte[] png = Arrays.copyOf(PictureFiles.png(new Picture(1, 1)), 100_000);
        ByteBuffer.wrap(png).putInt(16, 20_000).putInt(20, 10_001);
        Path file = Files.write(folder.resolve("file"), png);
        assertRefused(Limit.PICTURE_PIXELS, () -> PictureFiles.header(file));
    }

    /** This size leads back to the start of the same attribute. */
    @Test
    void anExrAttributeOfNegativeSizeIsRefused() throws IOException {
        byte[] exr = Files.readAllBytes(TestData.fixture("pictures/linear.exr"));
        String text = new String(exr, StandardCharsets.ISO_8859_1);
        int sizeAt = text.indexOf(0, text.indexOf(0, 8) + 1) + 1;
        ByteBuffer.wrap(exr).order(ByteOrder.LITTLE_ENDIAN).putInt(sizeAt, 8 - sizeAt - Integer.BYTES);
        Path file = Files.write(folder.resolve("loop.exr"), exr);
        assertThatThrownBy(() -> PictureFiles.read(file))
                .isInstanceOf(InputException.class)
                .hasMessageContainingAll("loop.exr", "an attribute declares -");
    }

    private void assertRefused(Limit limit, ThrowingCallable read) {
        assertThatThrownBy(read)
                .isInstanceOf(InputException.class)
                .hasMessageContainingAll(folder.resolve("file").toString(), limit.amount(), limit.subject());
    }

    /** A file that goes on with zeros, which take no room on disk. */
    private Path sparse(String start, long bytes) throws IOException {
        Path file = Files.writeString(folder.resolve("file"), start, StandardCharsets.ISO_8859_1);
        try (RandomAccessFile out = new RandomAccessFile(file.toFile(), "rw")) {
            out.setLength(bytes);
        }
        return file;
    }
}

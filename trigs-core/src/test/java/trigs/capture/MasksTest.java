package trigs.capture;

import static org.assertj.core.api.Assertions.assertThat;
import static trigs.capture.Loaded.assertRefused;

import java.awt.image.BufferedImage;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import javax.imageio.ImageIO;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import trigs.image.Picture;
import trigs.image.PictureFiles;
import trigs.testing.Studio;
import trigs.testing.TestCard;

/** Masks are paired with frames by name, and read in every form. */
class MasksTest {
    @TempDir
    Path root;

    /** A mask that hides as many top rows as its number. */
    private void mask(String path, int rows) {
        Picture mask = new Picture(64, 48);
        Arrays.fill(mask.rgb(), 64 * rows, mask.pixels(), (byte) 255);
        PictureFiles.writePng(mask, root.resolve(path));
    }

    private static long hiddenRows(Loaded loaded, int frame) {
        Picture picture = loaded.picture("cam02", frame);
        return IntStream.range(0, picture.pixels())
                        .filter(pixel -> !picture.isValid(pixel))
                        .count()
                / 64;
    }

    @ParameterizedTest
    @ValueSource(strings = {"masks/cam02/%06d.png", "masks/cam2/frame_%d.png.png", "mask/cam02/frame_%d_mask.png"})
    void theMasksOfDeletedFramesArePassedOver(String format) throws IOException {
        Studio.write("easyvolcap", root);
        IntStream.range(0, 14).forEach(n -> mask(String.format(Locale.ROOT, format, n), n));
        assertThat(hiddenRows(new Loaded(root), 0)).isEqualTo(8);
        assertThat(hiddenRows(new Loaded(root, "start_frame=1"), 2)).isEqualTo(11);
        Files.delete(root.resolve(String.format(Locale.ROOT, format, 9)));
        assertRefused(root, "no mask numbered 9", "frame_9.png", "cam02");
    }

    @ParameterizedTest
    @CsvSource({
        "%d/cam%s.png, masks/%d/cam02.png",
        "f%d/images/cam%s.png, f%d/masks/cam02.png",
        "images/cam%2$s_%1$d.png, masks/cam02_%d.png",
        "cam%2$s/images/%1$d.png, cam02/masks/%d.png"
    })
    void masksMayLieAsTheirFramesDo(String frames, String masks) throws IOException {
        Studio.openCv(root, Studio.NAMES);
        for (int frame = 1; frame < 4; frame++) {
            for (String number : List.of("00", "02", "10")) {
                PictureFiles.writePng(
                        TestCard.showing(frame), root.resolve(String.format(Locale.ROOT, frames, frame, number)));
            }
            mask(String.format(Locale.ROOT, masks, frame), frame);
        }
        assertThat(hiddenRows(new Loaded(root), 1)).isEqualTo(2);
    }

    @ParameterizedTest
    @CsvSource({"0, 4, 2", "1, 4, 3", "2, 2, 2"})
    void aVideosMasksCountFromZeroOrOneAndMayCoverOnlyTheClip(int first, int count, int expected) throws IOException {
        Studio.write("n3v", root);
        IntStream.range(first, first + count).forEach(n -> mask("masks/cam02/" + n + ".png", n));
        assertThat(hiddenRows(new Loaded(root, "start_frame=2"), 0)).isEqualTo(expected);
    }

    /** Each form is a BufferedImage type, with the samples of a hidden pixel and of a kept one. */
    @ParameterizedTest
    @CsvSource({
        "11, 0, 1",
        "11, 0, 255",
        "11, 0, 65535",
        "12, 0, 1",
        "10, 0, 1",
        "5, 0 0 0, 0 128 0",
        "6, 0 0 0 0, 0 0 0 255",
        "6, 255 255 255 0, 90 10 0 255",
        "6, 0 0 0 255, 255 255 255 255",
        "13, 0, 3"
    })
    void everyFormKeepsTheSamePixels(int type, String hidden, String kept) throws IOException {
        BufferedImage image = new BufferedImage(64, 48, type);
        for (int i = 0; i < 64 * 48; i++) {
            image.getRaster()
                    .setPixel(
                            i % 64,
                            i / 64,
                            Arrays.stream((i < 64 * 7 ? hidden : kept).split(" "))
                                    .mapToInt(Integer::parseInt)
                                    .toArray());
        }
        ImageIO.write(
                image,
                "png",
                Files.createDirectory(Studio.write("easyvolcap", root).resolve("masks"))
                        .resolve("cam02.png")
                        .toFile());
        assertThat(hiddenRows(new Loaded(root), 3)).isEqualTo(7);
    }
}

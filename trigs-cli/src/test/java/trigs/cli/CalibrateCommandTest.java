package trigs.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static trigs.cli.Invocation.trigs;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import trigs.image.Picture;
import trigs.testing.TexturedRoom;

class CalibrateCommandTest {
    @TempDir
    private Path folder;

    private void writeBlackVideos(int count) {
        for (int i = 0; i < count; i++) {
            TexturedRoom.writeVideo(folder.resolve("videos/cam" + i + ".mp4"), n -> new Picture(64, 48), 3, 30);
        }
    }

    @Test
    void trainAsksForCalibrateWhichEndsWithATableAndAPicture() {
        TexturedRoom room = new TexturedRoom(1);
        for (int i = 0; i < 4; i++) {
            TexturedRoom.writeVideo(
                    folder.resolve("videos/cam" + i + ".mp4"),
                    room.film(TexturedRoom.camera(i, 200, 150, 0.8), 30, i / 30.0),
                    12,
                    30);
        }
        assertThat(trigs("train", "--scene", folder, "--out", folder.resolve("run"))
                        .err())
                .contains("trigs calibrate --scene");

        Invocation calibrate = trigs("calibrate", "--scene", folder);

        assertThat(calibrate.status()).as(calibrate.err()).isZero();
        assertThat(calibrate.out()).contains("4 of 4 placed");
        Matcher row = Pattern.compile("cam0 +200x150 +normal .* (\\d\\.\\d{4}) +(\\d\\.\\d{2}) +pictures")
                .matcher(calibrate.out());
        assertThat(row.find()).as(calibrate.out()).isTrue();
        // The offset is given in seconds and in frames. CalibratorTest holds it to the same tenth of a frame.
        assertThat(Double.parseDouble(row.group(1))).isCloseTo(0.1, within(0.1 / 30));
        assertThat(Double.parseDouble(row.group(2))).isCloseTo(3, within(0.1));
        assertThat(folder.resolve("sparse/0/rig.png")).isNotEmptyFile();
        Invocation inspect = trigs("inspect", "--scene", folder, "--test-cameras", "cam1");
        assertThat(inspect.status()).isZero();
        assertThat(inspect.err()).contains("made from all cameras");
    }

    @ParameterizedTest
    @CsvSource({
        "2, --threads=1, has only two videos",
        "1, --threads=1, has only one video",
        "3, --threads=1, 'cam0, cam1, cam2: is black'",
        "3, '--distance=cam0,cam9,2', has no camera 'cam9'",
        "3, '--distance=cam0,cam0,2', is not two cameras",
        "3, --scale=NaN, --scale must be",
        "3, --from=9, ends before --from"
    })
    void badInputGetsOneMessage(int videos, String flag, String message) {
        writeBlackVideos(videos);

        Invocation calibrate = trigs("calibrate", "--scene", folder, flag);

        assertThat(calibrate.status()).isEqualTo(2);
        assertThat(calibrate.err()).contains(message);
    }

    @ParameterizedTest
    @CsvSource({"sparse/0/cameras.txt", "sparse/0/images.bin", "transforms.json", "sync.json"})
    void aCalibrationFromElsewhereIsKept(String name) throws IOException {
        writeBlackVideos(3);
        Files.createDirectories(folder.resolve(name).getParent());
        Files.writeString(folder.resolve(name), "mine");

        Invocation calibrate = trigs("calibrate", "--scene", folder);

        assertThat(calibrate.status()).isEqualTo(2);
        assertThat(calibrate.err()).contains("did not write", "--out");
        assertThat(folder.resolve(name)).hasContent("mine");
    }
}

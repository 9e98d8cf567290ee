package trigs.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static trigs.cli.Invocation.trigs;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import trigs.features.LensCamera;
import trigs.image.Picture;
import trigs.io.TextFiles;
import trigs.math.Vec3;
import trigs.testing.PrintedBoard;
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

    @Test
    void aPrintedBoardIsWavedAndTheRigIsReadBackInMetres() throws IOException {
        Path pdf = folder.resolve("board.pdf");
        Invocation print = trigs("calibrate", "--print-board", pdf, "--board", "charuco:6x5:16cm");
        assertThat(print.out()).contains("--board charuco:6x5:160mm", "A0");
        PrintedBoard card = new PrintedBoard(Files.readAllBytes(pdf));
        TexturedRoom room = new TexturedRoom(1);
        List<LensCamera> truth = IntStream.range(0, 3)
                .mapToObj(i -> TexturedRoom.camera(2 * i, 320, 240, 0.9))
                .toList();
        for (int i = 0; i < 3; i++) {
            TexturedRoom.writeVideo(
                    folder.resolve("videos/cam" + i + ".mp4"), card.film(room, truth.get(i), 10, 0.14 * i), 24, 10);
        }

        Invocation calibrate = trigs("calibrate", "--scene", folder, "--board", "charuco:5x6:160mm");

        assertThat(calibrate.out()).as(calibrate.err()).contains("3 of 3 placed", "metres, from the board");
        assertThat(TextFiles.readJson(folder.resolve("sync.json")).path("cam0").asDouble())
                .isCloseTo(0.28, within(0.005));
        JsonNode read = new ObjectMapper()
                .readTree(
                        trigs("inspect", "--scene", folder, "--format", "json").out())
                .path("cameras");
        assertThat(read.get(1).path("fx").asDouble()).isCloseTo(288, within(3.0));
        assertThat(centre(read.get(0)).minus(centre(read.get(2))).length()
                        / truth.get(0)
                                .pose()
                                .centre()
                                .minus(truth.get(2).pose().centre())
                                .length())
                .isCloseTo(1, within(0.01));
    }

    private static Vec3 centre(JsonNode camera) {
        Vec3 centre = Vec3.ZERO;
        for (int axis = 0; axis < 3; axis++) {
            JsonNode row = camera.path("world_to_camera").get(axis);
            centre = centre.minus(new Vec3(
                            row.get(0).asDouble(),
                            row.get(1).asDouble(),
                            row.get(2).asDouble())
                    .times(row.get(3).asDouble()));
        }
        return centre;
    }

    @Test
    void aBoardIsNotPrintedOverAnotherFile() throws IOException {
        Path pdf = Files.writeString(folder.resolve("thesis.pdf"), "mine");

        assertThat(trigs("calibrate", "--print-board", pdf).err()).contains("would be overwritten");
        assertThat(pdf).hasContent("mine");
        assertThat(trigs("calibrate", "--print-board", folder.resolve("b.png")).err())
                .contains(".pdf");
        assertThat(trigs("calibrate").err()).contains("Missing required option: '--scene=FOLDER'");
    }

    @ParameterizedTest
    @CsvSource({
        "2, --threads=1, has only two videos",
        "1, --threads=1, has only one video",
        "3, --threads=1, 'cam0, cam1, cam2: is black'",
        "3, '--distance=cam0,cam9,2', has no camera 'cam9'",
        "3, '--distance=cam0,cam0,2', is not two cameras",
        "3, --scale=NaN, --scale must be",
        "3, --board=7x4, is not a board",
        "3, --lenses=26, is neither a file nor a number",
        "3, --lenses=4mm, as on 35 mm film",
        "3, --walk=none.mp4, is not a video",
        "3, --print-board=b.pdf, Leave --scene off",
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

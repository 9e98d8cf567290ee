package trigs.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static trigs.cli.Invocation.trigs;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import trigs.camera.Feed;
import trigs.camera.Rig;
import trigs.checkpoint.Models;
import trigs.image.Picture;
import trigs.image.PictureFiles;
import trigs.math.Vec3;
import trigs.testing.Studio;
import trigs.testing.TestCard;
import trigs.video.VideoWriter;

class InspectCommandTest {
    @TempDir
    Path folder;

    @Test
    void jsonHasTheFixedKeysAndFlagsWinOverTheFile() throws IOException {
        Studio.write("colmap-frames", folder.resolve("capture"));
        Studio.text(folder.resolve("scene.yaml"), "data: capture\nframes: 2\nfps: 24\ntest_cameras: [cam00]\n");
        Invocation run = trigs(
                "inspect",
                "--scene",
                folder.resolve("scene.yaml"),
                "--format",
                "json",
                "--frames",
                3,
                "--downscale",
                2,
                "--test-cameras",
                "cam02");
        JsonNode json = new ObjectMapper().readTree(run.out());
        assertThat(Stream.of("layout", "frames", "fps", "points")
                        .map(key -> json.get(key).asText()))
                .containsExactly("colmap", "3", "24.0", "3");
        assertThat(json.findValuesAsText("split")).containsExactly("train", "test", "train");
        JsonNode camera = json.get("cameras").get(1);
        assertThat(Stream.of("name", "width", "height", "fx", "fy", "cx", "cy")
                        .map(key -> camera.get(key).asText()))
                .containsExactly("cam02", "32", "24", "35.0", "35.0", "16.0", "12.0");
        for (int i = 0; i < 16; i++) {
            assertThat(camera.get("world_to_camera").get(i / 4).get(i % 4).asDouble())
                    .isCloseTo(Studio.worldToCamera(1)[i / 4][i % 4], within(1e-9));
        }
        assertThat(run.err()).contains(json.get("warnings").get(0).asText()).contains("held-out cam02");
    }

    @Test
    void theSheetReplacesItselfAndANamedFileButNoInputAndNoOtherFile() throws IOException {
        Path capture = Studio.write("colmap-photos", folder.resolve("capture"));
        Path photo = capture.resolve("images/cam00.png");
        byte[] before = Files.readAllBytes(photo);
        Path own = folder.resolve("notes/rig.png");
        Studio.text(own, "the user's");
        for (Path out : List.of(photo, own.getParent())) {
            Invocation refused = trigs("inspect", "--scene", capture, "--out", out);
            assertThat(refused.status()).isEqualTo(2);
            assertThat(refused.err()).contains(out.toString());
        }
        assertThat(photo).hasBinaryContent(before);
        assertThat(own).hasContent("the user's");
        for (Path out : List.of(own, own.getParent())) {
            assertThat(trigs("inspect", "--scene", capture, "--out", out).status())
                    .isZero();
        }
        assertThat(PictureFiles.header(own).width()).isEqualTo(1688);
    }

    @Test
    void threadsAreCheckedAndDoNotChangeTheReport() throws IOException {
        Studio.write("colmap-photos", folder);
        assertThat(trigs("inspect", "--scene", folder, "--threads", 0).err()).contains("--threads 0");
        List<JsonNode> cameras = new ArrayList<>();
        for (int threads : new int[] {1, 3}) {
            String json = trigs("inspect", "--scene", folder, "--format", "json", "--threads", threads)
                    .out();
            cameras.add(new ObjectMapper().readTree(json).get("cameras"));
        }
        assertThat(cameras.get(0)).hasSize(3).isEqualTo(cameras.get(1));
    }

    @Test
    void theSheetDrawsAPointWhereItsCameraSeesIt() throws IOException {
        Studio.write("colmap-photos", folder);
        PictureFiles.writePng(new Picture(64, 48), folder.resolve("images/cam00.png"));
        Invocation run = trigs("inspect", "--scene", folder, "--out", folder.resolve("look"));
        assertThat(run.out()).contains("cam10", "3 for training", "Memory", "Disk");
        Picture sheet = PictureFiles.read(folder.resolve("look/rig.png"));
        // The first view is 560x420, and lies 424 pixels down.
        Vec3 at = Studio.camera(0).resized(560, 420).project(Studio.POINTS.get(0));
        IntFunction<Integer> brightness = x -> IntStream.range(0, 3)
                .map(channel -> sheet.get(channel, x, 424 + (int) at.y()))
                .sum();
        assertThat(brightness.apply((int) at.x())).isGreaterThan(100);
        assertThat(brightness.apply((int) at.x() + 4)).isZero();
    }

    @Test
    void warnsOfPointsInAnotherWorld() throws IOException {
        Studio.text(
                Studio.write("nerfstudio", folder).resolve("cloud.ply"),
                Studio.ply().replaceAll("(?m)^\\S+( \\S+ \\S+ 255)", "1000$1"));
        assertThat(trigs("inspect", "--scene", folder).err()).contains("outside every camera's view");
    }

    @Test
    void badInputEndsWithStatusTwoAndOneMessage() throws IOException {
        assertRefused("nowhere", "inspect", "--scene", folder.resolve("nowhere"));
        assertRefused("not in a known capture layout", "inspect", "--scene", folder);
        Studio.write("easyvolcap", folder);
        assertRefused("--start-frame is '-1'", "inspect", "--scene", folder, "--start-frame=-1");
        Studio.text(folder.resolve("scene.yaml"), "train:\n  iterations: many\n");
        assertRefused("scene.yaml", "inspect", "--scene", folder.resolve("scene.yaml"));
        Studio.text(folder.resolve("images/cam02/frame_9.png"), "not a picture");
        assertRefused(
                "frame_9.png: cannot be decoded",
                "train",
                "--scene",
                folder,
                "--backend",
                "cpu",
                "--out",
                folder.resolve("run"));
    }

    @Test
    void bikeTrainsOnAStandInWithTheRealNames() throws IOException {
        Object[] command = {
            "train",
            "--scene",
            "selfcap/bike1",
            "--frames",
            1200,
            "--iterations",
            3,
            "--gaussians",
            500,
            "--backend",
            "cpu",
            "--data-root",
            folder,
            "--out",
            folder.resolve("run")
        };
        assertRefused("huggingface.co", command);
        Path bike = folder.resolve("selfcap/bike-release");
        List<String> names = List.of("0007", "0008", "0009", "0010");
        Studio.openCv(bike.resolve("optimized"), names);
        try (VideoWriter video =
                new VideoWriter(bike.resolve("videos/0007.mp4"), TestCard.WIDTH, TestCard.HEIGHT, 60)) {
            Picture card = TestCard.showing(5);
            IntStream.range(0, 8900 + 1200).forEach(frame -> video.write(card));
            video.finish();
        }
        for (String name : names.subList(1, 4)) {
            Files.copy(bike.resolve("videos/0007.mp4"), bike.resolve("videos/" + name + ".mp4"));
        }
        Invocation run = trigs(command);
        assertThat(run.status()).as(run.err()).isZero();
        Rig rig = Models.open(folder.resolve("run")).rig();
        assertThat(rig.duration()).isEqualTo(1199 / 60.0);
        assertThat(rig.heldOut()).extracting(Feed::name).containsExactly("0009");
    }

    private static void assertRefused(String words, Object... command) {
        Invocation run = trigs(command);
        assertThat(run.status()).as(run.err()).isEqualTo(2);
        assertThat(run.err()).contains(words).doesNotContain("\tat ");
    }
}

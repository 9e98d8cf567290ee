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
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import trigs.camera.Rig;
import trigs.capture.Capture;
import trigs.checkpoint.Models;
import trigs.demo.DemoCapture;
import trigs.image.PictureFiles;
import trigs.io.Npy;
import trigs.math.Vec3;
import trigs.render.CameraFileWriter;
import trigs.render.Shot;

/** A rig far from zero trains as well as one near it, and everything that is written stays in the user's frame. */
@Tag("trains")
class MapCoordinatesTest {
    private static final DemoCapture ROOM = new DemoCapture(4, 32, 24, 3);
    private static final ObjectMapper JSON = new ObjectMapper();

    @TempDir
    Path root;

    /** Trains the room, moved by {@code shift}, from a transforms.json. */
    private Path train(String name, Vec3 shift) throws IOException {
        Path capture = root.resolve(name);
        Rig rig = ROOM.rig().relativeTo(shift.times(-1));
        List<Shot> shots = new ArrayList<>();
        for (int i = 0; i < rig.feeds().size(); i++) {
            try (Capture.Frames frames = ROOM.truth(ROOM.rig().feeds().get(i))) {
                for (int frame = 0; frame < rig.frames(); frame++) {
                    shots.add(new Shot(i + "/" + frame, rig.feeds().get(i).camera(), frame / rig.fps()));
                    PictureFiles.writePng(frames.next(), capture.resolve(i + "/" + frame + ".png"));
                }
            }
        }
        Files.writeString(
                capture.resolve("transforms.json"),
                CameraFileWriter.toJson(shots).toString());
        Files.writeString(
                capture.resolve("view.json"),
                CameraFileWriter.toJson(
                                List.of(new Shot("view", rig.feeds().get(2).camera(), 0)))
                        .toString());
        Path run = root.resolve(name + "-run");
        Invocation training = new TinyScene(capture).train(run, 30, "--test-cameras", 2);
        assertThat(training.status()).as(training.err()).isZero();
        return run;
    }

    private static double psnr(Object... flags) throws IOException {
        List<Object> words =
                new ArrayList<>(List.of("eval", "--format", "json", "--lpips", "none", "--backend", "cpu"));
        words.addAll(List.of(flags));
        Invocation eval = trigs(words.toArray());
        assertThat(eval.err()).doesNotContain("not where it was");
        return JSON.readTree(eval.out()).path(0).path("psnr").asDouble();
    }

    private static void assertInUsersFrame(Vec3 shift, String flag, Path inspected) throws IOException {
        JsonNode depth = JSON.readTree(
                        trigs("inspect", flag, inspected, "--format", "json").out())
                .at("/cameras/2/world_to_camera/2/3");
        assertThat(depth.asDouble())
                .isCloseTo(
                        ROOM.rig()
                                .feeds()
                                .get(2)
                                .camera()
                                .pose()
                                .toCamera(shift.times(-1))
                                .z(),
                        within(1e-6));
    }

    @ParameterizedTest
    @CsvSource({"4500000, true", "400, false"})
    void trainsScoresRendersAndExports(double north, boolean keepsAnOrigin) throws IOException {
        Vec3 shift = new Vec3(north / 9, north, 100);
        Path run = train("far", shift);
        double psnr = psnr("--ckpt", run);
        assertThat(psnr).isCloseTo(psnr("--ckpt", train("near", Vec3.ZERO)), within(0.5));

        assertInUsersFrame(shift, "--scene", root.resolve("far"));
        assertInUsersFrame(shift, "--ckpt", run);

        Path ply = root.resolve("model.ply");
        Invocation export = trigs("export", "--ckpt", run, "--out", ply);
        assertThat(export.err().contains("to its positions")).isEqualTo(keepsAnOrigin);
        assertThat(Models.open(ply).gaussians().origin().length() > 0).isEqualTo(keepsAnOrigin);
        assertThat(psnr("--ckpt", ply, "--scene", root.resolve("far"), "--test-cameras", 2))
                .isCloseTo(psnr, within(0.01));

        trigs(
                "render",
                "--ckpt",
                ply,
                "--cameras",
                root.resolve("far/view.json"),
                "--out",
                root.resolve("listed.png"),
                "--backend",
                "cpu");
        trigs(
                "render",
                "--ckpt",
                run,
                "--camera",
                2,
                "--time",
                0,
                "--out",
                root.resolve("named.png"),
                "--backend",
                "cpu");
        assertThat(PictureFiles.read(root.resolve("listed.png")).rgb())
                .usingElementComparator((a, b) -> Math.abs((a & 0xff) - (b & 0xff)) / 2)
                .containsExactly(PictureFiles.read(root.resolve("named.png")).rgb());

        trigs("export", "--ckpt", run, "--out", root.resolve("tracks.npy"));
        assertThat(Npy.read(root.resolve("tracks.npy")).values()[1]).isCloseTo(north, within(20.0));
    }
}

package trigs.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static trigs.cli.Invocation.trigs;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import trigs.camera.Camera;
import trigs.camera.Feed;
import trigs.camera.Pose;
import trigs.camera.Rig;
import trigs.checkpoint.Checkpoint;
import trigs.checkpoint.Model;
import trigs.image.Image;
import trigs.image.PictureFiles;
import trigs.io.Npy;
import trigs.math.Vec3;
import trigs.testing.Turntable;

class TrackCommandTest {
    private static final int FRAMES = 31;
    private static final Vec3 START = new Vec3(0.3, 0, 0);
    private static final Camera ABOVE = camera(3);

    @TempDir
    Path folder;

    private Path ckpt;
    private Path points;
    private Path tracks;

    private static Camera camera(double height) {
        return new Camera(
                96, 96, 240, 240, 48, 48, Pose.lookingAt(new Vec3(0, 0, height), Vec3.ZERO, new Vec3(0, 1, 0)));
    }

    @BeforeEach
    void saveModelAndPoints() {
        ckpt = folder.resolve("model.safetensors");
        points = folder.resolve("points.npy");
        tracks = folder.resolve("tracks.npy");
        List<Feed> feeds =
                List.of(new Feed("above", ABOVE, false, FRAMES, 0), new Feed("below", camera(-3), false, FRAMES, 0));
        Rig rig = new Rig(feeds, FRAMES, 30, Vec3.ZERO);
        Checkpoint.write(ckpt, new Model("table", Turntable.gaussians(1), rig, Map.of(), null, 0, null));
        Vec3 then = Turntable.carried(START, 0.5);
        new Npy(new int[] {2, 3}, new double[] {then.x(), then.y(), then.z(), 0, 0, 2}).write(points);
    }

    private Invocation track(Path out) {
        return trigs("track", "--ckpt", ckpt, "--points", points, "--time", 0.5, "--out", out);
    }

    @Test
    void writesEachFrameAsFloatsAndNamesThePointThatIsLost() throws IOException {
        Invocation result = track(tracks);
        assertThat(result.status()).isZero();
        assertThat(result.err()).contains("1 of 2 is on no surface at 0.500 s", "row 1");
        assertThat(Files.readString(tracks, StandardCharsets.ISO_8859_1)).contains("'<f4'");
        Npy array = Npy.read(tracks);
        assertThat(array.shape()).containsExactly(FRAMES, 2, 4);
        assertThat(Arrays.copyOf(array.values(), 3)).containsExactly(new double[] {0.3, 0, 0}, within(0.01));
        assertThat(array.values()[3]).isBetween(0.5, 1.0);
        assertThat(Arrays.copyOfRange(array.values(), 4, 8)).containsExactly(Double.NaN, Double.NaN, Double.NaN, 0);
    }

    @Test
    void refusesAnotherShapeATimeOutsideTheClipAndItsOwnInput() {
        assertRefused(track(points), "an input of this command");
        assertRefused(track(folder.resolve("tracks.csv")), ".npy");
        assertRefused(
                trigs("track", "--ckpt", ckpt, "--points", points, "--time", 2, "--out", tracks), "outside the clip");
        new Npy(new int[] {3, 2}, new double[6]).write(points);
        assertRefused(track(tracks), "points.npy: has the shape [3, 2]");
        assertThat(tracks).doesNotExist();
    }

    @Test
    void aTrailLiesBehindItsPointAndIsHiddenByTheFloor() {
        track(tracks);
        Image plain = render("above");
        Image drawn = render("above", "--trails", tracks);
        assertThat(change(plain, drawn, Turntable.carried(START, 0.7))).isGreaterThan(0.2);
        assertThat(change(plain, drawn, Turntable.carried(START, 0.2)))
                .as("faded")
                .isZero();
        assertThat(change(plain, drawn, Turntable.carried(START, 0.9)))
                .as("still to come")
                .isZero();
        Image below = render("below");
        Image hidden = render("below", "--trails", tracks);
        for (int i = 0; i < below.rgb().length; i++) {
            assertThat(hidden.rgb()[i]).isCloseTo(below.rgb()[i], within(0.15f));
        }
    }

    @Test
    void trailsOfAnotherClipAreRefused() {
        new Npy(new int[] {5, 1, 4}, new double[20]).write(tracks);
        assertRefused(
                trigs(
                        "render",
                        "--ckpt",
                        ckpt,
                        "--camera",
                        "above",
                        "--trails",
                        tracks,
                        "--out",
                        folder.resolve("out")),
                "[31, points, 3 or 4]");
    }

    private Image render(String camera, Object... flags) {
        Path png = folder.resolve("picture.png");
        Object[] command = Stream.concat(
                        Stream.of(
                                "render",
                                "--ckpt",
                                ckpt,
                                "--camera",
                                camera,
                                "--time",
                                0.8,
                                "--backend",
                                "cpu",
                                "--out",
                                png),
                        Stream.of(flags))
                .toArray();
        assertThat(trigs(command).status()).isZero();
        return Image.of(PictureFiles.read(png));
    }

    /** In blue, which the first trail's orange lacks. */
    private static double change(Image plain, Image drawn, Vec3 point) {
        Vec3 pixel = ABOVE.project(point);
        return plain.get(2, (int) pixel.x(), (int) pixel.y()) - drawn.get(2, (int) pixel.x(), (int) pixel.y());
    }

    private static void assertRefused(Invocation result, String cause) {
        assertThat(result.status()).isEqualTo(Main.BAD_INPUT);
        assertThat(result.err()).contains(cause);
    }
}

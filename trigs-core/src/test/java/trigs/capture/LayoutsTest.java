package trigs.capture;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.StringJoiner;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import trigs.camera.Camera;
import trigs.camera.Feed;
import trigs.camera.Rig;
import trigs.image.PictureFiles;
import trigs.image.Resampler;
import trigs.math.Vec3;
import trigs.testing.Studio;
import trigs.testing.TestCard;
import trigs.testing.TestData;

class LayoutsTest {
    @TempDir
    Path root;

    static Stream<Object[]> layouts() {
        return Stream.of(
                new Object[] {"selfcap", "selfcap", 4, true, ""},
                new Object[] {"easyvolcap", "easyvolcap", 4, false, ""},
                new Object[] {"n3v", "n3v", 4, false, "cam00"},
                new Object[] {"llff", "llff", 1, false, "cam00"},
                new Object[] {"colmap-photos", "colmap", 1, true, ""},
                new Object[] {"colmap-frames", "colmap", 4, true, ""},
                new Object[] {"colmap-videos", "colmap", 4, true, ""},
                new Object[] {"transforms", "transforms", 4, true, ""},
                new Object[] {"nerfstudio", "transforms", 1, true, ""},
                new Object[] {"dynamic3dgs", "dynamic3dgs", 4, true, "cam00"});
    }

    @ParameterizedTest
    @MethodSource("layouts")
    void everyLayoutGivesTheSameScene(String written, String layout, int frames, boolean points, String heldOut)
            throws IOException {
        Loaded loaded = new Loaded(Studio.write(written, root));
        loaded.assertIsStudio(frames);
        assertThat(loaded.plan.layout()).isEqualTo(layout);
        assertThat(loaded.warnings).isEmpty();
        assertThat(loaded.plan.rig().heldOut().stream().map(Feed::name).collect(Collectors.joining()))
                .isEqualTo(heldOut);
        assertThat(loaded.plan.points()).hasSize(points ? 1 : 0);
        for (Capture.Points cloud : loaded.plan.points()) {
            assertThat(cloud.read().positions()).containsExactly(0.25f, 0, 0.5f, -0.5f, 0.125f, 0, 0, -0.25f, -0.5f);
            assertThat(cloud.read().colours()).startsWith(1, 0.2f, 0);
        }
    }

    @ParameterizedTest
    @MethodSource("layouts")
    void untidinessChangesNothing(String written, String layout, int frames) throws IOException {
        Path capture = Studio.write(written, root.resolve("take 2 (final)"));
        List<String> encodings = List.of("UTF-8", "UTF-16LE", "UTF-16BE");
        int texts = written.length();
        for (Path file : files(capture)) {
            String name = file.getFileName().toString();
            if (name.matches(".*\\.(yml|json|txt)")) {
                String text = Files.readString(file).replace("\n", "\r\n").replace("/", "\\\\");
                // COLMAP itself has written decimal commas.
                text = name.endsWith("txt") ? text.replaceAll("(\\d)\\.(\\d)", "$1,$2") : text;
                Files.writeString(file, "\uFEFF" + text, Charset.forName(encodings.get(texts++ % 3)));
            } else if (name.matches(".*\\.(png|mp4|ply)")) {
                Files.move(
                        file,
                        file.resolveSibling(name.substring(0, name.length() - 3)
                                + name.substring(name.length() - 3).toUpperCase(Locale.ROOT)));
            }
            Files.writeString(file.resolveSibling("._" + name), "resource fork");
            Files.writeString(file.resolveSibling(".DS_Store"), "litter");
        }
        Locale before = Locale.getDefault();
        Locale.setDefault(Locale.forLanguageTag("tr-TR"));
        try {
            Loaded loaded = new Loaded(capture);
            loaded.assertIsStudio(frames);
            loaded.readEverything();
            assertThat(loaded.plan.layout()).isEqualTo(layout);
            assertThat(loaded.warnings).isEmpty();
        } finally {
            Locale.setDefault(before);
        }
    }

    @Test
    void saysWhichCalibrationWasUsedAndLetsTheConfigChoose() throws IOException {
        Studio.colmapText(Studio.write("n3v", root).resolve("sparse/0"));
        new Loaded(root).assertWarned("Using poses_bounds.npy", "(colmap)", "calibration:");
        for (String choice : List.of("colmap", "sparse/0")) {
            Loaded chosen = new Loaded(root, "calibration=" + choice);
            chosen.assertIsStudio(Studio.FRAMES);
            assertThat(chosen.plan.layout()).isEqualTo("colmap");
            assertThat(chosen.warnings).isEmpty();
        }
        Loaded.assertRefused(
                root, List.of("calibration=transforms"), "no calibration 'transforms'", "poses_bounds.npy");
    }

    @Test
    void findsSelfCapsCalibrationInASiblingFolder() throws IOException {
        Path capture = Studio.write("selfcap", root.resolve("hair-release"));
        Files.move(
                capture.resolve("optimized"),
                Files.createDirectory(root.resolve("hair-calib")).resolve("optimized"));
        new Loaded(capture).assertIsStudio(Studio.FRAMES);
        Path link = Files.createSymbolicLink(
                Files.createDirectory(root.resolve("data")).resolve("hair-release"), capture);
        new Loaded(link).assertIsStudio(Studio.FRAMES);
        Files.move(root.resolve("hair-calib"), link.resolveSibling("hair-calib"));
        new Loaded(link).assertIsStudio(Studio.FRAMES);
    }

    @Test
    void findsPicturesListedByWhereTheCaptureOnceLay() throws IOException {
        Path file = Studio.write("transforms", root).resolve("transforms.json");
        String relative = Files.readString(file);
        for (String home : List.of("/content/take 1/", "D:\\\\takes\\\\1\\\\")) {
            Files.writeString(file, relative.replace("./images", home + "images"));
            new Loaded(root).assertIsStudio(Studio.FRAMES);
        }
    }

    @Test
    void aClipCountsFramesAndTimeFromItsStartAndSubtractsSyncOffsets() throws IOException {
        Studio.text(Studio.write("selfcap", root).resolve("optimized/sync.json"), "{\"cam00\": 0, \"cam02\": 0.01}");
        Loaded loaded = new Loaded(root, "start_frame=1", "frames=2", "downscale=2", "fps=50");
        assertThat(loaded.plan.rig().time(loaded.feed("cam02"), 1)).isCloseTo(0.02 - 0.01, within(1e-12));
        assertThat(TestCard.number(loaded.picture("cam02", 1))).isEqualTo(Studio.number(1, 2));
        Camera half = loaded.feed("cam02").camera();
        assertThat(List.of(half.fx(), half.cx(), half.cy())).containsExactly(35.0, 16.0, 12.0);
        loaded.assertWarned("sync.json", "no offset for camera cam10");
    }

    @ParameterizedTest
    @ValueSource(strings = {"n3v", "colmap-videos", "colmap-frames", "transforms", "dynamic3dgs"})
    void syncBelongsToEveryLayout(String layout) throws IOException {
        Studio.text(
                Studio.write(layout, root).resolve("sync.json"),
                "{\"cam00\": 0, \"cam02.mp4\": -0.1, \"cam10\": 0.05}");
        Loaded loaded = new Loaded(root);
        assertThat(loaded.plan.rig().feeds()).extracting(Feed::start).containsExactly(0.0, 0.1, -0.05);
        assertThat(loaded.warnings).isEmpty();
    }

    @Test
    void camerasMayDifferInSizeAndHaveOffCentrePrincipalPoints() throws IOException {
        Studio.write("nerfstudio", root);
        PictureFiles.writePng(Resampler.resize(TestCard.showing(9), 20, 30), root.resolve("images/cam02.png"));
        Studio.replace(
                root.resolve("transforms.json"),
                "cam02.png\"",
                "$0, \"w\": 40, \"h\": 60, \"cx\": 10, \"cy\": 44, \"fl_y\": 90");
        Camera camera = new Loaded(root).feed("cam02").camera();
        assertThat(camera).isEqualTo(new Camera(20, 30, 35, 45, 5, 22, camera.pose()));
    }

    @Test
    void aMovingCameraIsOnePicturePerFeedOverTheChosenBackground() throws IOException {
        for (String split : List.of("train", "test")) {
            StringJoiner frames = new StringJoiner(",", "{\"camera_angle_x\": 0.8, \"frames\": [", "]}");
            for (int i = 0; i < 3; i++) {
                frames.add("{\"file_path\": \"./" + split + "/r_" + i + "\", \"time\": " + i / 2.0 + ", "
                        + Studio.transformMatrix(i) + "}");
                Files.copy(
                        TestData.fixture("pictures/half-transparent.png"),
                        Files.createDirectories(root.resolve(split)).resolve("r_" + i + ".png"));
            }
            Studio.text(root.resolve("transforms_" + split + ".json"), frames.toString());
        }
        Loaded whole = new Loaded(root, "background=white");
        assertThat(whole.plan.rig().duration()).isEqualTo(1);
        assertThat(whole.plan.rig().heldOut())
                .extracting(Feed::name)
                .containsExactly("test/r_0", "test/r_1", "test/r_2");
        assertThat(whole.picture("train/r_1", 0).get(1, 8, 8)).isEqualTo((40 + 255) / 2);
        Rig later = new Loaded(root, "start_frame=1", "fps=10").plan.rig();
        assertThat(later.training()).extracting(Feed::name).containsExactly("train/r_1", "train/r_2");
        assertThat(later.training()).extracting(Feed::start).containsExactly(0.0, 0.1);
    }

    @Test
    void aPanopticCameraThatMovesMakesEachPictureAFeed() throws IOException {
        Studio.replace(Studio.write("dynamic3dgs", root).resolve("test_meta.json"), "70.0", "71.0");
        Loaded loaded = new Loaded(root);
        loaded.assertWarned("test_meta.json", "camera cam00 moves");
        assertThat(loaded.feed("cam00/frame_8").camera().fx()).isEqualTo(71);
        assertThat(loaded.feed("cam02/frame_10").start()).isCloseTo(2 / 30.0, within(1e-12));
    }

    @Test
    void nerfstudiosListsDecideTheSplitUnlessTheFlagDoes() throws IOException {
        Studio.replace(
                Studio.write("nerfstudio", root).resolve("transforms.json"),
                "\\{",
                "{\"train_filenames\": [\"images/cam00.png\"], \"test_filenames\": [\"images/cam10.png\"], ");
        Loaded loaded = new Loaded(root);
        assertThat(loaded.names()).containsExactly("cam00", "cam10");
        assertThat(loaded.plan.rig().heldOut()).containsExactly(loaded.feed("cam10"));
        assertThat(new Loaded(root, "test_cameras=none").plan.rig().heldOut()).isEmpty();
    }

    @Test
    void readsViewsToRenderWithoutTheirPictures() throws IOException {
        Path file = root.resolve("path.json");
        Studio.text(
                file,
                "{\"camera_angle_x\": " + Math.PI / 2
                        + ", \"frames\": [{\"file_path\": \"a\\\\take.1\", \"time\": 0.5, " + Studio.transformMatrix(1)
                        + "}]}");
        CameraFile.Shot shot = CameraFile.read(file, 100, 50).get(0);
        assertThat(shot.name()).isEqualTo("take.1");
        assertThat(shot.time()).hasValue(0.5);
        assertThat(shot.camera().fy()).isCloseTo(50, within(1e-9));
        assertThat(shot.camera().project(Vec3.ZERO).x()).isCloseTo(50, within(1e-9));
    }

    private static List<Path> files(Path folder) throws IOException {
        try (Stream<Path> all = Files.walk(folder)) {
            return all.filter(Files::isRegularFile).sorted().toList();
        }
    }
}

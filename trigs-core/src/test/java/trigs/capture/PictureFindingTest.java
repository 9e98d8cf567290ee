package trigs.capture;

import static org.assertj.core.api.Assertions.assertThat;
import static trigs.capture.Loaded.assertRefused;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import trigs.camera.Feed;
import trigs.image.Picture;
import trigs.image.PictureFiles;
import trigs.testing.Studio;
import trigs.testing.TestCard;

/** Pictures are found wherever people put them, and paired with their cameras by name. */
class PictureFindingTest {
    @TempDir
    Path root;

    /** Writes Studio's cards at a path that is formatted with the camera's name and the frame. */
    private void frames(String format) {
        for (int camera = 0; camera < 3; camera++) {
            for (int frame = 0; frame < Studio.FRAMES; frame++) {
                PictureFiles.writePng(
                        TestCard.showing(Studio.number(camera, frame)),
                        root.resolve(String.format(Locale.ROOT, format, Studio.NAMES.get(camera), frame + 8)));
            }
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "%2$d/%1$s.png",
                "frame%2$06d/images/%1$s.png",
                "images/t%2$d/%1$s.png",
                "%s/images_scaled_2/%d.png",
                "images/%s_%04d.png",
                "images/frame_%2$d-%1$s.png",
                "export/%s/color/%d.png",
                "rgb/%s.%d.png",
                "images/%s/take1/rgb/%d.png",
                "images/day1/take2/%s/%d.png"
            })
    void framesInAnyTree(String format) throws IOException {
        Studio.colmapText(root.resolve("sparse/0"));
        frames(format);
        Loaded loaded = new Loaded(root);
        loaded.assertIsStudio(Studio.FRAMES);
        assertThat(loaded.warnings).isEmpty();
        assertThat(loaded.notes).anyMatch(note -> note.contains("{camera}") && note.contains("'pictures:'"));
    }

    @Test
    void aPatternChoosesAmongTakesAndAWrongOneIsNamed() throws IOException {
        Studio.openCv(root, Studio.NAMES);
        frames("takes/b/x%sx/%d.png");
        new Loaded(root, "pictures=takes/b/x{camera}x/{frame}.png").assertIsStudio(Studio.FRAMES);
        assertRefused(root, List.of("pictures=takes/a/{camera}"), "takes/a/{camera}", "'pictures'");
    }

    @Test
    void aFrameLostFromOneInstantsFolder() throws IOException {
        Studio.openCv(root, Studio.NAMES);
        frames("%2$d/%1$s.png");
        Files.delete(root.resolve("9/cam02.png"));
        assertRefused(root, "camera cam02", root.resolve("8/cam02.png").toString());
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "thumbnail.png",
                "a_background_2.png",
                "frame_%d_mask.png",
                "frame_%d.depth.png",
                "frame_%d (1).png",
                "frame_%d.bmp",
                "frame_%d.exr"
            })
    void filesBesideTheFramesAreNotFrames(String format) throws IOException {
        Studio.write("easyvolcap", root);
        for (int i = 0; i < 3 * Studio.FRAMES; i++) {
            PictureFiles.writePng(
                    new Picture(64, 48),
                    root.resolve("images")
                            .resolve(Studio.NAMES.get(i % 3))
                            .resolve(String.format(Locale.ROOT, format, 8 + i / 3)));
        }
        Loaded loaded = new Loaded(root);
        loaded.assertIsStudio(Studio.FRAMES);
        assertThat(loaded.notes).anyMatch(note -> note.contains("not taken as frames"));
    }

    @Test
    void aPreviewBesideN3vsVideosTakesNoRow() throws IOException {
        Studio.video(Studio.write("n3v", root).resolve("all_views.mp4"), 7, Studio.FRAMES, 30);
        Loaded loaded = new Loaded(root);
        loaded.assertIsStudio(Studio.FRAMES);
        loaded.assertWarned("no row for all_views");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "image0 image2 image10",
                "int_cam00_img int_cam02_img int_cam10_img",
                "0 2 10",
                "Cam_0 Cam_2 Cam_10"
            })
    void namesPairByWhatTheyShare(String names) throws IOException {
        Studio.openCv(Studio.write("easyvolcap", root), List.of(names.split(" ")));
        Loaded loaded = new Loaded(root);
        loaded.assertIsStudio(Studio.FRAMES);
        assertThat(loaded.warnings).isEmpty();
    }

    @Test
    void namesThatCountFromOneMeetFoldersThatCountFromZero() throws IOException {
        Studio.openCv(root, List.of("image1", "image2", "image3"));
        IntStream.range(0, 3)
                .forEach(
                        i -> PictureFiles.writePng(TestCard.showing(i), root.resolve("cam0" + i + "/frame_00001.png")));
        Loaded loaded = new Loaded(root);
        assertThat(loaded.notes).anyMatch(note -> note.contains("image1 with cam00"));
        assertThat(loaded.feed("cam02")
                        .camera()
                        .pose()
                        .centre()
                        .minus(Studio.camera(2).pose().centre())
                        .length())
                .isLessThan(1e-9);
    }

    @Test
    void namesThatShareNothingAreNotPairedByOrder() throws IOException {
        Studio.openCv(Studio.write("easyvolcap", root), List.of("image1", "image2", "image3"));
        Loaded loaded = new Loaded(root);
        assertThat(loaded.plan.rig().feeds()).extracting(Feed::frames).containsOnly(0);
        loaded.assertWarned("no calibration for camera cam00, cam02, cam10");
    }

    @Test
    void theVideosThatPhotosWereTakenFromAreNoRig() throws IOException {
        Studio.write("colmap-photos", root);
        Studio.video(root.resolve("take0.mp4"), 0, 2, 30);
        Studio.video(root.resolve("take2.mp4"), 1, 2, 30);
        new Loaded(root).assertIsStudio(1);
    }

    @ParameterizedTest
    @ValueSource(strings = {"%s_%04d.png", "%2$d/%1$s.png", "%s/%d.png"})
    void aModelOfEveryFrameGivesEachCameraItsTypicalPose(String format) throws IOException {
        frames("images/" + format);
        Studio.colmapText(root.resolve("sparse"));
        List<String> lines = new ArrayList<>();
        for (String line : Files.readAllLines(root.resolve("sparse/images.txt"))) {
            for (int frame = 0; line.endsWith(".png") && frame < Studio.FRAMES; frame++) {
                String[] words = line.split(" ");
                // The first frame of one camera is misplaced.
                words[5] = frame == 0 && line.contains("cam02") ? "9" : words[5];
                words[9] = String.format(Locale.ROOT, format, words[9].replace(".png", ""), frame + 8);
                lines.add(String.join(" ", words));
            }
        }
        Files.write(root.resolve("sparse/images.txt"), lines);
        new Loaded(root).assertIsStudio(Studio.FRAMES);
    }

    @Test
    void aTransformsFileOfOneInstantCalibratesTheVideosBesideIt() throws IOException {
        Studio.write("nerfstudio", root);
        IntStream.range(0, 3)
                .forEach(i ->
                        Studio.video(root.resolve("videos/" + Studio.NAMES.get(i) + ".mp4"), i, Studio.FRAMES, 30));
        new Loaded(root).assertIsStudio(Studio.FRAMES);
        new Loaded(root, "pictures=images/{camera}").assertIsStudio(1);
    }

    @Test
    void theLargerPartOfASplitModelIsUsed() throws IOException {
        Studio.colmapText(Studio.write("colmap-videos", root).resolve("sparse/1"));
        for (String stem : List.of("cameras", "images", "points3D")) {
            Files.delete(root.resolve("sparse/0/" + stem + ".bin"));
        }
        Studio.colmapText(root.resolve("sparse/0"));
        Studio.replace(root.resolve("sparse/0/images.txt"), "(?s).*cam10.png", "");
        Loaded loaded = new Loaded(root);
        loaded.assertIsStudio(Studio.FRAMES);
        loaded.assertWarned("Using sparse/1", "not sparse/0");
        assertThat(new Loaded(root, "reader_version=1").names()).containsExactly("cam00", "cam02");
    }

    @ParameterizedTest
    @ValueSource(strings = {"61 46", "66 48", "64 48"})
    void rawVideosTakeTheModelThatWasNotUndistorted(String size) throws IOException {
        Files.move(
                Studio.write("colmap-videos", root).resolve("sparse"),
                Files.createDirectory(root.resolve("distorted")).resolve("sparse"));
        Studio.colmapText(root.resolve("sparse/0"));
        Studio.text(root.resolve("sparse/0/cameras.txt"), "7 PINHOLE " + size + " 60 60 30 23");
        Loaded loaded = new Loaded(root);
        loaded.assertIsStudio(Studio.FRAMES);
        loaded.assertWarned("Using distorted/sparse/0");
    }

    @Test
    void undistortedPhotosKeepTheirModelWithoutAWord() throws IOException {
        Studio.colmapText(Studio.write("colmap-photos", root).resolve("distorted/sparse/0"));
        Studio.text(root.resolve("distorted/sparse/0/cameras.txt"), "7 SIMPLE_RADIAL 66 50 70 33 25 0.1");
        Loaded loaded = new Loaded(root);
        loaded.assertIsStudio(1);
        assertThat(loaded.warnings).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(strings = {"images/%s.HEIC", "videos/%s.braw", "videos/%s.xyz", "images/%s/0001.dng"})
    void aFileThatCannotBeReadIsNotCalledMissing(String format) throws IOException {
        Studio.colmapText(root.resolve("sparse"));
        for (String name : Studio.NAMES) {
            Studio.text(root.resolve(String.format(Locale.ROOT, format, name)), "raw");
        }
        assertRefused(root, String.format(Locale.ROOT, format, "cam00"), "format that cannot be read", "Convert");
    }

    @ParameterizedTest
    @CsvSource({
        "colmap-videos, sparse/0/points3D.bin, ''",
        "colmap-photos, sparse/0/points3D.txt, '# Number of points: 0'",
        "selfcap, pcds/005200.ply, 'ply|format ascii 1.0|element vertex 0|property float x|end_header|'"
    })
    void anEmptyCloudIsNoCloud(String layout, String file, String text) throws IOException {
        Studio.text(Studio.write(layout, root).resolve(file), text.replace('|', '\n'));
        Files.createDirectory(root.resolve("masks"));
        Loaded loaded = new Loaded(root, "test_cameras=cam02");
        assertThat(loaded.plan.points()).isEmpty();
        assertThat(loaded.warnings).isEmpty();
    }

    @Test
    void anEmptyTestFileHoldsNothingOut() throws IOException {
        Studio.text(Studio.write("dynamic3dgs", root.resolve("a")).resolve("test_meta.json"), "");
        assertThat(new Loaded(root.resolve("a")).names()).containsExactly("cam02", "cam10");
        Path transforms = Studio.write("nerfstudio", root.resolve("b"));
        Files.move(transforms.resolve("transforms.json"), transforms.resolve("transforms_train.json"));
        Studio.text(transforms.resolve("transforms_test.json"), "{\"frames\": []}");
        new Loaded(transforms).assertIsStudio(1);
    }

    @Test
    void videosWithoutACalibrationAreListedAndPointedToCalibrate() throws IOException {
        Files.delete(Studio.write("n3v", root).resolve("poses_bounds.npy"));
        assertRefused(root, "3 cameras", "trigs calibrate --scene " + root);
        assertThat(CapturePlan.footage(root)).hasSize(3).containsEntry("cam02", List.of(root.resolve("cam02.mp4")));
    }
}

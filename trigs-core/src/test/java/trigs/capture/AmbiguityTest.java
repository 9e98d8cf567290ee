package trigs.capture;

import static org.assertj.core.api.Assertions.assertThat;
import static trigs.capture.Loaded.assertRefused;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import trigs.image.Picture;
import trigs.image.PictureFiles;
import trigs.testing.Studio;
import trigs.testing.TestData;

/** What could load wrongly is refused or warned about, by camera and file. */
class AmbiguityTest {
    @TempDir
    Path root;

    @Test
    void anUnknownLayoutPointsToACaptureOneFolderDown() throws IOException {
        Studio.write("llff", root.resolve("inner"));
        assertRefused(root, root.toString(), "not in a known capture layout", "inner");
    }

    @Test
    void morePosesThanVideos() throws IOException {
        Files.delete(Studio.write("n3v", root).resolve("cam02.mp4"));
        assertRefused(root, "poses_bounds.npy", "3 poses", "2 videos", "cam10");
    }

    @Test
    void llffRowsFollowTheNamesAsTextAndSaySo() throws IOException {
        Files.move(Studio.write("n3v", root).resolve("cam10.mp4"), root.resolve("cam9.mp4"));
        Files.move(root.resolve("cam02.mp4"), root.resolve("cam10.mp4"));
        Loaded loaded = new Loaded(root);
        loaded.assertWarned("sorted as text", "cam00, cam10, cam9");
        assertThat(loaded.feed("cam9")
                        .camera()
                        .pose()
                        .centre()
                        .minus(Studio.camera(2).pose().centre())
                        .length())
                .isLessThan(1e-9);
    }

    @ParameterizedTest
    @ValueSource(strings = {"selfcap", "colmap-videos"})
    void aVideoWithoutCalibrationAndACalibrationWithoutVideo(String layout) throws IOException {
        Files.move(Studio.write(layout, root).resolve("videos/cam02.mp4"), root.resolve("videos/spare.mp4"));
        Loaded loaded = new Loaded(root);
        loaded.assertWarned("no calibration for camera spare");
        loaded.assertWarned("missing", "cam02");
        assertThat(loaded.names()).containsExactly("cam00", "cam10");
    }

    @Test
    void videosOfUnequalLengthOrRate() throws IOException {
        Path video = Studio.write("selfcap", root).resolve("videos/cam02.mp4");
        Studio.video(video, 1, 3, 30);
        Loaded loaded = new Loaded(root);
        loaded.assertIsStudio(3);
        loaded.assertWarned("cam02.mp4", "has 3 frames", "has 4");
        assertRefused(root, List.of("frames=4"), "cam02.mp4", "has 3 frames", "--frames");
        assertRefused(root, List.of("start_frame=3"), "cam02.mp4", "--start-frame");
        Studio.video(video, 1, 4, 25);
        assertRefused(root, "cam02.mp4", "25.000", "30.000", "--fps");
        Studio.video(video, 1, 4, 30000 / 1001.0);
        assertRefused(root, List.of("frame_times=even"), "cam02.mp4", "29.970", "30.000", "--fps");
    }

    @Test
    void aVideoThatDropsAFrame() throws IOException {
        Studio.write("selfcap", root);
        for (String name : Studio.NAMES) {
            Files.copy(
                    TestData.fixture("video/" + (name.equals("cam10") ? "dropped-frame.mp4" : "h264-untagged.mp4")),
                    root.resolve("videos/" + name + ".mp4"),
                    StandardCopyOption.REPLACE_EXISTING);
        }
        // Each video holds 12 pictures, so the one with a gap lasts for 13 of the rig's frames.
        assertThat(new Loaded(root).warnings)
                .satisfiesExactly(
                        longer -> assertThat(longer).contains("has 12 frames, where camera cam10 has 13"),
                        gap -> assertThat(gap).contains("cam10", "drops frames", "frame 5"));
    }

    @ParameterizedTest
    @CsvSource({
        "easyvolcap, images, frame_8.png to frame_10.png",
        "dynamic3dgs, ims, frame_9.png: is missing",
        "transforms, images, frame_9.png: is missing"
    })
    void aFrameLostFromOneCamera(String layout, String folder, String words) throws IOException {
        Files.delete(Studio.write(layout, root).resolve(folder).resolve("cam02/frame_9.png"));
        assertRefused(root, "camera cam02", words);
        assertThat(new Loaded(root, "frames=1").names()).hasSize(3);
    }

    @ParameterizedTest
    @ValueSource(strings = {"nerfstudio", "colmap-photos"})
    void aListedPhotoThatIsMissing(String layout) throws IOException {
        Files.delete(Studio.write(layout, root).resolve("images/cam02.png"));
        Loaded loaded = new Loaded(root);
        loaded.assertWarned("1 of its 3 cameras are missing", "cam02");
        assertThat(loaded.names()).containsExactly("cam00", "cam10");
    }

    @Test
    void picturesOfTheWrongShapeOrSize() throws IOException {
        PictureFiles.writePng(
                new Picture(64, 36), Studio.write("colmap-frames", root).resolve("images/cam02/frame_10.png"));
        assertRefused(root, "frame_10.png", "64x36", "cam02", "one size");
        assertRefused(root, List.of("start_frame=2"), "frame_10.png", "cam02", "128x96", "aspect ratio");
    }

    @Test
    void shrunkenPicturesNeedTheCalibratedSizeStated() throws IOException {
        Path intri = Studio.write("easyvolcap", root).resolve("intri.yml");
        Studio.replace(intri, "(?s)(K_cam00.*?data: ).*?]", "$1[140, 0, 63.5, 0, 140, 47.5, 0, 0, 1]");
        assertRefused(root, "cam00", "H_cam00", "intri.yml");
        Files.writeString(intri, "H_cam00: 96.0\nW_cam00: 128.\nH_cam02: -1\nW_cam02: -1\n", StandardOpenOption.APPEND);
        new Loaded(root).assertIsStudio(Studio.FRAMES);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "easyvolcap | extri.yml | (?s)(T_cam02.*?data: \\[ )[^,]* | $1.Nan",
                "nerfstudio | transforms.json | (cam02.png.*?\\[\\[)[^,]* | $1NaN",
                "colmap-photos | sparse/0/images.txt | (?m)^41 \\S+ | 41 -nan"
            })
    void aNanPoseIsRefusedUnlessItsCameraIsExcluded(String layout, String file, String regex, String replacement)
            throws IOException {
        Studio.replace(Studio.write(layout, root).resolve(file), regex, replacement);
        assertRefused(root, root.resolve(file).toString(), "cam02", "NaN");
        assertThat(new Loaded(root, "exclude_cameras=cam02").names()).containsExactly("cam00", "cam10");
    }

    @Test
    void anUnsupportedLensIsRefusedByName() throws IOException {
        Studio.replace(
                Studio.write("colmap-photos", root.resolve("a")).resolve("sparse/0/cameras.txt"),
                "PINHOLE",
                "THIN_PRISM_FISHEYE");
        assertRefused(root.resolve("a"), "cameras.txt", "THIN_PRISM_FISHEYE", "not supported");
        Studio.replace(
                Studio.write("nerfstudio", root.resolve("b")).resolve("transforms.json"),
                "\\{",
                "{\"camera_model\": \"EQUIRECTANGULAR\", ");
        assertRefused(root.resolve("b"), "transforms.json", "EQUIRECTANGULAR");
    }

    @Test
    void aWrongAxisConvention() throws IOException {
        Path file = Studio.write("nerfstudio", root).resolve("transforms.json");
        String right = Files.readString(file);
        String row = "\\[([^\\[,]+), ([^,]+), ([^,]+), ([^,\\]]+)]";
        Files.writeString(file, right.replaceAll(row, "[$1, -$2, -$3, $4]").replace("--", ""));
        new Loaded(root).assertWarned("transforms.json", "axis convention");
        Files.writeString(file, right.replaceAll(row, "[$1, -$2, $3, $4]").replace("--", ""));
        assertRefused(root, "cam00", "mirrored");
    }

    @Test
    void anUnknownHeldOutCamera() throws IOException {
        assertRefused(Studio.write("llff", root), List.of("test_cameras=cam03"), "'cam03'", "cam00, cam02, cam10");
    }

    @Test
    void aPhotoListedTwice() throws IOException {
        Studio.replace(Studio.write("nerfstudio", root).resolve("transforms.json"), "cam02.png", "cam00.png");
        assertRefused(root, "transforms.json", "cam00", "twice");
    }

    @Test
    void aCameraNameThatLeadsOutOfAFolder() throws IOException {
        Path meta = Studio.write("dynamic3dgs", root).resolve("test_meta.json");
        Files.writeString(meta, Files.readString(meta).replace("\"cam00\"", "\"../cam00\""));
        assertRefused(root, "'../cam00'", "Rename");
    }

    @Test
    void framesWhoseNamesEndInTheCameraAreNumberedByWhatChanges() throws IOException {
        Studio.write("easyvolcap", root);
        for (String name : Studio.NAMES) {
            for (int frame = 0; frame < Studio.FRAMES; frame++) {
                Path file = root.resolve("images").resolve(name).resolve(Studio.frameName(frame));
                Files.move(file, file.resolveSibling(frame + "_" + name + ".png"));
            }
        }
        assertThat(new Loaded(root).warnings).isEmpty();
        Files.delete(root.resolve("images/cam02/1_cam02.png"));
        assertRefused(root, "camera cam02", "0_cam02.png to 2_cam02.png");
    }

    @Test
    void aTransformsFileWithoutASizeIsCheckedAgainstItsPictures() throws IOException {
        Path file = Studio.write("nerfstudio", root).resolve("transforms.json");
        Studio.replace(file, "\"w\": 64.0, \"h\": 48.0, ", "");
        new Loaded(root).assertIsStudio(1);
        Studio.replace(file, "\"cx\": 32, \"cy\": 24", "\"cx\": 64, \"cy\": 48");
        assertRefused(root, "cam00", "h and w in transforms.json");
    }

    @Test
    void aRigsFramesWithoutTimes() throws IOException {
        Path file = Studio.write("transforms", root).resolve("transforms.json");
        Files.writeString(file, Files.readString(file).replace("\"time\"", "\"frame\""));
        Loaded loaded = new Loaded(root);
        loaded.assertWarned("12 frames have only 3 poses", "taken as videos");
        loaded.assertIsStudio(Studio.FRAMES);
    }

    @Test
    void aColmapModelOfSeveralFramesFromEachCamera() throws IOException {
        Path file = Studio.write("colmap-frames", root).resolve("sparse/images.txt");
        Files.writeString(
                file,
                Files.readString(file).replaceAll("(?m)^(.* cam\\d+)\\.png$", "$1/frame_8.png\n\n1$1/frame_9.png"));
        new Loaded(root).assertIsStudio(Studio.FRAMES);
        new Loaded(root, "reader_version=1").assertWarned("images.txt", "cam00", "one instant");
    }

    @Test
    void masksThatNoCameraIsNamedAfter() throws IOException {
        PictureFiles.writePng(new Picture(64, 48), Studio.write("n3v", root).resolve("masks/left.png"));
        new Loaded(root).assertWarned("no masks for camera cam00, cam02, cam10");
        assertThat(new Loaded(root, "masks=off").warnings).isEmpty();
    }

    @Test
    void aClipThatFallsBetweenAMovingCamerasPictures() throws IOException {
        Path file = Studio.write("nerfstudio", root).resolve("transforms.json");
        Studio.replace(file, "cam00.png\"", "$0, \"time\": 0");
        Studio.replace(file, "cam02.png\"", "$0, \"time\": 0.1");
        Studio.replace(file, "cam10.png\"", "$0, \"time\": 1");
        assertRefused(root, List.of("start_frame=1", "frames=1"), "transforms.json", "no picture from frame 1 to 1");
    }
}

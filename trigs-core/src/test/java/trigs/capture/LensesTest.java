package trigs.capture;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import trigs.image.Picture;
import trigs.image.PictureFiles;
import trigs.testing.Studio;
import trigs.testing.TestCard;
import trigs.testing.TestData;

/** Undistortion, masks and orientation: all that stands between a file's pixels and a pinhole picture. */
class LensesTest {
    @TempDir
    Path root;

    /** The expected positions are worked out from the models' published formulas, apart from this code. */
    @ParameterizedTest
    @CsvSource({
        "SIMPLE_RADIAL 64 48 40 30 25 -0.2, 51.72, 9.48",
        "RADIAL 64 48 40 30 25 -0.2 0.1, 52.51, 8.92",
        "OPENCV 64 48 40 44 30 25 -0.2 0.1 0.03 -0.02, 50.97, 10.42",
        "FULL_OPENCV 64 48 40 44 30 25 -0.2 0.1 0.03 -0.02 0.2 0.3 -0.1 0.15, 48.60, 12.12",
        "OPENCV_FISHEYE 64 48 30 33 30 25 0.1 -0.08 0.15 0.2, 51.14, 9.90",
        "RADIAL_FISHEYE 64 48 30 30 25 0.1 -0.08, 49.82, 10.84",
        "SIMPLE_DIVISION 64 48 40 30 25 -0.2, 52.22, 9.13",
        "EUCM 64 48 40 40 30 25 0.6 1.1, 51.04, 9.97",
        "SIMPLE_FISHEYE 64 48 40 30 25, 51.00, 10.00"
    })
    void aPinholePixelIsTakenFromWhereTheLensPutIt(String camera, double u, double v) throws IOException {
        Studio.text(Studio.write("colmap-photos", root).resolve("sparse/0/cameras.txt"), "7 " + camera);
        assertTakenFrom(root, u, v);
    }

    /** Checks where in the stored picture of cam00 the undistorted pixel (54, 7) comes from. */
    static void assertTakenFrom(Path root, double u, double v) {
        Picture ramps = new Picture(64, 48);
        for (int i = 0; i < ramps.pixels(); i++) {
            ramps.rgb()[i] = (byte) (4 * (i % 64));
            ramps.rgb()[ramps.pixels() + i] = (byte) (5 * (i / 64));
        }
        PictureFiles.writePng(ramps, root.resolve("images/cam00.png"));
        Picture straight = new Loaded(root).picture("cam00", 0);
        assertThat(straight.get(0, 54, 7) / 4.0 + 0.5).isCloseTo(u, within(0.13));
        assertThat(straight.get(1, 54, 7) / 5.0 + 0.5).isCloseTo(v, within(0.11));
    }

    @ParameterizedTest
    @ValueSource(doubles = {0.3, -0.8})
    void pixelsOutsideTheSourceOrBeyondTheFoldAreLeftOut(double k) throws IOException {
        Studio.text(
                Studio.write("colmap-photos", root).resolve("sparse/0/cameras.txt"),
                "7 SIMPLE_RADIAL 64 48 40 32 24 " + k);
        Picture half = new Loaded(root, "downscale=2").picture("cam00", 0);
        assertThat(half.isValid(0)).isFalse();
        assertThat(half.isValid(12 * 32 + 16)).isTrue();
    }

    @Test
    void aMaskExcludesPixelsOrPaintsThemOrIsIgnored() throws IOException {
        Studio.write("easyvolcap", root);
        for (int frame = 0; frame < Studio.FRAMES; frame++) {
            Picture mask = new Picture(32, 24);
            // Ones, as from a boolean array, below a black band that grows with the frame.
            Arrays.fill(mask.rgb(), 32 * (frame + 1), mask.pixels(), (byte) 1);
            PictureFiles.writePng(mask, root.resolve("masks/cam02/00000" + frame + ".png"));
        }
        Loaded excluded = new Loaded(root, "start_frame=1");
        excluded.assertWarned("no masks for camera cam00, cam10");
        assertThat(excluded.picture("cam02", 1).isValid(5 * 64)).isFalse();
        assertThat(excluded.picture("cam02", 1).isValid(6 * 64)).isTrue();
        Picture painted = new Loaded(root, "masks=background", "background=0,1,0").picture("cam02", 0);
        assertThat(painted.valid()).isNull();
        assertThat(List.of(painted.get(1, 0, 1), painted.get(1, 0, 2))).containsExactly(255, 40);
        new Loaded(root, "masks=off").assertIsStudio(Studio.FRAMES);
        Files.delete(root.resolve("masks/cam02/000001.png"));
        Loaded.assertRefused(root, List.of("frames=2"), "masks", "cam02", "000000.png to 000002.png");
    }

    @Test
    void foregroundSegmentationIsNotAValidityMask() throws IOException {
        PictureFiles.writePng(
                new Picture(64, 48), Studio.write("dynamic3dgs", root).resolve("seg/cam02/0.png"));
        new Loaded(root).assertIsStudio(Studio.FRAMES);
        assertThat(new Loaded(root, "masks=background").picture("cam02", 0).rgb())
                .containsOnly(0);
    }

    @Test
    void openCvTurnsAPhotoByItsExifAndColmapDoesNot() throws IOException {
        Path lying = TestData.fixture("pictures/exif-clockwise.jpg");
        Studio.openCv(root.resolve("a"), List.of("cam00"));
        Files.copy(
                lying, Files.createDirectories(root.resolve("a/images/cam00")).resolve("0.jpg"));
        Loaded openCv = new Loaded(root.resolve("a"));
        assertThat(TestCard.number(openCv.picture("cam00", 0))).isEqualTo(5);
        assertThat(openCv.warnings).isEmpty();

        Path colmap = Studio.write("colmap-photos", root.resolve("b"));
        Files.copy(lying, colmap.resolve("images/cam00.png"), StandardCopyOption.REPLACE_EXISTING);
        new Loaded(colmap).assertWarned("cam00", "only with the rotation");
        Studio.text(colmap.resolve("sparse/0/cameras.txt"), "7 SIMPLE_PINHOLE 48 64 70 24 32");
        Loaded asStored = new Loaded(colmap, "exclude_cameras=cam02,cam10");
        assertThat(asStored.picture("cam00", 0).rgb())
                .isEqualTo(PictureFiles.read(lying).rgb());
        assertThat(asStored.warnings).isEmpty();
    }

    @Test
    void aVideoIsTurnedByItsDisplayMatrix() throws IOException {
        Files.copy(
                TestData.fixture("video/rotated.mp4"),
                Studio.write("n3v", root).resolve("cam00.mp4"),
                StandardCopyOption.REPLACE_EXISTING);
        new Loaded(root).assertIsStudio(3);
    }

    @ParameterizedTest
    @ValueSource(ints = {2, 128})
    void aDarkLabelInColmapsMaskOfARigKeepsItsPixels(int label) throws IOException {
        Picture mask = new Picture(64, 48);
        Arrays.fill(mask.rgb(), 64, mask.pixels(), (byte) label);
        PictureFiles.writePng(mask, Studio.write("colmap-frames", root).resolve("masks/cam02.png.png"));
        Picture excluded = new Loaded(root).picture("cam02", 0);
        assertThat(List.of(excluded.isValid(0), excluded.isValid(64))).containsExactly(false, true);
        assertThat(new Loaded(root, "masks=background").picture("cam02", 0).get(1, 0, 2))
                .isEqualTo(40);
    }
}

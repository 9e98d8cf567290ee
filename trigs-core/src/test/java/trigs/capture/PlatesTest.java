package trigs.capture;

import static org.assertj.core.api.Assertions.assertThat;
import static trigs.capture.Loaded.assertRefused;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import trigs.image.Picture;
import trigs.image.PictureFiles;
import trigs.testing.Studio;
import trigs.testing.TestCard;

class PlatesTest {
    @TempDir
    Path root;

    @ParameterizedTest
    @ValueSource(strings = {"selfcap", "easyvolcap", "colmap-videos"})
    void aPlateIsAPictureOrTheMiddleOfAVideoAndIsNoFootage(String layout) throws IOException {
        Studio.write(layout, root);
        PictureFiles.writePng(TestCard.showing(7), root.resolve("plates/cam02.png"));
        Studio.video(root.resolve("plates/cam10.mp4"), 3, 5, 30);

        Loaded loaded = new Loaded(root, "test_cameras=none");

        loaded.assertIsStudio(Studio.FRAMES);
        loaded.assertWarned("no clean plate for camera cam00");
        try (Capture capture = loaded.plan.openLazily()) {
            assertThat(capture.plate(loaded.feed("cam00"))).isEmpty();
            assertThat(capture.plate(loaded.feed("cam02")).map(TestCard::number))
                    .contains(7);
            assertThat(capture.plate(loaded.feed("cam10")).map(TestCard::number))
                    .contains(Studio.number(3, 2));
        }
    }

    @Test
    void aPlateIsShrunkWithItsFootageAndEntersOnlyItsOwnCamerasFingerprint() throws IOException {
        Studio.write("easyvolcap", root);
        Map<String, String> without = new Loaded(root).plan.fingerprints();
        Path file = root.resolve("plates/cam02.png");
        PictureFiles.writePng(TestCard.showing(7), file);

        Loaded loaded = new Loaded(root, "downscale=2");
        Map<String, String> with = loaded.plan.fingerprints();

        assertThat(with.get("cam02")).isNotEqualTo(without.get("cam02"));
        assertThat(with.get("cam10")).isEqualTo(without.get("cam10"));
        assertThat(loaded.plan.files()).contains(file);
        try (Capture capture = loaded.plan.openLazily()) {
            assertThat(capture.plate(loaded.feed("cam02")).map(Picture::width)).contains(32);
        }
        Files.delete(file);
        PictureFiles.writePng(TestCard.showing(8), file);
        assertThat(new Loaded(root).plan.fingerprints().get("cam02")).isNotEqualTo(with.get("cam02"));
    }

    @Test
    void aPlateOfAnotherSizeIsRefused() throws IOException {
        Studio.write("easyvolcap", root);
        PictureFiles.writePng(new Picture(48, 48), root.resolve("plates/cam02.png"));

        assertRefused(root, "cam02.png", "48x48", "64x48", "same mode");
    }
}

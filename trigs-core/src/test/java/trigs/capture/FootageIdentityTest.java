package trigs.capture;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import trigs.camera.Feed;
import trigs.image.Picture;
import trigs.image.PictureFiles;
import trigs.io.Reporter;
import trigs.math.Workers;
import trigs.testing.Studio;
import trigs.testing.TestCard;

/** Footage is known by its content. */
class FootageIdentityTest {
    @TempDir
    Path folder;

    @ParameterizedTest
    @CsvSource({
        "colmap-videos, videos/cam02.mp4, videos/cam10.mp4",
        "colmap-photos, images/cam02.png, images/cam10.png",
        "colmap-frames, images/cam02/frame_8.png, images/cam10/frame_8.png",
        "colmap-videos, masks/cam02.png, masks/cam10.png"
    })
    void theCacheSeesFilesOfEqualSizeAndTimeSwapNames(String format, String one, String other) throws IOException {
        Path root = Studio.write(format, folder.resolve("capture"));
        PictureFiles.writePng(TestCard.showing(77), root.resolve("masks/cam02.png"));
        PictureFiles.writePng(TestCard.showing(178), root.resolve("masks/cam10.png"));
        List<Path> files = List.of(root.resolve(one), root.resolve(other));
        int size = (int) Math.max(Files.size(files.get(0)), Files.size(files.get(1)));
        List<byte[]> contents = List.of(
                Arrays.copyOf(Files.readAllBytes(files.get(0)), size),
                Arrays.copyOf(Files.readAllBytes(files.get(1)), size));
        Picture[] cached = new Picture[2];
        for (int turn = 0; turn < 2; turn++) {
            for (int i = 0; i < 2; i++) {
                Files.setLastModifiedTime(Files.write(files.get(i), contents.get(i ^ turn)), FileTime.fromMillis(1000));
            }
            Loaded loaded = new Loaded(root);
            Feed feed = loaded.feed("cam02");
            try (Workers workers = new Workers(1);
                    Capture capture = loaded.plan.open(folder.resolve("cache"), workers, Reporter.SILENT)) {
                cached[turn] = capture.picture(feed, 0);
            }
            assertThat(cached[turn]).usingRecursiveComparison().isEqualTo(loaded.picture("cam02", 0));
        }
        assertThat(cached[1]).usingRecursiveComparison().isNotEqualTo(cached[0]);
    }

    @Test
    void fingerprintsSurviveAMoveAndSeeAnyCamerasReplacedVideo() throws IOException {
        Path root = Studio.write("colmap-videos", folder.resolve("capture"));
        Map<String, String> before = new Loaded(root).plan.fingerprints();
        Path moved = Files.move(root, folder.resolve("moved"));
        Files.setLastModifiedTime(moved.resolve("videos/cam00.mp4"), FileTime.fromMillis(1000));
        assertThat(new Loaded(moved).plan.fingerprints()).isEqualTo(before).containsOnlyKeys(Studio.NAMES);
        Studio.video(moved.resolve("videos/cam10.mp4"), 0, Studio.FRAMES, 30);
        Map<String, String> after = new Loaded(moved).plan.fingerprints();
        assertThat(Studio.NAMES)
                .filteredOn(name -> !after.get(name).equals(before.get(name)))
                .containsExactly("cam10");
    }

    @Test
    void theSourceFilesIncludeAnExcludedCamerasDamagedVideo() throws IOException {
        Path root = Studio.write("colmap-videos", folder);
        Studio.text(root.resolve("videos/cam10.mp4"), "damaged");
        Studio.text(root.resolve("sync.json"), "{\"cam00\": 0, \"cam02\": 0}");
        assertThat(new Loaded(root, "exclude_cameras=cam10").plan.files())
                .map(file -> root.relativize(file).toString())
                .contains("videos/cam00.mp4", "videos/cam10.mp4", "sync.json", "sparse/0/cameras.bin");
    }
}

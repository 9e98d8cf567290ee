package trigs.capture;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import trigs.camera.Feed;
import trigs.image.Picture;
import trigs.image.PictureFiles;
import trigs.io.InputException;
import trigs.math.Workers;
import trigs.testing.Studio;
import trigs.testing.TestCard;

class FrameCacheTest {
    private static final int FRAMES = 130;

    @TempDir
    Path root;

    @TempDir
    Path home;

    @BeforeEach
    void film() throws IOException {
        Studio.posesBounds(root);
        IntStream.range(0, 3).forEach(i -> Studio.video(root.resolve(Studio.NAMES.get(i) + ".mp4"), i, FRAMES, 30));
    }

    @Test
    void givesExactlyTheDecodedPicturesAndCompresses() throws IOException {
        PictureFiles.writePng(TestCard.showing(77), root.resolve("masks/cam10.png"));
        Capture capture = open(new Loaded(root, "start_frame=55", "downscale=1.3"));
        for (Feed feed : capture.rig().training()) {
            try (Capture.Frames truth = capture.truth(feed)) {
                for (int frame = 0; frame < feed.frames(); frame++) {
                    Picture expected = truth.next();
                    assertThat(capture.picture(feed, frame).rgb()).isEqualTo(expected.rgb());
                    assertThat(capture.picture(feed, frame).valid()).isEqualTo(expected.valid());
                    assertThat(expected.valid() != null).isEqualTo(feed.name().equals("cam10"));
                }
            }
        }
        assertThat(chunks().stream().mapToLong(file -> file.toFile().length()).sum())
                .isLessThan(2L * 75 * 49 * 37 * 3 / 3);
    }

    @Test
    void readsIntoASparePictureWhateverItHeld() throws IOException {
        PictureFiles.writePng(TestCard.showing(77), root.resolve("masks/cam10.png"));
        // The first chunk is too short to have a reference frame, and the second has one.
        Capture capture = open(new Loaded(root, "start_frame=55", "frames=20"));
        Picture spare = capture.picture(capture.rig().training().get(0), 0, new Picture(3, 2));
        for (int frame = 0; frame < 20; frame++) {
            for (Feed feed : capture.rig().training()) {
                Picture expected = capture.picture(feed, frame);
                Picture actual = capture.picture(feed, frame, spare);
                assertThat(actual.rgb()).isSameAs(spare.rgb()).isEqualTo(expected.rgb());
                assertThat(actual.valid()).isEqualTo(expected.valid());
                spare = actual.valid() != null ? actual : spare;
            }
        }
    }

    @Test
    void skippingLandsOnTheSameFrame() {
        Loaded loaded = new Loaded(root);
        try (Capture.Frames truth = loaded.plan.openLazily().truth(loaded.feed("cam00"))) {
            for (int frame = 3; frame < 20; frame += 4) {
                IntStream.range(0, 3).forEach(i -> truth.skip());
                assertThat(TestCard.number(truth.next())).isEqualTo(frame);
            }
        }
    }

    @Test
    void neverDecodesAHeldOutCamera() throws IOException {
        Loaded loaded = new Loaded(root);
        Files.delete(root.resolve("cam00.mp4"));
        Capture capture = open(loaded);
        assertThatThrownBy(() -> capture.picture(loaded.feed("cam00"), 0)).isInstanceOf(IllegalArgumentException.class);
    }

    @Test
    void decodesOnlyWhatIsNewOrHasChanged() throws IOException {
        assertThat(framesDecoded("frames=60")).isEqualTo(2 * 60);
        assertThat(framesDecoded()).isEqualTo(2 * 70);
        assertThat(framesDecoded("fps=24")).isZero();
        assertThat(framesDecoded("frames=60", "downscale=2")).isEqualTo(2 * 60);
        Files.setLastModifiedTime(root.resolve("cam02.mp4"), FileTime.fromMillis(1000));
        assertThat(framesDecoded()).isEqualTo(FRAMES);
    }

    @Test
    void mendsWhatWasDamagedOrDeletedAndClearsAKilledRunsDraft() throws IOException {
        Capture capture = open(new Loaded(root));
        Path draft = Files.writeString(chunks().get(0).resolveSibling(".killed.part"), "half a chunk");
        Random random = new Random(3);
        for (Path chunk : chunks()) {
            Files.write(chunk, Mutations.of(Files.readAllBytes(chunk), random));
        }
        Files.delete(chunks().get(0));
        for (Feed feed : capture.rig().training()) {
            try (Capture.Frames truth = capture.truth(feed)) {
                IntStream.range(0, FRAMES)
                        .forEach(
                                frame -> assertThat(capture.picture(feed, frame).rgb())
                                        .isEqualTo(truth.next().rgb()));
            }
        }
        assertThat(draft).doesNotExist();
    }

    @Test
    void twoRunsAtOnceDecodeEachFrameOnce() {
        CompletableFuture<Integer> other =
                CompletableFuture.supplyAsync(this::framesDecoded, task -> new Thread(task).start());
        assertThat(framesDecoded() + other.join()).isEqualTo(2 * FRAMES);
    }

    @Test
    void refusesAFolderThatCannotBeMade() throws IOException {
        home = Files.createFile(home.resolve("file"));
        assertThatThrownBy(() -> open(new Loaded(root)))
                .isInstanceOf(InputException.class)
                .hasMessageContaining("TRIGS_CACHE");
    }

    private Capture open(Loaded loaded) {
        try (Workers workers = new Workers(2)) {
            return loaded.plan.open(home, workers, loaded);
        }
    }

    private int framesDecoded(String... settings) {
        Loaded loaded = new Loaded(root, settings);
        open(loaded);
        return loaded.notes.stream()
                .filter(note -> note.matches("Decoding \\d+"))
                .mapToInt(note -> Integer.parseInt(note.substring("Decoding ".length())))
                .sum();
    }

    private List<Path> chunks() throws IOException {
        try (Stream<Path> files = Files.walk(home)) {
            return files.filter(file -> file.toString().endsWith(".frames"))
                    .sorted()
                    .toList();
        }
    }
}

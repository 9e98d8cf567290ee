package trigs.capture.cache;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import trigs.camera.Camera;
import trigs.camera.Feed;
import trigs.camera.Pose;
import trigs.capture.CachedCapture;
import trigs.capture.CaptureSettings;
import trigs.capture.calibration.Distortion;
import trigs.capture.decode.FeedDecoder;
import trigs.capture.files.FrameSource;
import trigs.image.Orientation;
import trigs.io.InputException;
import trigs.io.Reporter;
import trigs.math.Vec3;
import trigs.math.Workers;
import trigs.testing.TestData;

class EvictionTest {
    private static final long NO_LIMIT = Long.MAX_VALUE;

    @TempDir
    Path home;

    /** Every capture here is the same picture, and so takes the same room. */
    private FrameCache fill(String capture, long limit) {
        Camera camera =
                new Camera(64, 48, 50, 50, 32, 24, Pose.lookingAt(new Vec3(0, -3, 0), Vec3.ZERO, new Vec3(0, 0, 1)));
        FeedDecoder decoder = new FeedDecoder(
                new Feed("a", camera, false, 1, 0),
                FrameSource.Pictures.photo(TestData.fixture("pictures/palette.png")),
                0,
                Orientation.UPRIGHT,
                camera,
                Distortion.NONE,
                camera,
                List.of(),
                CaptureSettings.MaskUse.OFF,
                Vec3.ZERO);
        FrameCache cache = new FrameCache(home, Path.of(capture), List.of(decoder));
        try (Workers workers = new Workers(1)) {
            cache.fill(limit, workers, Reporter.SILENT);
        }
        return cache;
    }

    private List<String> cached() {
        return new CacheStore(home).list().stream().map(CachedCapture::source).toList();
    }

    private long clearAll() {
        CacheStore store = new CacheStore(home);
        return store.clear(store.list().stream().map(CachedCapture::name).collect(Collectors.toSet()));
    }

    private static Path chunkOf(FrameCache cache) {
        return CacheStore.children(cache.size().folder()).stream()
                .filter(file -> file.toString().endsWith(".frames"))
                .findFirst()
                .orElseThrow();
    }

    private static void age(Path file, long minutes) throws IOException {
        Files.setLastModifiedTime(file, FileTime.from(Instant.now().minus(Duration.ofMinutes(minutes))));
    }

    private Path used(String capture, long minutesAgo) throws IOException {
        FrameCache cache = fill(capture, NO_LIMIT);
        cache.close();
        age(chunkOf(cache), minutesAgo);
        return chunkOf(cache);
    }

    @Test
    void theLeastRecentlyUsedGoesFirstAndUseCountsAsMuchAsWriting() throws IOException {
        long each = Files.size(used("oldest", 30));
        Path older = used("older", 20);
        used("old", 10);
        fill("oldest", NO_LIMIT).close();
        fill("new", 3 * each).close();
        assertThat(cached()).containsExactlyInAnyOrder("new", "oldest", "old");
        assertThat(older.getParent()).doesNotExist();
    }

    @Test
    void whatARunningJobNeedsOutlastsAnyLimitAndAClearing() throws IOException {
        try (FrameCache running = fill("running", NO_LIMIT)) {
            age(chunkOf(running), 100);
            used("finished", 1);
            fill("new", 1).close();
            assertThat(cached()).containsExactly("new", "running");
            assertThat(clearAll()).isEqualTo(Files.size(chunkOf(running)));
            assertThat(cached()).containsExactly("running");
        }
        clearAll();
        assertThat(cached()).isEmpty();
    }

    @Test
    void aJobInAnotherProcessHoldsItsFramesUntilItIsKilled() throws Exception {
        Path chunk = used("theirs", 100);
        Process job = new ProcessBuilder(
                        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                        "-cp",
                        System.getProperty("java.class.path"),
                        Job.class.getName(),
                        home.toString(),
                        CacheStore.key(chunk))
                .start();
        try {
            assertThat(job.inputReader().readLine()).isEqualTo("leased");
            assertThat(clearAll()).isZero();
        } finally {
            job.destroyForcibly().waitFor();
        }
        assertThat(clearAll()).isPositive();
        assertThat(home.resolve(CacheLease.FOLDER)).isEmptyDirectory();
    }

    @Test
    void aJobOnAnotherHostHoldsItsFramesWhileItRenewsItsLease() throws IOException {
        Path chunk = used("theirs", 100);
        Path lease =
                Files.write(home.resolve(CacheLease.FOLDER).resolve("x"), List.of("host far", CacheStore.key(chunk)));
        assertThat(clearAll()).isZero();
        age(lease, 20);
        assertThat(clearAll()).isPositive();
    }

    @Test
    void onlyTheCachesOwnFilesInTheNamedFoldersAreRemoved() throws IOException {
        Path kept = used("kept", 5);
        Path chunk = used("cleared", 1);
        Path notes = Files.writeString(chunk.resolveSibling("my.frames"), "mine");
        new CacheStore(home).clear(Set.of(chunk.getParent().getFileName().toString()));
        assertThat(List.of(kept, notes, chunk)).map(Files::exists).containsExactly(true, true, false);
    }

    @Test
    void refusesADiskThatIsTooSmall() {
        assertThatThrownBy(() -> new FrameCache(home, Path.of("a"), List.of()).requireSpace(Long.MAX_VALUE / 2))
                .isInstanceOf(InputException.class)
                .hasMessageContainingAll("free", "TRIGS_CACHE");
    }

    @ParameterizedTest
    @CsvSource({
        "'', 100000000000",
        "200GB, 200000000000",
        "1.5 t, 1500000000000",
        "2GiB, 2147483648",
        "None, 9223372036854775807"
    })
    void readsTheLimitAsPeopleWriteIt(String text, long bytes) {
        assertThat(CacheLimit.of(Map.of(CacheLimit.VARIABLE, text))).isEqualTo(bytes);
    }

    @Test
    void refusesALimitWithoutAUnit() {
        assertThatThrownBy(() -> CacheLimit.of(Map.of(CacheLimit.VARIABLE, "200")))
                .isInstanceOf(InputException.class)
                .hasMessageContaining("200GB");
    }

    static final class Job {
        private Job() {}

        public static void main(String[] args) throws IOException {
            try (CacheLease lease = new CacheLease(Path.of(args[0]), List.of(args[1]))) {
                System.out.println("leased");
                System.in.read();
            }
        }
    }
}

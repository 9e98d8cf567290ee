package trigs.capture;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static trigs.capture.Loaded.assertRefused;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import trigs.camera.Feed;
import trigs.config.SceneConfig;
import trigs.io.Reporter;
import trigs.testing.Studio;
import trigs.testing.TestCard;
import trigs.testing.TestData;

/** Each picture has its own time, whatever its camera's clock. */
class ClocksTest {
    @TempDir
    Path root;

    private Loaded filmed(int[] frames, double[] rates, String... settings) throws IOException {
        Studio.colmapText(root.resolve("sparse/0"));
        IntStream.range(0, 3)
                .forEach(i -> Studio.video(root.resolve(Studio.NAMES.get(i) + ".mp4"), 0, frames[i], rates[i]));
        return new Loaded(root, settings);
    }

    @Test
    void nearlyEqualRatesDriftApartAndALateClipFindsTheSameInstant() throws IOException {
        Loaded loaded = filmed(new int[] {90, 90, 90}, new double[] {30, 29.7, 30});
        assertThat(List.of(loaded.plan.rig().frames(), loaded.plan.rig().fps())).containsExactly(90, 30.0);
        assertThat(loaded.plan.openLazily().time(loaded.feed("cam02"), 89)).isCloseTo(89 / 29.7, within(1e-6));
        assertThat(loaded.plan.openLazily().frameAt(loaded.feed("cam02"), 80 / 30.0))
                .isEqualTo(79);
        Loaded late = new Loaded(root, "start_frame=80", "frames=5");
        assertThat(TestCard.number(late.picture("cam02", 0))).isEqualTo(79);
        assertThat(late.feed("cam02").start()).isCloseTo(79 / 29.7 - 80 / 30.0, within(1e-6));
    }

    @Test
    void aRunsOwnRecordOfTheRateKeepsTheStampsAndAGivenRateDoesNot() throws IOException {
        Loaded loaded = filmed(new int[] {12, 12, 12}, new double[] {30, 29.7, 30});
        String recorded =
                SceneConfig.load(root.toString(), null).resolved(loaded.plan).toYaml();
        Capture again = SceneConfig.fromYaml(recorded, root).openForScoring(Reporter.SILENT);
        assertThat(again.time(loaded.feed("cam02"), 10)).isCloseTo(10 / 29.7, within(1e-6));
        assertThat(new Loaded(root, "fps=30").plan.openLazily().time(loaded.feed("cam02"), 10))
                .isEqualTo(10 / 30.0);
    }

    @Test
    void framesAfterADroppedOneKeepTheirTimes() throws IOException {
        Studio.colmapText(root.resolve("sparse/0"));
        for (String name : Studio.NAMES) {
            Files.copy(
                    TestData.fixture("video/" + (name.equals("cam10") ? "dropped-frame.mp4" : "h264-untagged.mp4")),
                    root.resolve(name + ".mp4"));
        }
        Loaded loaded = new Loaded(root);
        Capture capture = loaded.plan.openLazily();
        assertThat(capture.time(loaded.feed("cam10"), 4))
                .isCloseTo(capture.time(loaded.feed("cam00"), 4), within(1e-9));
        assertThat(capture.time(loaded.feed("cam10"), 5))
                .isCloseTo(capture.time(loaded.feed("cam00"), 6), within(1e-9));
    }

    @Test
    void camerasOfOtherRatesCoverTheSameTime() throws IOException {
        Loaded loaded = filmed(new int[] {12, 24, 12}, new double[] {30, 60, 30}, "start_frame=2", "frames=6");
        assertThat(loaded.plan.rig().feeds()).extracting(Feed::frames).containsExactly(6, 12, 6);
        assertThat(TestCard.number(loaded.picture("cam02", 0))).isEqualTo(4);
        assertThat(loaded.plan.openLazily().time(loaded.feed("cam02"), 3)).isCloseTo(0.05, within(1e-9));
    }

    @Test
    void camerasStartedByHandAreCutToTheTimeThatTheyShare() throws IOException {
        Studio.text(root.resolve("sync.json"), "{\"cam00\": 0, \"cam02\": 2.02, \"cam10\": 0.5}");
        Loaded loaded = filmed(new int[] {30, 30, 30}, new double[] {10, 10, 10});
        assertThat(loaded.plan.rig().frames()).isEqualTo(10);
        assertThat(Studio.NAMES)
                .map(name -> TestCard.number(loaded.picture(name, 0)))
                .containsExactly(0, 20, 5);
        assertThat(loaded.feed("cam02").start()).isCloseTo(-0.02, within(1e-9));
        assertThat(loaded.plan.skippedSeconds(loaded.feed("cam02"))).isCloseTo(2, within(1e-9));
        assertThat(loaded.warnings).isEmpty();
        Studio.text(root.resolve("sync.json"), "{\"cam00\": 0, \"cam02\": 20, \"cam10\": 5}");
        assertRefused(root, "cam02", "sync.json", "seconds");
        assertThat(new Loaded(root, "sync=none").plan.rig().frames()).isEqualTo(30);
    }
}

package trigs.train;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiPredicate;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import trigs.backend.Backend;
import trigs.camera.Feed;
import trigs.capture.Capture;
import trigs.config.SceneConfig;
import trigs.cpu.CpuBackend;
import trigs.demo.DemoCapture;
import trigs.eval.Evaluation;
import trigs.eval.Metric;
import trigs.image.Picture;
import trigs.io.Reporter;
import trigs.testing.Studio;
import trigs.video.StampedVideos;

/** Trains on videos of one scene that were filmed on different clocks, and scores what moves in a held-out view. */
@Tag("trains")
class UnevenClocksTest {
    private static final int INSTANTS = 24;
    private static final DemoCapture SCENE = new DemoCapture(7, 64, 48, INSTANTS);
    private static final List<List<Picture>> PICTURES = new ArrayList<>();

    /** In dB. Seeds and vector widths move the difference by about 1, and ignoring the time stamps costs over 5. */
    private static final double MARGIN = 2.5;

    @TempDir
    static Path folder;

    private static double onEvenClocks;

    @BeforeAll
    static void trainOnEvenClocks() throws IOException {
        for (Feed feed : SCENE.rig().feeds()) {
            try (Capture.Frames frames = SCENE.truth(feed)) {
                PICTURES.add(IntStream.range(0, INSTANTS)
                        .mapToObj(i -> frames.next())
                        .toList());
            }
        }
        onEvenClocks = movingPsnr("even", (camera, instant) -> instant % 2 == 0);
    }

    @Test
    void camerasOfTwiceTheRateDoNoHarm() throws IOException {
        assertThat(movingPsnr("mixed", (camera, instant) -> instant % 2 == 0 || camera % 2 == 0 && camera > 0))
                .isGreaterThan(onEvenClocks - MARGIN);
    }

    @Test
    void droppedFramesDoNoHarm() throws IOException {
        assertThat(movingPsnr(
                        "dropped",
                        (camera, instant) ->
                                instant % 2 == 0 && !(camera % 2 == 0 && camera > 0 && instant >= 2 && instant <= 6)))
                .isGreaterThan(onEvenClocks - MARGIN);
    }

    /** @param filmed whether a camera has a frame of an instant. Camera 3 is held out. */
    private static double movingPsnr(String name, BiPredicate<Integer, Integer> filmed) throws IOException {
        Path root = folder.resolve(name);
        List<Feed> feeds = SCENE.rig().feeds();
        Studio.colmapText(root.resolve("sparse"), feeds);
        for (int i = 0; i < feeds.size(); i++) {
            int camera = i;
            StampedVideos.write(
                    root.resolve(feeds.get(i).name() + ".mp4"),
                    SCENE.rig().fps(),
                    IntStream.range(0, INSTANTS).filter(instant -> filmed.test(camera, instant)),
                    PICTURES.get(i)::get);
        }
        SceneConfig scene = SceneConfig.load(root.toString(), null).with("test_cameras", "3");
        try (Backend backend = new CpuBackend(2);
                Capture capture = scene.open(backend.workers(), Reporter.SILENT)) {
            assertThat(capture.rig().frames()).isEqualTo(INSTANTS / 2);
            TrainSettings settings = TrainSettings.DEFAULTS
                    .with("gaussians", "2000")
                    .with("iterations", "400")
                    .resolved(capture.rig(), backend, Reporter.SILENT);
            try (Trainer trainer = Trainer.start(capture, settings, backend, Reporter.SILENT)) {
                while (!trainer.finished()) {
                    trainer.advance();
                }
                return Evaluation.heldOut(capture, trainer.renderer(), 1, backend.workers(), Reporter.SILENT)
                        .mean(Metric.PSNR_MOVING);
            }
        }
    }
}

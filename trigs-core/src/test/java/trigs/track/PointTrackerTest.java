package trigs.track;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import trigs.camera.Rig;
import trigs.checkpoint.Checkpoint;
import trigs.checkpoint.Model;
import trigs.checkpoint.Take;
import trigs.checkpoint.TrainedScene;
import trigs.io.Reporter;
import trigs.math.Mat3;
import trigs.math.Vec3;
import trigs.math.Workers;
import trigs.model.Gaussians;
import trigs.model.Group;
import trigs.render.TimeRange;
import trigs.testing.Carousel;
import trigs.testing.Turntable;

class PointTrackerTest {
    private static final double[] TIMES = new TimeRange(0, 121, 60).times();
    private static final Vec3 RIM = new Vec3(Turntable.RADIUS, 0, 0);

    private static PointTracks follow(double discSeconds, double start, int threads, Vec3... points) {
        Model model = new Model("", Turntable.gaussians(discSeconds), null, Map.of(), null, 0, null);
        try (Workers workers = new Workers(threads)) {
            return new PointTracker(TrainedScene.of(model), workers)
                    .follow(List.of(points), start, TIMES, Reporter.SILENT);
        }
    }

    /** The rim goes 2 units through 20 generations. A plain mean would end 0.15 ahead, from the Gaussians that stray. */
    @Test
    void followsBothWaysFromBetweenTwoFramesAcrossGenerations() {
        Vec3[] starts = {RIM, new Vec3(0.1, -0.2, 0.01)};
        PointTracks tracks = follow(2, 0.71, 2, Turntable.carried(starts[0], 0.71), Turntable.carried(starts[1], 0.71));
        for (int frame = 0; frame < TIMES.length; frame++) {
            for (int point = 0; point < starts.length; point++) {
                Vec3 truth = Turntable.carried(starts[point], TIMES[frame]);
                assertThat(tracks.position(frame, point).minus(truth).length()).isLessThan(0.02);
                assertThat(tracks.confidence(frame, point)).isBetween(0.5, 1.0);
            }
        }
    }

    @Test
    void aShadowDoesNotTakeTheFloorAlong() {
        Vec3 floor = new Vec3(0.125, 0.25, Turntable.FLOOR);
        PointTracks tracks = follow(2, 0.5, 2, floor);
        assertThat(IntStream.range(0, TIMES.length).mapToObj(frame -> tracks.position(frame, 0)))
                .containsOnly(floor);
    }

    @Test
    void aPointIsLostWhenItsSurfaceGoes() {
        PointTracks tracks = follow(1, 0, 2, RIM);
        assertThat(tracks.position(0, 0)).isEqualTo(RIM);
        assertThat(tracks.isLost(60, 0)).isFalse();
        assertThat(IntStream.range(75, TIMES.length))
                .allMatch(frame -> tracks.isLost(frame, 0) && tracks.confidence(frame, 0) == 0);
        assertThat(IntStream.range(0, TIMES.length).mapToObj(frame -> -tracks.confidence(frame, 0)))
                .isSorted();
    }

    @Test
    void aPointInTheAirOrUnknownIsLostThroughout() {
        PointTracks tracks = follow(2, 1, 2, new Vec3(0, 0, 0.4), new Vec3(Double.NaN, 0, 0), new Vec3(1e300, 0, 0));
        assertThat(IntStream.range(0, 3).mapToLong(tracks::lostFrames)).containsOnly((long) TIMES.length);
    }

    @Test
    void crossesTheSegmentsOfATake(@TempDir Path folder) throws IOException {
        Rig rig = new Rig(Carousel.rig(3, 90, Mat3.IDENTITY).feeds(), TIMES.length, 60, Vec3.ZERO);
        Take take = new Take(folder, rig, 0, 40, Take.cut(rig, 40), Map.of(), "");
        take.write();
        Files.writeString(folder.resolve("config.yaml"), "data: somewhere\n");
        savePart(folder.resolve(Take.SHARED), rig, 0, 1);
        take.segments().forEach(span -> savePart(folder.resolve(span.name()), rig, span.first(), span.frames()));

        try (Workers workers = new Workers(1)) {
            PointTracks tracks = new PointTracker(TrainedScene.open(folder), workers)
                    .follow(List.of(Turntable.carried(RIM, 1)), 1, TIMES, Reporter.SILENT);
            assertThat(take.segments()).hasSizeGreaterThan(2);
            assertThat(tracks.position(0, 0).minus(RIM).length()).isLessThan(0.02);
            assertThat(tracks.position(120, 0).minus(Turntable.carried(RIM, 2)).length())
                    .isLessThan(0.02);
        }
    }

    /** A part has only the Gaussians of its own frames, and counts its time from the first of those. */
    private static void savePart(Path folder, Rig rig, int first, int frames) {
        Gaussians gaussians = Turntable.gaussians(2);
        for (int row = 0; row < gaussians.count(); row++) {
            double time = gaussians.get(row, Group.TIME, 0) - first / 60.0;
            gaussians.set(row, Group.TIME, 0, time);
            if (!gaussians.isStill(row) && (time < -0.1 || time > frames / 60.0 + 0.1)) {
                gaussians.set(row, Group.OPACITY, 0, -20);
            }
        }
        Rig own = new Rig(rig.feeds(), frames, 60, Vec3.ZERO);
        String yaml = "data: somewhere\nstart_frame: " + first + "\n";
        Checkpoint.write(
                folder.resolve("checkpoints/step-000001.safetensors"),
                new Model("", gaussians, own, Map.of("iterations", "1"), yaml, 1, null));
    }

    @Test
    void theCountOfThreadsChangesNothing() {
        assertThat(follow(2, 0, 1, RIM).position(120, 0))
                .isEqualTo(follow(2, 0, 3, RIM).position(120, 0));
    }
}

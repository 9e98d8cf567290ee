package trigs.track;

import java.util.List;
import java.util.function.DoubleFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import trigs.api.Internal;
import trigs.checkpoint.TrainedScene;
import trigs.io.Reporter;
import trigs.math.Vec3;
import trigs.math.Workers;
import trigs.model.Gaussians;

/**
 * Carries points through a scene in short hops. In each hop a point goes with the Gaussians that are round it then, so it
 * passes from one generation of them to the next, and from segment to segment.
 */
@Internal
public final class PointTracker {
    /** A hop is a whole number of frames, and about this long: well within the life of the briefest seeds. */
    private static final double HOP_SECONDS = 0.05;

    private final TrainedScene scene;
    private final Workers workers;
    private @Nullable Segment latest;

    /** {@code moving} lists the rows of the sound Gaussians that are not still. */
    private record Segment(int index, Gaussians gaussians, int[] moving, Cloud still) {}

    public PointTracker(TrainedScene scene, Workers workers) {
        this.scene = scene;
        this.workers = workers;
    }

    /**
     * Follows points, counted from the scene's origin, from where they are at {@code start}.
     *
     * @param times the times that are wanted, in rising order and about a frame apart
     */
    public PointTracks follow(List<Vec3> points, double start, double[] times, Reporter reporter) {
        PointTracks tracks = new PointTracks(times, points.size());
        int[] later = IntStream.range(0, times.length)
                .filter(frame -> times[frame] >= start)
                .toArray();
        int earlierCount = times.length - later.length;
        int[] earlier =
                IntStream.range(0, earlierCount).map(i -> earlierCount - 1 - i).toArray();
        try (Reporter.Progress progress = reporter.begin("Following", times.length)) {
            sweep(points, start, later, tracks, progress, 0);
            sweep(points, start, earlier, tracks, progress, later.length);
        }
        return tracks;
    }

    /** {@code frames} lead away from {@code start}. */
    private void sweep(
            List<Vec3> points, double start, int[] frames, PointTracks tracks, Reporter.Progress progress, int done) {
        List<Follower> followers = points.stream().map(Follower::new).toList();
        double time = start;
        int previousSegment = scene.segmentAt(start);
        for (int next = 0; next < frames.length && !followers.stream().allMatch(Follower::isLost); ) {
            int first = next++;
            double from = time;
            while (next < frames.length && Math.abs(tracks.time(frames[next]) - from) <= 1.01 * HOP_SECONDS) {
                next++;
            }
            int end = next;
            double to = tracks.time(frames[end - 1]);
            Segment segment = segment(scene.segmentAt(from));
            if (segment.index() != previousSegment) {
                followers.forEach(follower -> follower.enterSegment(segment.still()));
            }
            int[] candidates = followers.stream().anyMatch(Follower::needsMotion) ? segment.moving() : new int[0];
            Cloud moving = new Cloud(segment.gaussians(), candidates, from, workers);
            workers.forEach(followers.size(), (point, worker) -> {
                Follower follower = followers.get(point);
                DoubleFunction<Vec3> path = follower.hop(moving, segment.still(), from, to);
                for (int i = first; i < end && !follower.isLost(); i++) {
                    tracks.set(frames[i], point, path.apply(tracks.time(frames[i])), follower.confidence());
                }
            });
            time = to;
            previousSegment = segment.index();
            progress.advanceTo(done + end, "");
        }
    }

    /** Only the last segment that was asked for is kept. */
    private Segment segment(int index) {
        if (latest == null || latest.index() != index) {
            Gaussians gaussians = scene.inTakesTime(index);
            int[] sound = IntStream.range(0, gaussians.count())
                    .filter(gaussians::isSound)
                    .toArray();
            latest = new Segment(
                    index,
                    gaussians,
                    IntStream.of(sound).filter(row -> !gaussians.isStill(row)).toArray(),
                    new Cloud(
                            gaussians,
                            IntStream.of(sound).filter(gaussians::isStill).toArray(),
                            scene.offset(index),
                            workers));
        }
        return latest;
    }
}

package trigs.eval;

import java.util.ArrayList;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import trigs.io.Reporter;
import trigs.math.Median;
import trigs.math.Vec3;
import trigs.track.PointTracker;
import trigs.track.PointTracks;

/** True points that are followed as {@code trigs track} would, from starts that are spread through the clip. */
final class LongTracks {
    static final double LONGEST_SECONDS = 5;

    private static final double SECONDS_BETWEEN_STARTS = 2.5;

    private record Run(int firstFrame, PointTracks tracks) {}

    private final double fps;
    private final IntFunction<List<Vec3>> truth;
    private final List<Run> runs = new ArrayList<>();

    /** {@code truth} gives the points at each of the model's {@code frames}, with NaN where one is not known. */
    LongTracks(PointTracker tracker, double fps, int frames, IntFunction<List<Vec3>> truth) {
        this.fps = fps;
        this.truth = truth;
        for (int first = 0; first + framesIn(1) < frames; first += framesIn(SECONDS_BETWEEN_STARTS)) {
            double[] times = IntStream.range(first, Math.min(frames, first + framesIn(LONGEST_SECONDS) + 1))
                    .mapToDouble(frame -> frame / fps)
                    .toArray();
            runs.add(new Run(first, tracker.follow(truth.apply(first), times[0], times, Reporter.SILENT)));
        }
    }

    /** A lost point is infinitely wrong. NaN if no point is known at both ends of so long a time. */
    double medianError(double seconds) {
        int frames = framesIn(seconds);
        return Median.of(runs.stream()
                .filter(run -> frames < run.tracks().frames())
                .flatMapToDouble(run -> errors(run, frames)));
    }

    private DoubleStream errors(Run run, int frames) {
        List<Vec3> starts = truth.apply(run.firstFrame());
        List<Vec3> ends = truth.apply(run.firstFrame() + frames);
        return IntStream.range(0, starts.size())
                .filter(point ->
                        Double.isFinite(ends.get(point).minus(starts.get(point)).length()))
                .mapToDouble(point -> run.tracks().isLost(frames, point)
                        ? Double.POSITIVE_INFINITY
                        : run.tracks()
                                .position(frames, point)
                                .minus(ends.get(point))
                                .length());
    }

    private int framesIn(double seconds) {
        return (int) Math.max(1, Math.round(seconds * fps));
    }
}

package trigs.cli;

import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.function.IntPredicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;
import trigs.io.Heap;
import trigs.io.InputException;
import trigs.io.OutputGuard;
import trigs.io.Reporter;
import trigs.math.Vec3;
import trigs.math.Workers;
import trigs.render.Showing;
import trigs.render.TimeRange;
import trigs.track.PointTracker;
import trigs.track.PointTracks;

/** {@code trigs track}. */
@Command(
        name = "track",
        sortOptions = false,
        description = "Follows points through the whole clip.",
        footer = {
            "%nExample:",
            "  trigs track --ckpt runs/first --points ball.npy --time 1.5 --out tracks.npy",
            "  trigs render --ckpt runs/first --path orbit --trails tracks.npy --out trails.mp4"
        })
final class TrackCommand implements Runnable {
    private static final int MOST_LISTED = 10;

    @Spec
    private CommandSpec spec;

    @Mixin
    private ShowOptions show;

    @Option(
            names = "--points",
            required = true,
            paramLabel = "FILE.npy",
            description = "The points as [points, 3], in the capture's world.")
    private Path pointsFile;

    @Option(names = "--time", paramLabel = "SECONDS", description = "When the points are there. Default: 0.")
    private @Nullable Double time;

    @Option(
            names = "--out",
            required = true,
            paramLabel = "FILE.npy",
            description = "Gets [frames, points, 4]: x, y, z and a confidence from 0 to 1. A lost point is NaN.")
    private Path out;

    @Mixin
    private BackendOptions backendOptions;

    @Override
    public void run() {
        if (!ShowOptions.extension(out).equals("npy")) {
            throw new InputException(out, "tracks are a NumPy array. Give a file's name that ends in .npy.");
        }
        Reporter reporter = new TerminalReporter(spec);
        Showing showing = show.open(time);
        TimeRange clip = showing.staging().clip();
        Vec3 origin = showing.model().gaussians().origin();
        List<Vec3> points = PointTracks.readPoints(pointsFile, origin);
        Heap.require(pointsFile, (long) points.size() * clip.frames() * PointTracks.BYTES);
        showing.requireBetween(clip.start(), clip.end());
        show.guard(showing).reading(List.of(pointsFile)).checkNamed(out);
        double start = time == null ? clip.start() : time;
        PointTracks tracks;
        try (Workers workers = new Workers(backendOptions.threads())) {
            reporter.note("Points are followed on the cpu, with any back end.");
            tracks = new PointTracker(showing.scene(), workers).follow(points, start, clip.times(), reporter);
        }
        tracks.write(out, origin);
        OutputGuard.mark(out);
        warnOf(
                tracks,
                point -> tracks.lostFrames(point) == tracks.frames(),
                String.format(Locale.ROOT, "on no surface at %.3f s, and NaN throughout", start),
                reporter);
        warnOf(
                tracks,
                point -> tracks.lostFrames(point) % tracks.frames() != 0,
                "lost on the way, and NaN from there on",
                reporter);
        spec.commandLine()
                .getOut()
                .println("Wrote " + points.size() + (points.size() == 1 ? " point" : " points") + " at " + clip.frames()
                        + (clip.frames() == 1 ? " frame to " : " frames to ") + out);
    }

    private void warnOf(PointTracks tracks, IntPredicate isAffected, String fate, Reporter reporter) {
        int[] rows = IntStream.range(0, tracks.points()).filter(isAffected).toArray();
        if (rows.length > 0) {
            String listed = IntStream.of(rows)
                    .limit(MOST_LISTED)
                    .mapToObj(String::valueOf)
                    .collect(Collectors.joining(", ", "", rows.length > MOST_LISTED ? " and more" : ""));
            reporter.warn(pointsFile + ": " + rows.length + " of " + tracks.points()
                    + (rows.length == 1 ? " is " : " are ") + fate + (rows.length == 1 ? ": row " : ": rows ") + listed
                    + ".");
        }
    }
}

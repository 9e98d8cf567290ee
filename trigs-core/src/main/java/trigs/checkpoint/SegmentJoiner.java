package trigs.checkpoint;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import trigs.camera.Rig;
import trigs.checkpoint.TrainedScene.Fade;
import trigs.io.InputException;
import trigs.model.Gaussians;
import trigs.motion.Trajectory;

/**
 * Joins a take's segments into one model. The take fades between pictures, which one model cannot, so each Gaussian's
 * opacity is multiplied by its segment's share of the picture. See {@link FadeWindow}.
 */
final class SegmentJoiner {
    private final TakeModels parts;
    private final Gaussians shared;
    private final List<Fade> fades;
    private final Map<List<Integer>, FadeWindow> windows = new HashMap<>();
    private final List<float[]> rows = new ArrayList<>();

    private SegmentJoiner(TakeModels parts) {
        this.parts = parts;
        shared = parts.overview().gaussians();
        fades = parts.fades();
    }

    static Gaussians join(TakeModels parts) {
        return new SegmentJoiner(parts).join();
    }

    private Gaussians join() {
        List<BitSet> sharedBySegment = new ArrayList<>();
        for (int segment = 0; segment < parts.segmentCount(); segment++) {
            Gaussians gaussians = parts.inTakesTime(segment);
            int[] sources = parts.sharedRowsOf(gaussians);
            BitSet unchanged = new BitSet();
            Arrays.stream(sources).forEach(unchanged::set);
            sharedBySegment.add(unchanged);
            for (int row = sources.length; row < gaussians.count(); row++) {
                add(new Trajectory(gaussians, row), segment, segment);
            }
        }
        for (int row = 0; row < shared.count(); row++) {
            addShared(row, sharedBySegment);
        }
        Gaussians joined = new Gaussians(shared.layout(), rows.size()).withOrigin(shared.origin());
        for (int i = 0; i < rows.size(); i++) {
            System.arraycopy(rows.get(i), 0, joined.rows(), i * joined.stride(), joined.stride());
        }
        return joined;
    }

    /** A shared Gaussian has one life through each run of segments that have it unchanged. */
    private void addShared(int row, List<BitSet> sharedBySegment) {
        int first = 0;
        for (int segment = 0; segment <= sharedBySegment.size(); segment++) {
            if (segment == sharedBySegment.size()
                    || !sharedBySegment.get(segment).get(row)) {
                if (first < segment) {
                    add(new Trajectory(shared, row), first, segment - 1);
                }
                first = segment + 1;
            }
        }
    }

    /** Adds a Gaussian that the segments from {@code first} to {@code last} show. */
    private void add(Trajectory path, int first, int last) {
        Gaussians source = path.gaussians();
        if (!source.isSound(path.index())) {
            return;
        }
        Pulse opacity = new Pulse(path.opacity(path.centralTime()), path.centralTime(), path.duration());
        List<Pulse> pulses = first == 0 && last == fades.size()
                ? List.of(opacity)
                : windows.computeIfAbsent(List.of(first, last), key -> window(first, last))
                        .fit(opacity);
        for (Pulse pulse : pulses) {
            int at = path.index() * source.stride();
            rows.add(
                    pulse.equals(opacity)
                            ? Arrays.copyOfRange(source.rows(), at, at + source.stride())
                            : Retiming.copy(path, pulse).rows());
        }
        if (rows.size() > Gaussians.MAX_COUNT) {
            throw new InputException(
                    parts.take().folder(),
                    "has more than " + Gaussians.MAX_COUNT
                            + " Gaussians, which is too many for one file. Export its segments' folders, or use --web.");
        }
    }

    /** A camera may film a little before or after the clip. */
    private FadeWindow window(int first, int last) {
        Rig rig = parts.take().rig();
        double margin = 1 / rig.fps()
                + rig.feeds().stream()
                        .mapToDouble(feed -> Math.abs(feed.start()))
                        .reduce(0, Math::max);
        return new FadeWindow(
                first == 0 ? null : fades.get(first - 1),
                last == fades.size() ? null : fades.get(last),
                -margin,
                rig.duration() + margin);
    }
}

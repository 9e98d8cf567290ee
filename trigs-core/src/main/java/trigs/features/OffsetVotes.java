package trigs.features;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import trigs.features.MovingFeatures.Keyframe;
import trigs.features.NearestNeighbours.Pair;
import trigs.math.Vec3;

/**
 * What two cameras' moving features say about their clocks. A moving point lies on its epipolar line only at the
 * instant that the other camera saw, so each pair of matched paths votes for the lead at which they agree throughout.
 */
final class OffsetVotes {
    /** The root mean square epipolar error, in pixels, up to which two paths agree. */
    private static final double MAX_ERROR = 1;

    /** The error in pixels that a match has although the clocks are right. */
    private static final double NOISE = 0.5;

    /** The least standard deviation of a vote in frames, however fast its feature moves. */
    private static final double MIN_DEVIATION = 0.08;

    /** The largest standard deviation of a vote in frames. A slower feature cannot tell time, and is dropped. */
    private static final double MAX_DEVIATION = 1.5;

    /** By how many seconds the second camera's clock is ahead of the first's, and the standard deviation of that. */
    record Vote(double lead, double deviation) {}

    private final LensCamera first;
    private final LensCamera second;
    private final EpipolarGeometry geometry;
    private final double frameSeconds;

    OffsetVotes(LensCamera first, LensCamera second, double frameSeconds) {
        this.first = first;
        this.second = second;
        geometry = new EpipolarGeometry(first, second);
        this.frameSeconds = frameSeconds;
    }

    /** The votes for leads within {@code range} of {@code expected}. */
    List<Vote> collect(MovingFeatures a, MovingFeatures b, double expected, double range) {
        List<Vote> votes = new ArrayList<>();
        double[] times = b.keyframeTimes();
        double spacing = times.length < 2 ? Double.POSITIVE_INFINITY : times[1] - times[0];
        for (Keyframe own : a.keyframes()) {
            for (Keyframe other : b.keyframes()) {
                double apart = other.time() - own.time();
                if (Math.abs(apart - expected) > range + spacing) {
                    continue;
                }
                for (Pair pair : Matches.supported(own.features(), other.features())) {
                    vote(
                                    own.paths().get(pair.first()),
                                    own.time(),
                                    other.paths().get(pair.second()))
                            .stream()
                            // Each instant is left to the nearest keyframes, so that no path votes many times.
                            .filter(vote -> Math.abs(vote.lead - apart) < Math.max(spacing, 2 * frameSeconds))
                            .filter(vote -> Math.abs(vote.lead - expected) <= range)
                            .forEach(votes::add);
                }
            }
        }
        return votes;
    }

    /** Gives a vote wherever path b, extended by a frame, crosses the epipolar line of path a at {@code time}. */
    private List<Vote> vote(FeaturePath a, double time, FeaturePath b) {
        Vec3[] raysA = rays(a, first);
        Vec3[] raysB = rays(b, second);
        Vec3 ray = a.at(raysA, time);
        double[] errors = Arrays.stream(raysB)
                .mapToDouble(other -> geometry.error(ray, other))
                .toArray();
        List<Vote> votes = new ArrayList<>();
        for (int i = 0; i + 1 < errors.length; i++) {
            double share = errors[i] / (errors[i] - errors[i + 1]);
            if (share >= (i == 0 ? -1 : 0) && share < (i + 2 == errors.length ? 2 : 1)) {
                double crossing = b.times()[i] + share * (b.times()[i + 1] - b.times()[i]);
                refine(a, raysA, b, raysB, crossing - time).ifPresent(votes::add);
            }
        }
        return votes;
    }

    /** Gauss-Newton on the epipolar errors over the time that both paths cover. */
    private Optional<Vote> refine(FeaturePath a, Vec3[] raysA, FeaturePath b, Vec3[] raysB, double start) {
        double lead = start;
        double tick = frameSeconds / 4;
        for (int step = 0; ; step++) {
            int count = 0;
            double squares = 0;
            double pull = 0;
            double slopes = 0;
            for (int i = 0; i < raysA.length; i++) {
                double time = a.times()[i] + lead;
                if (b.covers(time)) {
                    double error = geometry.error(raysA[i], b.at(raysB, time));
                    double slope = (geometry.error(raysA[i], b.at(raysB, time + tick)) - error) / tick;
                    count++;
                    squares += error * error;
                    pull += error * slope;
                    slopes += slope * slope;
                }
            }
            double deviation = NOISE / Math.sqrt(slopes / count);
            if (count < 3 || !(deviation < MAX_DEVIATION * frameSeconds)) {
                return Optional.empty();
            }
            if (step == 2) {
                return squares < count * MAX_ERROR * MAX_ERROR
                        ? Optional.of(new Vote(lead, Math.hypot(deviation, MIN_DEVIATION * frameSeconds)))
                        : Optional.empty();
            }
            lead -= pull / slopes;
        }
    }

    private static Vec3[] rays(FeaturePath path, LensCamera camera) {
        return Arrays.stream(path.positions())
                .map(position -> camera.ray(position.x(), position.y()))
                .toArray(Vec3[]::new);
    }
}

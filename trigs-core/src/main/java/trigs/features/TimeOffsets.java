package trigs.features;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import trigs.api.Internal;
import trigs.camera.NearestCameras;
import trigs.features.OffsetVotes.Vote;
import trigs.math.Median;
import trigs.math.Workers;

/**
 * Finds how far the cameras' clocks are apart, to a small part of a frame, from what moves in their pictures. The
 * cameras must be right to about a pixel.
 */
public final class TimeOffsets {
    /** Each camera is compared with this many cameras, the nearest in position and direction. */
    private static final int NEIGHBOURS = 6;

    /** An offset is accepted if its votes weigh this much, and outweigh any other offset's by the margin below. */
    private static final double MIN_WEIGHT = 4;

    private static final double MIN_MARGIN = 1.8;

    /**
     * True time = time on the camera's own clock - {@code seconds}, as in sync.json.
     *
     * @param measured false where the pictures did not decide the offset; {@code seconds} is then the guess
     * @param deviation the standard deviation in seconds; infinite where it was not measured
     */
    public record Offset(double seconds, boolean measured, double deviation) {}

    private record Link(int first, int second, List<Vote> votes) {}

    /** The offset with the most weight of votes, and that weight over the runner-up's. */
    private record Peak(int camera, double offset, double weight, double margin) {}

    private final List<Link> links;
    private final double frameSeconds;

    /** Each camera's offset in seconds; NaN until the camera is joined to the others. */
    private final double[] offsets;

    private TimeOffsets(List<Link> links, int cameras, double frameSeconds) {
        this.links = links;
        this.frameSeconds = frameSeconds;
        offsets = new double[cameras];
        Arrays.fill(offsets, Double.NaN);
    }

    /**
     * Only differences can be measured, so the offsets are shifted until the median one is at its guess.
     *
     * @param guesses an offset for each camera, in seconds
     * @param range how far, in seconds, the difference of two guesses may be wrong
     */
    public static List<Offset> estimate(
            List<MovingFeatures> features, List<LensCamera> cameras, double[] guesses, double range, Workers workers) {
        double frameSeconds = features.stream()
                .filter(each -> each.count() > 0)
                .mapToDouble(MovingFeatures::frameSeconds)
                .max()
                .orElse(1);
        List<List<Integer>> pairs = neighbours(cameras);
        List<Link> links = new ArrayList<>(Collections.nCopies(pairs.size(), new Link(0, 0, List.of())));
        workers.forEach(pairs.size(), (index, worker) -> {
            int a = pairs.get(index).get(0);
            int b = pairs.get(index).get(1);
            List<Vote> votes = new OffsetVotes(cameras.get(a), cameras.get(b), frameSeconds)
                    .collect(features.get(a), features.get(b), guesses[b] - guesses[a], range);
            links.set(index, new Link(a, b, votes));
        });
        TimeOffsets best = new TimeOffsets(links, cameras.size(), frameSeconds);
        boolean[] reached = new boolean[cameras.size()];
        for (int start = 0; start < reached.length; start++) {
            if (!reached[start]) {
                TimeOffsets group = new TimeOffsets(links, cameras.size(), frameSeconds);
                group.growFrom(start);
                group.joined().forEach(camera -> reached[camera] = true);
                best = group.joined().count() > Math.max(1, best.joined().count()) ? group : best;
            }
        }
        return best.refined(guesses);
    }

    /**
     * What each match of two cameras' moving features says about their clocks: the seconds by which the second is ahead.
     *
     * @param range the largest lead that is looked for, in seconds
     * @param maxDeviation in seconds. Features too slow to tell time so exactly are left out.
     */
    @Internal
    public static double[] leads(
            MovingFeatures a,
            MovingFeatures b,
            LensCamera first,
            LensCamera second,
            double range,
            double maxDeviation) {
        return new OffsetVotes(first, second, Math.max(a.frameSeconds(), b.frameSeconds()))
                .collect(a, b, 0, range).stream()
                        .filter(vote -> vote.deviation() < maxDeviation)
                        .mapToDouble(Vote::lead)
                        .toArray();
    }

    private static List<List<Integer>> neighbours(List<LensCamera> cameras) {
        return NearestCameras.around(cameras.stream().map(LensCamera::pose).toList(), 0)
                .pairs(NEIGHBOURS);
    }

    private IntStream joined() {
        return IntStream.range(0, offsets.length).filter(camera -> !Double.isNaN(offsets[camera]));
    }

    /** Joins one camera after another, the surest first, each by its votes with all cameras joined so far. */
    private void growFrom(int start) {
        Map<Integer, Peak> peaks = new TreeMap<>();
        Optional<Peak> next = Optional.of(new Peak(start, 0, 0, 0));
        while (next.isPresent()) {
            int camera = next.get().camera;
            offsets[camera] = next.get().offset;
            peaks.remove(camera);
            // Only the new camera's neighbours have gained votes.
            links.stream()
                    .filter(link -> link.first == camera || link.second == camera)
                    .map(link -> link.first + link.second - camera)
                    .filter(other -> Double.isNaN(offsets[other]))
                    .forEach(other -> peaks.put(other, peak(other)));
            next = peaks.values().stream()
                    .filter(peak -> peak.weight >= MIN_WEIGHT && peak.margin >= MIN_MARGIN)
                    .max(Comparator.comparingDouble(peak -> peak.weight * (1 - 1 / peak.margin)));
        }
    }

    private Peak peak(int camera) {
        List<Vote> votes = new ArrayList<>();
        for (Link link : links) {
            double other = offsets[link.first == camera ? link.second : link.first];
            if ((link.first == camera || link.second == camera) && !Double.isNaN(other)) {
                double sign = link.second == camera ? 1 : -1;
                link.votes.forEach(vote -> votes.add(new Vote(other + sign * vote.lead(), vote.deviation())));
            }
        }
        double step = frameSeconds / 8;
        double low = votes.stream().mapToDouble(Vote::lead).min().orElse(0);
        double high = votes.stream().mapToDouble(Vote::lead).max().orElse(0);
        double[] weights = new double[(int) ((high - low) / step) + 2];
        for (Vote vote : votes) {
            double centre = (vote.lead() - low) / step;
            double width = Math.max(2, 2 * vote.deviation() / step);
            // A slow feature agrees with many offsets, so it says less for each.
            double height = Math.min(1, 8 / width);
            for (int i = Math.max(0, (int) (centre - width)); i < Math.min(weights.length, centre + width); i++) {
                weights[i] += height * Math.max(0, 1 - (i - centre) * (i - centre) / (width * width));
            }
        }
        int best = IntStream.range(0, weights.length)
                .reduce((a, b) -> weights[b] > weights[a] ? b : a)
                .orElseThrow();
        double runnerUp = IntStream.range(0, weights.length)
                .filter(i -> Math.abs(i - best) * step > 2 * frameSeconds)
                .mapToDouble(i -> weights[i])
                .max()
                .orElse(0);
        return new Peak(camera, low + best * step, weights[best], weights[best] / Math.max(1, runnerUp));
    }

    /** Reweighted least squares over all votes, for all joined cameras at once. */
    private List<Offset> refined(double[] guesses) {
        int count = offsets.length;
        double[] information = new double[count];
        for (int pass = 0; pass < 12; pass++) {
            DMatrixRMaj matrix = new DMatrixRMaj(count, count);
            DMatrixRMaj pull = new DMatrixRMaj(count, 1);
            for (Link link : links) {
                for (Vote vote : link.votes) {
                    double miss = vote.lead() - (offsets[link.second] - offsets[link.first]);
                    // Tukey's weight, which ignores a vote more than three deviations off.
                    double closeness = 1 - miss * miss / (9 * vote.deviation() * vote.deviation());
                    if (closeness > 0) {
                        double weight = closeness * closeness / (vote.deviation() * vote.deviation());
                        matrix.add(link.first, link.first, weight);
                        matrix.add(link.second, link.second, weight);
                        matrix.add(link.first, link.second, -weight);
                        matrix.add(link.second, link.first, -weight);
                        pull.add(link.second, 0, weight * miss);
                        pull.add(link.first, 0, -weight * miss);
                    }
                }
            }
            for (int camera = 0; camera < count; camera++) {
                information[camera] = matrix.get(camera, camera);
                matrix.add(camera, camera, 1e-3 / (frameSeconds * frameSeconds));
            }
            DMatrixRMaj change = new DMatrixRMaj(count, 1);
            CommonOps_DDRM.solve(matrix, pull, change);
            Arrays.setAll(offsets, camera -> offsets[camera] + change.get(camera));
        }
        double shift = Median.upper(joined().mapToDouble(camera -> offsets[camera] - guesses[camera]), 0);
        return IntStream.range(0, count)
                .mapToObj(camera -> Double.isNaN(offsets[camera])
                        ? new Offset(guesses[camera], false, Double.POSITIVE_INFINITY)
                        : new Offset(offsets[camera] - shift, true, 1 / Math.sqrt(information[camera])))
                .toList();
    }
}

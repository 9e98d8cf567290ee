package trigs.calibrate;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.DoubleToIntFunction;
import java.util.stream.IntStream;
import trigs.features.Features;
import trigs.features.Matches;
import trigs.features.MovingFeatures;
import trigs.math.Workers;

/**
 * Time offsets, to about a frame, for cameras that are not placed yet. The subject looks most alike in two cameras at
 * the same instant, and only then do its matches fit one epipolar geometry.
 *
 * @param instants the true times at which the cameras are compared
 */
record OffsetSearch(List<MovingFeatures> features, double[] instants, Workers workers) {
    /** The steps of the search by appearance and of that by geometry, in seconds. */
    private static final double COARSE = 0.2;

    private static final double FINE = 1.0 / 30;
    private static final int PARTNERS = 3;
    private static final double PIXELS = 1;

    /** An offset replaces the guess only if its verified matches exceed the guess's by this factor. */
    private static final double MIN_GAIN = 1.2;

    /** Returns the guesses, with better offsets within {@code range} for the cameras that are not {@code known}. */
    double[] improved(double[] guesses, List<Integer> known, double range) {
        double[] offsets = guesses.clone();
        List<Integer> joined = new ArrayList<>(known);
        List<Features> partners = new ArrayList<>();
        known.forEach(camera -> partners.add(at(camera, offsets[camera])));
        // The second pass is for cameras whose neighbours joined after them.
        for (int turn = 0; turn < 2 * offsets.length; turn++) {
            int camera = turn % offsets.length;
            if (joined.contains(camera) || (turn >= offsets.length && joined.size() == known.size())) {
                continue;
            }
            List<Features> alike = NearPairs.mostAlike(
                    at(camera, guesses[camera]), partners, NearPairs.partners(offsets.length), workers);
            double coarse = best(guesses[camera], range, COARSE, offset -> {
                Features own = at(camera, offset);
                return alike.stream()
                        .mapToInt(other -> match(own, other).count())
                        .sum();
            });
            List<Features> nearest = nearest(at(camera, coarse), alike);
            double fine = best(coarse, COARSE, FINE, offset -> verified(at(camera, offset), nearest));
            int found = verified(at(camera, fine), nearest);
            if (found >= 2 * MatchGraph.MIN_VERIFIED) {
                offsets[camera] =
                        found > MIN_GAIN * verified(at(camera, guesses[camera]), nearest) ? fine : guesses[camera];
                joined.add(camera);
                partners.add(at(camera, offsets[camera]));
            }
        }
        return offsets;
    }

    private Features at(int camera, double offset) {
        return features.get(camera)
                .at(Arrays.stream(instants).map(time -> time + offset).toArray());
    }

    private double best(double centre, double range, double step, DoubleToIntFunction score) {
        int each = (int) Math.ceil(range / step);
        int[] scores = new int[2 * each + 1];
        workers.forEach(scores.length, (i, worker) -> scores[i] = score.applyAsInt(centre + (i - each) * step));
        return centre
                + step
                        * (IntStream.range(0, scores.length).reduce(each, (a, b) -> scores[b] > scores[a] ? b : a)
                                - each);
    }

    private static List<Features> nearest(Features own, List<Features> partners) {
        int[] counts =
                partners.stream().mapToInt(other -> match(own, other).count()).toArray();
        return IntStream.range(0, counts.length)
                .boxed()
                .sorted(Comparator.comparingInt(i -> -counts[i]))
                .limit(PARTNERS)
                .map(partners::get)
                .toList();
    }

    private static int verified(Features own, List<Features> partners) {
        return partners.stream()
                .mapToInt(other -> match(own, other).verified(PIXELS).count())
                .filter(count -> count >= MatchGraph.MIN_VERIFIED)
                .sum();
    }

    private static Matches match(Features a, Features b) {
        return Matches.between(List.of(a, b), 0, 1);
    }
}

package trigs.features;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.function.Function;
import java.util.function.ToDoubleBiFunction;

/**
 * RANSAC with a fixed seed, scored by truncated squared errors.
 *
 * @param solver the models that fit a sample of {@code sampleSize} data
 * @param threshold the error up to which a datum is an inlier
 */
record Ransac<D, M>(
        int sampleSize, Function<List<D>, List<M>> solver, ToDoubleBiFunction<M, D> error, double threshold) {
    private static final int MIN_SAMPLES = 100;

    /** The search ends when it expects to have drawn this many samples free of outliers. */
    private static final int CLEAN_SAMPLES = 10;

    /**
     * Every other sample is drawn from a run of data this many times its size. Neighbours in the list often come from
     * one pair of cameras, and are then right or wrong together.
     */
    private static final int RUN = 5;

    Optional<M> best(List<D> data, int maxSamples) {
        Random random = new Random(1);
        Optional<M> best = Optional.empty();
        double lowest = Double.POSITIVE_INFINITY;
        double needed = data.size() > sampleSize ? maxSamples : 0;
        for (int drawn = 0; drawn < needed; drawn++) {
            List<D> sample = new ArrayList<>();
            int span = drawn % 2 == 0 ? data.size() : Math.min(data.size(), RUN * sampleSize);
            int start = random.nextInt(data.size() - span + 1);
            random.ints(start, start + span).distinct().limit(sampleSize).forEach(i -> sample.add(data.get(i)));
            for (M model : solver.apply(sample)) {
                double cost = cost(model, data, lowest);
                if (cost < lowest) {
                    lowest = cost;
                    best = Optional.of(model);
                    double share = (double) inliers(model, data).size() / data.size();
                    needed = Math.min(maxSamples, MIN_SAMPLES + CLEAN_SAMPLES / StrictMath.pow(share, sampleSize));
                }
            }
        }
        return best;
    }

    List<D> inliers(M model, List<D> data) {
        return data.stream()
                .filter(datum -> Math.abs(error.applyAsDouble(model, datum)) < threshold)
                .toList();
    }

    private double cost(M model, List<D> data, double giveUpAt) {
        double cost = 0;
        for (int i = 0; i < data.size() && cost < giveUpAt; i++) {
            double relative = error.applyAsDouble(model, data.get(i)) / threshold;
            cost += relative * relative < 1 ? relative * relative : 1;
        }
        return cost;
    }
}

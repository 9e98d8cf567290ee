package trigs.correct;

import java.util.Arrays;
import java.util.stream.Stream;

/** Gives less weight to a camera whose pictures the model fits far worse than the others'. */
final class CameraWeights {
    /** Visits in the running mean of a camera's error. */
    private static final int WINDOW = 8;

    /** An error up to this many times the median camera's keeps the full weight. */
    private static final double TOLERATED = 2.5;

    /** An error below this is a good fit, however much better the others are. */
    private static final double SMALL_ERROR = 0.1;

    private static final double MIN_WEIGHT = 0.02;

    /** Fewer cannot outvote one another. */
    private static final int MIN_CAMERAS = 4;

    private final double[] errors;
    private final double[] visits;
    private final double[] weights;

    CameraWeights(int cameras) {
        errors = new double[cameras];
        visits = new double[cameras];
        weights = new double[cameras];
        Arrays.fill(weights, 1);
    }

    Stream<double[]> state() {
        return Stream.of(errors, visits, weights);
    }

    double of(int camera) {
        return weights[camera];
    }

    /** @param error 1 - SSIM of a step */
    void record(int camera, double error) {
        errors[camera] += (error - errors[camera]) / Math.min(WINDOW, ++visits[camera]);
    }

    void reweigh() {
        if (errors.length < MIN_CAMERAS) {
            return;
        }
        double limit = Math.max(SMALL_ERROR, TOLERATED * Robust.median(errors));
        Arrays.setAll(weights, i -> errors[i] > limit ? Math.max(MIN_WEIGHT, StrictMath.pow(limit / errors[i], 6)) : 1);
    }
}

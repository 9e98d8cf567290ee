package trigs.correct;

import java.util.Arrays;
import java.util.stream.Stream;
import trigs.math.Median;

/** Gives less weight to a camera whose pictures the model fits far worse than the others'. */
final class CameraWeights {
    /** The number of visits in the running mean of a camera's error. */
    private static final int WINDOW = 8;

    /** An error up to this many times the median camera's keeps the full weight. */
    private static final double TOLERATED = 2.5;

    /** The factor for a camera whose features match its neighbours', where fine texture is the likelier cause. */
    private static final double TOLERATED_IF_CONFIRMED = 6;

    /** A camera with a lower error keeps its full weight, however well the other cameras fit. */
    private static final double SMALL_ERROR = 0.1;

    private static final double MIN_WEIGHT = 0.02;

    /** With fewer cameras, the median cannot show which one is wrong. */
    private static final int MIN_CAMERAS = 4;

    private final double[] errors;
    private final double[] visits;
    private final double[] weights;
    private final double[] tolerated;

    CameraWeights(int cameras) {
        errors = new double[cameras];
        visits = new double[cameras];
        weights = new double[cameras];
        Arrays.fill(weights, 1);
        tolerated = new double[cameras];
        Arrays.fill(tolerated, TOLERATED);
    }

    Stream<double[]> state() {
        return Stream.of(errors, visits, weights, tolerated);
    }

    double of(int camera) {
        return weights[camera];
    }

    void confirm(int camera) {
        tolerated[camera] = TOLERATED_IF_CONFIRMED;
    }

    /** @param error 1 - SSIM of a step */
    void record(int camera, double error) {
        errors[camera] += (error - errors[camera]) / Math.min(WINDOW, ++visits[camera]);
    }

    void reweigh() {
        if (errors.length < MIN_CAMERAS) {
            return;
        }
        double median = Median.of(errors);
        for (int i = 0; i < weights.length; i++) {
            double limit = Math.max(SMALL_ERROR, tolerated[i] * median);
            weights[i] = errors[i] > limit ? Math.max(MIN_WEIGHT, StrictMath.pow(limit / errors[i], 6)) : 1;
        }
    }
}

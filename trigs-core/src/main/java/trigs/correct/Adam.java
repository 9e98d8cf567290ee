package trigs.correct;

import trigs.backend.Optimiser;

/** Adam for the few numbers that describe a camera. Each number has its own count of updates. */
final class Adam {
    /** [number][first moment, second moment, updates]. */
    final double[] state;

    private final double beta1;
    private final double beta2;
    private final boolean singlePrecision;

    private Adam(int numbers, double beta1, double beta2, boolean singlePrecision) {
        state = new double[3 * numbers];
        this.beta1 = beta1;
        this.beta2 = beta2;
        this.singlePrecision = singlePrecision;
    }

    /** Averages over few updates, for numbers that are seldom visited. */
    static Adam withShortMemory(int numbers) {
        return new Adam(numbers, 0.7, 0.98, false);
    }

    /** Has the Gaussians' constants and precision, so that its moments lose nothing when stored as floats. */
    static Adam likeGaussians(int numbers) {
        return new Adam(numbers, Optimiser.BETA1, Optimiser.BETA2, true);
    }

    /** Takes in a number's gradient, and returns the number's change at a learning rate of 1. */
    double step(int number, double gradient) {
        if (!Double.isFinite(gradient)) {
            return 0;
        }
        int at = 3 * number;
        double rounded = round(gradient);
        state[at] = average(state[at], rounded, beta1);
        state[at + 1] = average(state[at + 1], round(rounded * rounded), beta2);
        double updates = ++state[at + 2];
        double bias1 = 1 - StrictMath.pow(beta1, updates);
        double bias2 = 1 - StrictMath.pow(beta2, updates);
        // The Gaussians' epsilon applies before the correction of bias.
        double epsilon = singlePrecision ? Optimiser.EPSILON / Math.sqrt(bias2) : 1e-12;
        return -(state[at] / bias1) / (Math.sqrt(state[at + 1] / bias2) + epsilon);
    }

    private double average(double mean, double value, double beta) {
        return round(mean + round((1 - beta) * round(value - mean)));
    }

    private double round(double value) {
        return singlePrecision ? (float) value : value;
    }
}

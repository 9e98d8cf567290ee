package trigs.correct;

/**
 * Adam's moments for a few numbers, each with its own count of updates. A camera is visited seldom, so both averages
 * are shorter than those of the Gaussians.
 *
 * @param state [number][first moment, second moment, updates]
 */
record AdamMoments(double[] state) {
    private static final double BETA1 = 0.7;
    private static final double BETA2 = 0.98;

    static AdamMoments of(int numbers) {
        return new AdamMoments(new double[3 * numbers]);
    }

    /** Takes in a number's gradient, and returns the change that it asks for at a rate of 1. */
    double step(int number, double gradient) {
        if (!Double.isFinite(gradient)) {
            return 0;
        }
        int at = 3 * number;
        state[at] += (1 - BETA1) * (gradient - state[at]);
        state[at + 1] += (1 - BETA2) * (gradient * gradient - state[at + 1]);
        double updates = ++state[at + 2];
        double mean = state[at] / (1 - StrictMath.pow(BETA1, updates));
        return -mean / (Math.sqrt(state[at + 1] / (1 - StrictMath.pow(BETA2, updates))) + 1e-12);
    }
}

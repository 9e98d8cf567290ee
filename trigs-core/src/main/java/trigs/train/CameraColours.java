package trigs.train;

import trigs.backend.ColourResponse;
import trigs.backend.Optimiser;
import trigs.math.Vec3;

/**
 * Each training camera's gain and offset, learnt with Adam so that the scene need not explain cameras that disagree.
 * Their mean is held at neutral, so the scene has the colours of the average camera.
 */
final class CameraColours {
    /** Three gains and three offsets. */
    private static final int VALUES = 6;

    /** A camera's state is its values minus the neutral ones, Adam's two moments of them, and its count of updates. */
    private static final int STRIDE = 3 * VALUES + 1;

    final float[] state;

    CameraColours(float[] state) {
        this.state = state;
    }

    static float[] neutral(int cameras) {
        return new float[cameras * STRIDE];
    }

    ColourResponse of(int camera) {
        return new ColourResponse(
                Vec3.at(state, camera * STRIDE).plus(ColourResponse.NEUTRAL.gain()),
                Vec3.at(state, camera * STRIDE + 3));
    }

    void update(int camera, ColourResponse gradient, double rate) {
        int at = camera * STRIDE;
        float updates = ++state[at + 3 * VALUES];
        double correction = Math.sqrt(1 - StrictMath.pow(Optimiser.BETA2, updates))
                / (1 - StrictMath.pow(Optimiser.BETA1, updates));
        for (int k = 0; k < VALUES; k++) {
            float derivative = (float) (k < 3 ? gradient.gain() : gradient.offset()).get(k % 3);
            int mean = at + VALUES + k;
            int square = mean + VALUES;
            state[mean] += (1 - Optimiser.BETA1) * (derivative - state[mean]);
            state[square] += (1 - Optimiser.BETA2) * (derivative * derivative - state[square]);
            float change = (float) (rate * correction * state[mean] / (Math.sqrt(state[square]) + Optimiser.EPSILON));
            state[at + k] -= change;
            // Adding the change's mean back to every camera keeps the mean of the cameras neutral.
            for (int other = k; other < state.length; other += STRIDE) {
                state[other] += change * STRIDE / state.length;
            }
        }
    }
}

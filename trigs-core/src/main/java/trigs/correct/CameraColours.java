package trigs.correct;

import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import trigs.backend.ColourResponse;
import trigs.camera.Rig;
import trigs.math.Vec3;

/**
 * Each training camera's colour response, so that the scene need not explain cameras that disagree. In each channel,
 * recorded = exp(drift(frame)) (gain x true colour + offset).
 *
 * <p>The gain and offset are constant, and their mean over the cameras is neutral. The drift is the curve that was
 * measured plus a smoother one that is learned. The learned curves sum to zero over the cameras and over time. So the
 * scene has the colours of the average camera, and keeps the changes of its own light.
 */
final class CameraColours {
    /** A camera's constants are three gains, less 1, and three offsets. */
    private static final int CONSTANTS = 6;

    /** A checkpoint stores a camera's constants, their first moments, their second moments and the count of updates. */
    private static final int STORED = 3 * CONSTANTS + 1;

    private static final double KNOT_SECONDS = 1;

    /** The least number of visits that a learned knot gets, in a camera that films at the rig's rate. */
    private static final int VISITS_PER_KNOT = 20;

    final List<ExposureCurve> measured;
    private final List<ExposureCurve> learned;
    private final List<Adam> driftAdams;
    private final List<FeedFrames> frames;

    /** [camera][constant]. */
    private final float[] constants;

    private final Adam constantAdam;

    /** @param visits how many steps of the training learn from each camera */
    CameraColours(Rig rig, List<FeedFrames> frames, double visits) {
        this.frames = frames;
        double spacing = Math.max(KNOT_SECONDS * rig.fps(), rig.frames() * VISITS_PER_KNOT / visits);
        measured = rig.training().stream()
                .map(feed -> ExposureMeter.flatCurve(feed, rig.fps()))
                .toList();
        learned = rig.training().stream()
                .map(feed -> ExposureCurve.flat(feed.frames(), spacing))
                .toList();
        driftAdams = learned.stream()
                .map(curve -> Adam.withShortMemory(curve.knots().length))
                .toList();
        constants = new float[CONSTANTS * frames.size()];
        constantAdam = Adam.likeGaussians(constants.length);
    }

    ColourResponse response(int camera, int frame) {
        int at = camera * CONSTANTS;
        return new ColourResponse(
                        Vec3.at(constants, at).plus(ColourResponse.NEUTRAL.gain()), Vec3.at(constants, at + 3))
                .times(exposure(camera, frame));
    }

    /** Returns exp(drift(frame)) for each channel. */
    Vec3 exposure(int camera, int frame) {
        Vec3 log = measured.get(camera).at(frame).plus(learned.get(camera).at(frame));
        return new Vec3(StrictMath.exp(log.x()), StrictMath.exp(log.y()), StrictMath.exp(log.z()));
    }

    /** @param gradient of the loss by the frame's {@link #response} */
    void learnConstants(int camera, int frame, ColourResponse gradient, double rate) {
        ColourResponse byConstants = gradient.times(exposure(camera, frame));
        for (int k = 0; k < CONSTANTS; k++) {
            int at = camera * CONSTANTS + k;
            double derivative = (k < 3 ? byConstants.gain() : byConstants.offset()).get(k % 3);
            float change = (float) (rate * constantAdam.step(at, derivative));
            constants[at] += change;
            // Taking the change's mean from every camera keeps their mean neutral. STORED only fixes the rounding.
            for (int other = k; other < constants.length; other += CONSTANTS) {
                constants[other] -= change * STORED / (STORED * frames.size());
            }
        }
    }

    /** @param gradient of the loss by {@code response}, which is the {@link #response} that the step applied */
    void learnDrift(int camera, int frame, ColourResponse response, ColourResponse gradient, double rate) {
        ExposureCurve curve = learned.get(camera);
        double place = curve.place(frame);
        for (int knot = (int) place; knot <= Math.ceil(place); knot++) {
            double share = 1 - Math.abs(place - knot);
            for (int channel = 0; channel < 3; channel++) {
                double byLogGain = response.gain().get(channel)
                                * gradient.gain().get(channel)
                        + response.offset().get(channel) * gradient.offset().get(channel);
                int at = 3 * knot + channel;
                curve.knots()[at] += rate * driftAdams.get(camera).step(at, share * byLogGain);
            }
        }
        curve.centre();
    }

    /** Takes the cameras' mean at each instant out of the learned curves. */
    void removeCommonDrift() {
        int[] videos = IntStream.range(0, learned.size())
                .filter(camera -> learned.get(camera).count() > 1)
                .toArray();
        List<ExposureCurve> before = learned.stream()
                .map(curve -> new ExposureCurve(curve.frames(), curve.knots().clone()))
                .toList();
        for (int camera : videos) {
            ExposureCurve curve = learned.get(camera);
            for (int knot = 0; knot < curve.count(); knot++) {
                double instant = frames.get(camera).rigFrame(curve.frameOf(knot));
                for (int other : videos) {
                    Vec3 drift = before.get(other).at(frames.get(other).frameAt(instant));
                    for (int channel = 0; channel < 3; channel++) {
                        curve.knots()[3 * knot + channel] -= drift.get(channel) / videos.length;
                    }
                }
            }
        }
    }

    /** The largest size of a camera's drift, in any frame and channel. */
    double largestDrift(int camera) {
        ExposureCurve curve = measured.get(camera);
        double largest = 0;
        for (int at = 0; at < curve.knots().length; at++) {
            largest = Math.max(
                    largest, Math.abs(curve.knots()[at] + learned.get(camera).at(curve.frameOf(at / 3), at % 3)));
        }
        return largest;
    }

    /** The arrays that a checkpoint stores at the end of its tensor {@code corrections}. */
    Stream<double[]> driftState() {
        return Stream.concat(
                Stream.concat(measured.stream(), learned.stream()).map(ExposureCurve::knots),
                driftAdams.stream().map(adam -> adam.state));
    }

    /** A checkpoint's tensor {@code responses}. */
    float[] constantState() {
        float[] stored = new float[STORED * frames.size()];
        for (int number = 0; number < constants.length; number++) {
            int row = number / CONSTANTS * STORED;
            int at = row + number % CONSTANTS;
            stored[at] = constants[number];
            stored[at + CONSTANTS] = (float) constantAdam.state[3 * number];
            stored[at + 2 * CONSTANTS] = (float) constantAdam.state[3 * number + 1];
            stored[row + 3 * CONSTANTS] = (float) constantAdam.state[3 * number + 2];
        }
        return stored;
    }

    /** The inverse of {@link #constantState}. */
    void restoreConstants(float[] stored) {
        if (stored.length != STORED * frames.size()) {
            throw new IllegalArgumentException("the colour responses are of another rig");
        }
        for (int number = 0; number < constants.length; number++) {
            int row = number / CONSTANTS * STORED;
            int at = row + number % CONSTANTS;
            constants[number] = stored[at];
            constantAdam.state[3 * number] = stored[at + CONSTANTS];
            constantAdam.state[3 * number + 1] = stored[at + 2 * CONSTANTS];
            constantAdam.state[3 * number + 2] = stored[row + 3 * CONSTANTS];
        }
    }
}

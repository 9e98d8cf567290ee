package trigs.correct;

import java.util.List;
import java.util.stream.Stream;
import trigs.backend.ColourResponse;
import trigs.camera.Rig;
import trigs.math.Vec3;

/**
 * Each training camera's log gain over time: the curve that was measured, plus a smoother one that is learned. The
 * learned ones sum to zero over the cameras and over time, so the scene keeps its mean colour and its own light.
 */
final class LearnedExposure {
    private static final double KNOT_SECONDS = 1;

    /** A knot learns from at least this many visits of its camera. */
    private static final int VISITS_PER_KNOT = 20;

    final List<ExposureCurve> measured;
    private final List<ExposureCurve> learned;
    private final List<AdamMoments> moments;

    LearnedExposure(Rig rig, double visits) {
        double spacing = Math.max(KNOT_SECONDS * rig.fps(), rig.frames() * VISITS_PER_KNOT / visits);
        measured = rig.training().stream()
                .map(feed -> ExposureMeter.flatCurve(feed, rig.fps()))
                .toList();
        learned = rig.training().stream()
                .map(feed -> ExposureCurve.flat(feed.frames(), spacing))
                .toList();
        moments = learned.stream()
                .map(curve -> AdamMoments.of(curve.knots().length))
                .toList();
    }

    Stream<double[]> state() {
        return Stream.concat(
                Stream.concat(measured.stream(), learned.stream()).map(ExposureCurve::knots),
                moments.stream().map(AdamMoments::state));
    }

    Vec3 gain(int camera, double frame) {
        Vec3 log = measured.get(camera).at(frame).plus(learned.get(camera).at(frame));
        return new Vec3(StrictMath.exp(log.x()), StrictMath.exp(log.y()), StrictMath.exp(log.z()));
    }

    /** @param response the step's whole response, and {@code gradient} the loss's gradient by it */
    void update(int camera, double frame, ColourResponse response, ColourResponse gradient, double rate) {
        ExposureCurve curve = learned.get(camera);
        double place = curve.place(frame);
        for (int knot = (int) place; knot <= Math.ceil(place); knot++) {
            double share = 1 - Math.abs(place - knot);
            for (int channel = 0; channel < 3; channel++) {
                double byLogGain = response.gain().get(channel)
                                * gradient.gain().get(channel)
                        + response.offset().get(channel) * gradient.offset().get(channel);
                int at = 3 * knot + channel;
                curve.knots()[at] += rate * moments.get(camera).step(at, share * byLogGain);
            }
        }
        curve.centre();
    }

    /** Takes the cameras' mean out of the learned curves. */
    void hold() {
        List<ExposureCurve> videos =
                learned.stream().filter(curve -> curve.count() > 1).toList();
        List<ExposureCurve> before = videos.stream()
                .map(curve -> new ExposureCurve(curve.frames(), curve.knots().clone()))
                .toList();
        for (ExposureCurve curve : videos) {
            for (int at = 0; at < curve.knots().length; at++) {
                for (ExposureCurve other : before) {
                    curve.knots()[at] -= other.at(curve.frameOf(at / 3), at % 3) / before.size();
                }
            }
        }
    }

    /** The most that any channel's log gain departs from its mean. */
    double drift(int camera) {
        ExposureCurve curve = measured.get(camera);
        double largest = 0;
        for (int at = 0; at < curve.knots().length; at++) {
            largest = Math.max(
                    largest, Math.abs(curve.knots()[at] + learned.get(camera).at(curve.frameOf(at / 3), at % 3)));
        }
        return largest;
    }
}

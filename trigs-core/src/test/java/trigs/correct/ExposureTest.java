package trigs.correct;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import trigs.backend.ColourResponse;
import trigs.capture.Capture;
import trigs.demo.DemoCapture;
import trigs.math.Vec3;
import trigs.math.Workers;

class ExposureTest {
    private static final int FRAMES = 10;
    private static final Capture TRUE = new DemoCapture(7, 48, 36, FRAMES);

    private static List<ExposureCurve> measured(FlawedCapture.Change change) {
        List<ExposureCurve> curves = new LearnedExposure(TRUE.rig(), 100).measured;
        try (Workers workers = new Workers(1)) {
            ExposureMeter.measure(FlawedCapture.of(TRUE).changed(change), curves, workers);
        }
        return curves;
    }

    private static void assertFollows(ExposureCurve curve, int channel, IntToDoubleFunction logGain) {
        double mean = IntStream.range(0, FRAMES).mapToDouble(logGain).average().orElseThrow();
        for (int frame = 0; frame < FRAMES; frame++) {
            assertThat(curve.at(frame, channel)).isCloseTo(logGain.applyAsDouble(frame) - mean, within(0.006));
        }
    }

    @Test
    void thingsThatMoveAreNotTakenForExposure() {
        measured((camera, frame, picture) -> picture)
                .forEach(curve -> assertThat(curve.knots()).containsOnly(0));
    }

    @Test
    void eachCamerasOwnDriftIsFound() {
        List<ExposureCurve> curves = measured((camera, frame, picture) -> {
            double gain = Math.exp(0.1 * Math.sin(Integer.parseInt(camera) + 0.6 * frame));
            return FlawedCapture.times(picture, new Vec3(gain, gain, 1 / gain));
        });
        assertFollows(curves.get(1), 0, frame -> 0.1 * Math.sin(1 + 0.6 * frame));
        assertFollows(curves.get(1), 2, frame -> -0.1 * Math.sin(1 + 0.6 * frame));
    }

    @Test
    void lightThatAllCamerasSeeIsLeftToTheScene() {
        List<ExposureCurve> curves = measured((camera, frame, picture) -> {
            double gain = Math.exp(-0.04 * frame + (camera.equals("0") ? 0.1 * Math.sin(frame) : 0));
            return FlawedCapture.times(picture, new Vec3(gain, gain, gain));
        });
        assertFollows(curves.get(0), 1, frame -> 0.1 * Math.sin(frame));
        assertFollows(curves.get(3), 1, frame -> 0);
    }

    @Test
    void theLearnedCurveFollowsItsGradientAndKeepsTheMeanColour() {
        LearnedExposure exposure = new LearnedExposure(TRUE.rig(), 100);
        // The loss is (gain - target)^2 in red, for a camera that brightens by 2% each way.
        for (int visit = 0; visit < 400; visit++) {
            int frame = visit % 2 * (FRAMES - 1);
            Vec3 gain = exposure.gain(0, frame);
            Vec3 byGain = new Vec3(2 * (gain.x() - (frame == 0 ? 0.98 : 1.02)), 0, 0);
            exposure.update(0, frame, new ColourResponse(gain, Vec3.ZERO), new ColourResponse(byGain, Vec3.ZERO), 5e-4);
        }
        assertThat(exposure.gain(0, FRAMES - 1).x()).isCloseTo(1.02, within(1e-3));
        exposure.hold();
        assertThat(IntStream.range(0, 6)
                        .mapToDouble(camera -> Math.log(exposure.gain(camera, 0).x()))
                        .sum())
                .isCloseTo(0, within(1e-12));
    }
}

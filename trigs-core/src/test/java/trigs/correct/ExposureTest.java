package trigs.correct;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import trigs.backend.ColourResponse;
import trigs.capture.Capture;
import trigs.demo.DemoCapture;
import trigs.image.Picture;
import trigs.math.Vec3;
import trigs.math.Workers;

class ExposureTest {
    private static final int FRAMES = 10;
    private static final Capture TRUE = new DemoCapture(7, 48, 36, FRAMES);

    private static List<ExposureCurve> measured(FlawedCapture.Change change) {
        return measured(FlawedCapture.of(TRUE).changed(change));
    }

    private static CameraColours neutral(Capture capture) {
        return new CameraColours(capture.rig(), FeedFrames.of(capture), 100);
    }

    private static List<ExposureCurve> measured(Capture capture) {
        List<ExposureCurve> curves = neutral(capture).measured;
        try (Workers workers = new Workers(1)) {
            ExposureMeter.measure(capture, curves, workers);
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
    void aLongClipIsReadSparselyUnlessItFlickers() {
        Map<String, Integer> reads = new HashMap<>();
        Capture still = new DemoCapture(7, 48, 36, 1);
        Picture scene = still.picture(still.rig().training().get(0), 0);
        List<ExposureCurve> curves =
                measured(FlawedCapture.of(new DemoCapture(7, 8, 6, 61)).changed((camera, frame, unused) -> {
                    reads.merge(camera, 1, Integer::sum);
                    double gain = Math.exp(
                            camera.equals("0") ? -0.002 * frame : camera.equals("1") && frame % 3 == 1 ? -0.1 : 0);
                    return FlawedCapture.times(scene, new Vec3(gain, gain, gain));
                }));
        assertThat(reads.get("0")).isLessThan(25);
        assertThat(curves.get(0).at(3, 1) - curves.get(0).at(53, 1)).isCloseTo(0.1, within(0.01));
        assertThat(curves.get(1).at(30, 1) - curves.get(1).at(31, 1)).isCloseTo(0.1, within(0.01));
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
    void lightIsLeftToTheSceneWhereRatesAreMixedOrFramesDropped() {
        Capture lit = FlawedCapture.of(new DemoCapture(7, 48, 36, 2 * FRAMES - 1))
                .changed((camera, frame, picture) -> {
                    double gain = Math.exp(-0.02 * frame);
                    return FlawedCapture.times(picture, new Vec3(gain, gain, gain));
                });
        Capture mixed = UnevenCapture.atHalfRate(lit).everyFrameOf("0").dropping("1", 1, 2, 3);
        measured(mixed).forEach(curve -> assertThat(curve.knots()).containsOnly(0));
    }

    @Test
    void aLearnedDriftThatAllCamerasShareIsRemovedAtMixedRates() {
        Capture mixed = UnevenCapture.atHalfRate(new DemoCapture(4, 16, 12, 9)).everyFrameOf("0");
        CameraColours colours = neutral(mixed);
        ColourResponse darker = new ColourResponse(new Vec3(1, 1, 1), Vec3.ZERO);
        for (int camera = 0; camera < mixed.rig().training().size(); camera++) {
            colours.learnDrift(camera, 0, ColourResponse.NEUTRAL, darker, 0.2);
        }
        assertThat(colours.largestDrift(1)).isCloseTo(0.1, within(1e-9));
        colours.removeCommonDrift();
        assertThat(colours.largestDrift(0)).isCloseTo(0, within(1e-9));
        assertThat(colours.largestDrift(1)).isCloseTo(0, within(1e-9));
    }

    @Test
    void aWindowForSyncCoversTheSameTimeInEveryCamera() {
        List<FeedFrames> frames = FeedFrames.of(UnevenCapture.atHalfRate(new DemoCapture(7, 16, 12, 2 * FRAMES - 1))
                .everyFrameOf("0")
                .dropping("1", 1, 2));
        assertThat(frames.get(0).window(0.5, 4)).containsExactly(6, 8, 10, 12);
        assertThat(frames.get(1).window(0.5, 4)).containsExactly(1, 2, 3, 4);
        assertThat(frames.get(2).window(0.5, 4)).containsExactly(3, 4, 5, 6);
    }

    @Test
    void constantColoursFollowTheirGradientAndAverageToNeutral() {
        CameraColours colours = neutral(TRUE);
        colours.learnConstants(1, 0, new ColourResponse(new Vec3(-3, 0, 0), new Vec3(0, 0, 2)), 0.06);
        assertThat(colours.response(1, 0).gain().x()).isCloseTo(1.05, within(1e-5));
        assertThat(colours.response(0, 0).gain().x()).isCloseTo(0.99, within(1e-5));
        assertThat(colours.response(1, 0).offset().z()).isCloseTo(-0.05, within(1e-5));
        // A camera's row of a checkpoint has six values, six first moments, six second moments and a count.
        assertThat(Arrays.copyOfRange(colours.constantState(), 19, 38))
                .containsExactly(
                        new float[] {0.05f, 0, 0, 0, 0, -0.05f, -0.3f, 0, 0, 0, 0, 0.2f, 0.009f, 0, 0, 0, 0, 0.004f, 1},
                        within(1e-6f));
        CameraColours restored = neutral(TRUE);
        restored.restoreConstants(colours.constantState());
        assertThat(restored.constantState()).isEqualTo(colours.constantState());
    }

    @Test
    void theLearnedCurveFollowsItsGradientAndKeepsTheMeanColour() {
        CameraColours colours = neutral(TRUE);
        // The loss is (gain - target)^2 in red, for a camera that brightens by 2% each way.
        for (int visit = 0; visit < 400; visit++) {
            int frame = visit % 2 * (FRAMES - 1);
            Vec3 gain = colours.exposure(0, frame);
            Vec3 byGain = new Vec3(2 * (gain.x() - (frame == 0 ? 0.98 : 1.02)), 0, 0);
            colours.learnDrift(
                    0, frame, new ColourResponse(gain, Vec3.ZERO), new ColourResponse(byGain, Vec3.ZERO), 5e-4);
        }
        assertThat(colours.exposure(0, FRAMES - 1).x()).isCloseTo(1.02, within(1e-3));
        colours.removeCommonDrift();
        assertThat(IntStream.range(0, 6)
                        .mapToDouble(
                                camera -> Math.log(colours.exposure(camera, 0).x()))
                        .sum())
                .isCloseTo(0, within(1e-12));
    }
}

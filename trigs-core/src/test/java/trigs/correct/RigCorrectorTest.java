package trigs.correct;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import trigs.backend.Backend;
import trigs.camera.Feed;
import trigs.camera.Rig;
import trigs.capture.Capture;
import trigs.cpu.CpuBackend;
import trigs.demo.DemoCapture;
import trigs.features.LensCamera;
import trigs.image.Picture;
import trigs.io.Reporter;
import trigs.math.Vec3;
import trigs.math.Workers;
import trigs.testing.TexturedRoom;
import trigs.train.TrainSettings;
import trigs.train.Trainer;

@Tag("trains")
class RigCorrectorTest {
    private static final CorrectionSettings ALL = new CorrectionSettings(true, true, true, true, true);
    private static final Capture SMALL = new DemoCapture(9, 80, 60, 12);

    private static RigReport trained(Capture capture, int steps, String... switchedOff) {
        TrainSettings settings =
                TrainSettings.DEFAULTS.with("gaussians", "2000").with("iterations", Integer.toString(steps));
        for (String key : switchedOff) {
            settings = settings.with(key, "false");
        }
        try (Backend backend = new CpuBackend(2);
                Trainer trainer = Trainer.start(
                        capture,
                        settings.resolved(capture.rig(), backend, Reporter.SILENT),
                        backend,
                        Reporter.SILENT)) {
            while (!trainer.finished()) {
                trainer.advance();
            }
            assertThat(trainer.rig().heldOut()).isEqualTo(capture.rig().heldOut());
            return trainer.rigReport().orElseThrow();
        }
    }

    private static List<String> sentences(RigReport report) {
        return report.cameras().stream()
                .filter(CameraReport::suspect)
                .map(CameraReport::sentence)
                .toList();
    }

    @Test
    void largeErrorsAreMeasuredBeforeSeedingAndNamed() {
        Capture truth = new DemoCapture(7, 240, 180, 12);
        Capture capture =
                FlawedCapture.of(truth).turned("1", new Vec3(1.8, -2.4, 0)).late("5", 2);
        RigCorrector corrector = new RigCorrector(capture.rig(), ALL, 100, new double[0]);
        try (Workers workers = new Workers(2)) {
            Rig corrected = corrector.measure(capture, workers, Reporter.SILENT).rig();
            for (int i = 0; i < corrected.feeds().size(); i++) {
                Vec3 seen = corrected
                        .feeds()
                        .get(i)
                        .camera()
                        .project(truth.rig().feeds().get(i).camera().unproject(120, 90, 3.3));
                assertThat(Math.hypot(seen.x() - 120, seen.y() - 90)).isLessThan(0.4);
                assertThat(corrected.feeds().get(i).start() * corrected.fps()).isCloseTo(0, within(0.3));
            }
        }
        assertThat(sentences(corrector.report().orElseThrow()))
                .satisfiesExactly(
                        turned -> assertThat(turned).matches("1 was turned by (2.9|3.0|3.1) degrees"),
                        late -> assertThat(late).matches("5 is (1.[89]|2.[012]) frames late"));
    }

    @Test
    void theQuickChecksPassATrueRigAndNoFlawedOne() {
        TexturedRoom room = new TexturedRoom(1);
        List<Feed> feeds = new ArrayList<>();
        Map<String, List<Picture>> films = new HashMap<>();
        for (int i = 0; i < 5; i++) {
            LensCamera camera = TexturedRoom.camera(i, 240, 180, 0.8);
            feeds.add(new Feed("" + i, camera.pinhole(), false, 18, 0));
            films.put(
                    "" + i,
                    IntStream.range(0, 18).mapToObj(room.film(camera, 30, 0)).toList());
        }
        Rig rig = new Rig(feeds, 18, 30, Vec3.ZERO);
        FlawedCapture truth = new FlawedCapture(
                new DemoCapture(11, 8, 6, 18),
                rig,
                (camera, frame, unused) -> films.get(camera).get(frame));
        try (Workers workers = new Workers(2)) {
            assertThat(FeatureAdjustment.isNeedless(truth, ALL, workers)).isTrue();
            assertThat(FeatureAdjustment.isNeedless(truth.turned("2", new Vec3(1, 0, 0)), ALL, workers))
                    .isFalse();
            assertThat(FeatureAdjustment.isNeedless(truth.turned("4", new Vec3(0, 1.5, 0)), ALL, workers))
                    .isFalse();
            assertThat(SyncCheck.isInStep(truth, workers)).isTrue();
            assertThat(SyncCheck.isInStep(truth.late("1", 1.5), workers)).isFalse();
            assertThat(SyncCheck.isInStep(truth.late("3", 9), workers)).isFalse();
        }
    }

    @Test
    void aSparseRigThatFeaturesCannotImproveKeepsItsCalibration() {
        Capture capture = new DemoCapture(5, 240, 180, 3);
        try (Workers workers = new Workers(2)) {
            assertThat(FeatureAdjustment.of(capture, ALL, workers))
                    .isNotEmpty()
                    .allSatisfy((place, camera) -> assertThat(camera)
                            .isEqualTo(capture.rig().training().get(place).camera()));
        }
    }

    /** Half a frame is too little to be measured beforehand, and the pictures are too small for features. */
    @Test
    void smallErrorsAreLearned() {
        RigReport report =
                trained(FlawedCapture.of(SMALL).turned("2", new Vec3(0.4, 0, 0)).late("6", 0.5), 800);
        CameraReport turned = report.camera("2").orElseThrow();
        assertThat(turned.turnedDegrees() + Math.toDegrees(turned.principalPixels() / 80))
                .isCloseTo(0.4, within(0.2));
        assertThat(report.camera("6").orElseThrow().lateFrames()).isCloseTo(0.5, within(0.2));
        assertThat(sentences(report)).isEmpty();
    }

    @Test
    void aCameraThatShowsSomethingElseLosesItsWeightAndIsNamed() {
        Capture capture = FlawedCapture.of(SMALL).turned("1", new Vec3(0, 25, 0));
        RigReport report = trained(capture, 400, "correct_time", "correct_intrinsics");
        assertThat(sentences(report)).singleElement().asString().startsWith("1 could not be brought to agree");
        assertThat(report.camera("1").orElseThrow().weight()).isLessThan(0.2);
        assertThat(report.cameras())
                .allMatch(camera ->
                        camera.lateFrames() == 0 && camera.focalPercent() == 0 && camera.principalPixels() == 0);
    }

    @Test
    void aHardViewKeepsItsWeightIfItsFeaturesAgree() {
        CameraWeights weights = new CameraWeights(5);
        for (int camera = 0; camera < 5; camera++) {
            weights.record(camera, camera < 2 ? 0.3 : 0.06);
        }
        weights.confirm(0);
        weights.reweigh();
        assertThat(List.of(weights.of(0), weights.of(1), weights.of(2))).containsExactly(1.0, 0.02, 1.0);
    }

    @Test
    void thePapersPresetCorrectsNothing() {
        try (Backend backend = new CpuBackend(1)) {
            Capture capture = new DemoCapture(4, 32, 24, 3);
            TrainSettings settings = TrainSettings.DEFAULTS
                    .with("preset", "paper")
                    .with("gaussians", "50")
                    .with("iterations", "9");
            try (Trainer trainer = Trainer.start(
                    capture, settings.resolved(capture.rig(), backend, Reporter.SILENT), backend, Reporter.SILENT)) {
                while (!trainer.finished()) {
                    trainer.advance();
                }
                assertThat(trainer.rig()).isEqualTo(capture.rig());
                assertThat(trainer.rigReport()).isEmpty();
            }
        }
    }
}

package trigs.train;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import trigs.backend.Backend;
import trigs.camera.Rig;
import trigs.cpu.CpuBackend;
import trigs.demo.DemoCapture;
import trigs.io.Reporter;
import trigs.testing.SwayingFigure;

class AutomaticSettingsTest {
    private static final Rig CLIP = new DemoCapture(20, 640, 360, 150).rig();

    private static TrainSettings resolved(TrainSettings given, Rig rig) {
        try (Backend backend = new CpuBackend(1)) {
            return given.resolved(rig, backend, Reporter.SILENT);
        }
    }

    @Test
    void aDraftIsSmallerAndKeepsWhatWasGiven() {
        TrainSettings full = resolved(TrainSettings.DEFAULTS, CLIP);
        TrainSettings draft = TrainSettings.DEFAULTS.with("preset", "draft");
        assertThat(resolved(draft, CLIP).gaussians()).isLessThan(full.gaussians());
        assertThat(resolved(draft, CLIP).iterations()).isLessThan(full.iterations() / 2);
        assertThat(resolved(draft.with("iterations", "1234"), CLIP).iterations())
                .isEqualTo(1234);
        assertThat(draft.presetKeys()).contains("gaussians", "iterations");
    }

    @ParameterizedTest
    @CsvSource({"0, 0", "4000, 0", "5000, 0.2", "30000, 0.68"})
    void onlyStepsThatTheStillSceneCanSpareAreFocused(String steps, String share) {
        assertThat(resolved(TrainSettings.DEFAULTS.with("iterations", steps), CLIP)
                        .toMap())
                .containsEntry("focus_share", share);
    }

    @ParameterizedTest
    @CsvSource({
        "default, 0, 0, 1",
        "default, 3000, 0.17, 1",
        "default, 25000, 0.9, 4",
        "draft, 8000, 1, 4",
        "paper, 25000, 0, 1"
    })
    void onlyALongRunOrADraftTakesShortcuts(String preset, String steps, String coarseShare, String shEvery) {
        assertThat(resolved(TrainSettings.DEFAULTS.with("preset", preset).with("iterations", steps), CLIP)
                        .toMap())
                .containsEntry("coarse_share", coarseShare)
                .containsEntry("sh_every", shEvery);
    }

    @Test
    void smallPicturesGetNoCoarseSteps() {
        Rig small = new DemoCapture(16, 320, 240, 1200).rig();
        assertThat(resolved(TrainSettings.DEFAULTS, small).toMap()).containsEntry("coarse_share", "0");
    }

    @Test
    void aRunThatFocusesTakesMoreOfTheCheaperSteps() {
        assertThat(resolved(TrainSettings.DEFAULTS, CLIP).iterations())
                .isGreaterThan(resolved(TrainSettings.DEFAULTS.with("focus_share", "0"), CLIP)
                        .iterations());
    }

    @Test
    void nothingIsFocusedInPhotosOrUnderThePaperPreset() {
        TrainSettings lengthy = TrainSettings.DEFAULTS.with("iterations", "30000");
        assertThat(resolved(lengthy, new DemoCapture(20, 640, 360, 1).rig()).toMap())
                .containsEntry("focus_share", "0");
        assertThat(resolved(lengthy.with("preset", "paper"), CLIP).toMap())
                .containsEntry("focus_share", "0")
                .containsEntry("ssim_weight", "0.2")
                .containsEntry("room_prior", "false")
                .containsEntry("vignetting", "0")
                .containsEntry("adam_beta1", "0.9")
                .containsEntry("adam_beta2", "0.999")
                .containsEntry("clip_highlights", "false");
    }

    @ParameterizedTest
    @CsvSource({"3, default, 0, 0", "4, default, 0.6, 0.6", "8, draft, 0.6, 0.6", "4, paper, 0, 0", "12, default, 0, 0"
    })
    void onlyAFewCamerasFarApartGetMatteSteps(int cameras, String preset, String focusShare, String matteShare) {
        TrainSettings given = TrainSettings.DEFAULTS.with("preset", preset).with("iterations", "1000");
        assertThat(resolved(given, new SwayingFigure(cameras).rig()).toMap())
                .containsEntry("focus_share", focusShare)
                .containsEntry("matte_share", matteShare);
    }

    @Test
    void aFewCamerasCloseTogetherGetNoMatteSteps() {
        assertThat(resolved(TrainSettings.DEFAULTS, new DemoCapture(8, 64, 48, 10).rig())
                        .toMap())
                .containsEntry("matte_share", "0");
    }

    @Test
    void matteStepsAreSpreadEvenlyAmongTheFocusedOnes() {
        assertThat(IntStream.range(0, 10).filter(new StepKinds(0.75, 0.5)::isMatte))
                .containsExactly(1, 3, 6, 9);
    }

    @Test
    void wholeStepsAreSpreadEvenlyFromTheFirst() {
        StepKinds kinds = new StepKinds(0.75, 0);
        assertThat(IntStream.range(0, 10).filter(kinds::isWhole)).containsExactly(0, 4, 8);
        assertThat(kinds.wholeBefore(9)).isEqualTo(3);
    }
}

package trigs.train;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import trigs.backend.Backend;
import trigs.camera.Rig;
import trigs.cpu.CpuBackend;
import trigs.demo.DemoCapture;
import trigs.io.InputException;
import trigs.io.Reporter;

class TrainSettingsTest {
    @ParameterizedTest
    @CsvSource({
        "iterations, 3e4, 30000",
        "gaussians, 150_000, 150000",
        "motion, Linear_Bezier, linear-bezier",
        "gauge_fix, No, false",
        "rigid_weight, ' 1.0e-1', 0.1",
        "near_plane, AUTO, auto"
    })
    void spellsEqualValuesAlike(String key, String typed, String kept) {
        assertThat(TrainSettings.DEFAULTS.with(key, typed).toMap()).containsEntry(key, kept);
    }

    @ParameterizedTest
    @CsvSource({
        "iterations, -1",
        "iterations, 1.5",
        "gaussians, 1e999999999",
        "motion, rigid",
        "relocation, 2",
        "ssim_weight, '0,2'",
        "rigid_weight, NaN",
        "seed, auto",
        "preset, fastest",
        "lr_position, -1",
        "lr_final_motion, 2"
    })
    void refusesABadValueByKey(String key, String value) {
        assertThatThrownBy(() -> TrainSettings.DEFAULTS.with(key, value))
                .isInstanceOf(InputException.class)
                .hasMessageContainingAll(key, value);
    }

    @Test
    void aGivenSettingWinsOverThePresetInEitherOrder() {
        Map<String, String> values = TrainSettings.DEFAULTS
                .with("lr_scale", "0.02")
                .with("preset", "Paper")
                .with("sparse_adam", "true")
                .toMap();

        assertThat(values)
                .containsEntry("preset", "paper")
                .containsEntry("lr_scale", "0.02")
                .containsEntry("sparse_adam", "true")
                .containsEntry("lr_position", "0.00016")
                .containsEntry("lr_opacity", "0.05");
    }

    @Test
    void defaultsAndPresetsAreSpeltAsTheyAreStored() {
        for (Setting setting : Setting.values()) {
            assertThat(TrainSettings.DEFAULTS.toMap()).containsEntry(setting.key(), setting.defaultValue);
        }
        for (Preset preset : Preset.values()) {
            Map<String, String> stored =
                    TrainSettings.DEFAULTS.with("preset", preset.label()).toMap();
            preset.values.forEach((setting, value) -> assertThat(stored).containsEntry(setting.key(), value));
        }
    }

    /** Whoever changes the default of one of these keys must leave this value to the runs that lack the key. */
    @Test
    void theKeysThatTheFirstReleaseLackedKeepTheValuesThatItTrainedWith() {
        String then = """
                preset=default correct_pose=false correct_intrinsics=false correct_time=false correct_exposure=false
                weigh_cameras=false vignetting=0 sparse_adam=true still_gaussians=true reserve_budget=true
                neighbours_in_time=true frozen_affinity=true speed_cue=true scale_time_cue=true relocation_limit=0.03
                time_warmup=0.03 limit_durations=true scale_motion_rates=true sh_interval=0.15 stereo_pixels=260000
                room_prior=false clip_highlights=false focus_share=0 coarse_share=0 sh_every=1 alternate_ssim=false
                split_share=0 adam_beta1=0.9 adam_beta2=0.999
                lr_position=0.0007 lr_scale=0.015 lr_rotation=0.007 lr_opacity=0.05 lr_sh_dc=0.015 lr_sh_rest=0.0003
                lr_time=0.002 lr_duration=0.01 lr_omega=0.03 lr_nu=0.001 lr_anchor_factor=1 lr_final_position=0.01
                lr_final_appearance=0.1 lr_final_motion=0.05""";

        assertThat(TrainSettings.ofOlderRuns().toMap().entrySet())
                .map(Object::toString)
                .contains(then.split("\\s", 0));
    }

    @Test
    void suggestsTheNearestKey() {
        assertThatThrownBy(() -> TrainSettings.DEFAULTS.with("rigid_wieght", "1"))
                .hasMessageContaining("did you mean 'rigid_weight'");
    }

    @Test
    void choosesMoreForALongerClipAndKeepsWhatWasGiven() {
        try (Backend backend = new CpuBackend(1)) {
            TrainSettings brief =
                    TrainSettings.DEFAULTS.resolved(new DemoCapture(8, 320, 240, 30).rig(), backend, Reporter.SILENT);
            Rig longer = new DemoCapture(8, 320, 240, 600).rig();
            assertThat(TrainSettings.DEFAULTS
                            .resolved(longer, backend, Reporter.SILENT)
                            .gaussians())
                    .isGreaterThan(brief.gaussians());
            assertThat(TrainSettings.DEFAULTS
                            .resolved(longer, backend, Reporter.SILENT)
                            .iterations())
                    .isGreaterThan(brief.iterations());
            assertThat(brief.resolved(longer, backend, Reporter.SILENT).toMap()).isEqualTo(brief.toMap());
        }
    }
}

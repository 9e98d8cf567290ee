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
    void defaultsAndPresetsAreSpeltAsGivenValuesAre() {
        for (Setting setting : Setting.values()) {
            assertThat(setting.parse(setting.defaultValue)).isEqualTo(setting.defaultValue);
            assertThat(setting.parse(setting.valueInOlderRuns)).isEqualTo(setting.valueInOlderRuns);
        }
        for (Preset preset : Preset.values()) {
            preset.values.forEach(
                    (setting, value) -> assertThat(setting.parse(value)).isEqualTo(value));
        }
    }

    @Test
    void aRunThatStoredNoRatesKeepsThoseOfItsRelease() {
        assertThat(TrainSettings.ofOlderRuns().toMap())
                .containsEntry("lr_sh_dc", "0.015")
                .containsEntry("lr_time", "0.002")
                .containsEntry("lr_omega", "0.03")
                .containsEntry("lr_nu", "0.001")
                .containsEntry("lr_anchor_factor", "1");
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

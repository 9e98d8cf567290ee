package trigs.run;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Optional;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import trigs.demo.DemoCapture;
import trigs.train.TrainSettings;

class SegmentHintTest {
    @ParameterizedTest
    @CsvSource({"37000, 500000, true", "1200, 500000, false", "1200, 20000, true", "100, 100, false"})
    void onlyATakeFarTooLongForItsBudgetGetsTheHint(int frames, String gaussians, boolean hinted) {
        Optional<String> hint = SegmentHint.of(
                new DemoCapture(4, 8, 6, frames).rig(), TrainSettings.DEFAULTS.with("gaussians", gaussians));

        assertThat(hint.filter(line -> line.contains("--segment-frames 300")).isPresent())
                .isEqualTo(hinted);
    }
}

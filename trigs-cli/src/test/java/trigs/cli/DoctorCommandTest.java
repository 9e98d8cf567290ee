package trigs.cli;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import trigs.math.Simd;

class DoctorCommandTest {
    @Test
    void reportsEachPart() {
        Invocation doctor = Invocation.trigs("doctor");
        assertThat(doctor.status()).as(doctor.err()).isZero();
        assertThat(doctor.out().lines().map(line -> line.split(" ")[0]))
                .containsSubsequence("Java", "System", "SIMD", "FMA", "Video", "Driver", "GPU");
        assertThat(doctor.out()).contains(Simd.LANES + " floats", "reads h264, hevc, vp9, av1, prores; writes h264");
    }

    @Test
    void leavesTheGpuAloneWhenAskedTo() {
        assertThat(Invocation.trigs("doctor", "--backend", "cpu").out())
                .contains("Video")
                .doesNotContain("Driver");
    }
}

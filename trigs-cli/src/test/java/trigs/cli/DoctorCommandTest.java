package trigs.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Iterator;
import java.util.List;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import trigs.backend.Backend;
import trigs.cpu.CpuBackend;
import trigs.io.Reporter;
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
    void aReportNeverReplacesTheUsersFile(@TempDir Path folder) throws IOException {
        Path notes = Files.writeString(folder.resolve("notes.txt"), "mine");
        Invocation doctor = Invocation.trigs("doctor", "--report", notes);
        assertThat(doctor.status()).isEqualTo(2);
        assertThat(doctor.err()).contains(notes.toString());
        assertThat(notes).hasContent("mine");
    }

    @Test
    void aBackEndThatFailsIsReportedAndTheNextIsStillTried(@TempDir Path folder) {
        Path file = folder.resolve("report.txt");
        Findings findings = new Findings(new PrintWriter(Writer.nullWriter()), file);
        Supplier<Backend> broken = () -> {
            throw new IllegalStateException("the card fell out");
        };
        // The CPU's benchmark takes seconds however small its scene is, so the check of the archive runs that.
        Iterator<Supplier<Backend>> cpuAfterAFault =
                List.of(broken, () -> new CpuBackend(1)).iterator();

        Trials.brief().run(List.of(broken, () -> cpuAfterAFault.next().get()), findings, Reporter.SILENT);

        assertThat(findings.anyFailed()).isTrue();
        assertThat(file)
                .content()
                .contains("Demo    FAILED: java.lang.IllegalStateException: the card fell out", "at trigs.cli.Trials")
                .containsPattern("Demo    on cpu: seeding and 30 steps took .*; held out, PSNR \\d\\d\\.\\d\\d dB");
    }

    @Test
    void leavesTheGpuAloneWhenAskedTo() {
        assertThat(Invocation.trigs("doctor", "--backend", "cpu").out())
                .contains("Video")
                .doesNotContain("Driver");
    }
}

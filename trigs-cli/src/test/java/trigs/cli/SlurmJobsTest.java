package trigs.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import trigs.cuda.Driver;
import trigs.demo.DemoCapture;
import trigs.math.Workers;
import trigs.sweep.GpuJob;

/** What the jobs of sweeps and takes do when they cannot succeed, and which files their scripts may replace. */
@EnabledOnOs(OS.LINUX)
class SlurmJobsTest {
    @TempDir
    Path folder;

    private Invocation writeScripts(int gpus) throws IOException {
        Path plan = Files.writeString(folder.resolve("plan.yaml"), "scenes: toys\nslurm: {gpus: " + gpus + "}\n");
        return Invocation.trigs("sweep", plan, "--out", folder, "--slurm", "--dry-run");
    }

    @Test
    void aJobThatWasGivenAGpuDoesNotTrainOnTheCpu() throws IOException {
        Assumptions.assumeTrue(Driver.gpuCount() == 0, "this machine has a GPU");
        TinyScene scene = TinyScene.in(folder.resolve("toys"));
        writeScripts(0);
        assertThat(folder.resolve("plan.sbatch")).content().doesNotContain(GpuJob.FLAG);
        writeScripts(1);
        String command = Files.readAllLines(folder.resolve("plan.sbatch")).stream()
                .filter(line -> line.contains("set -- "))
                .findFirst()
                .orElseThrow();

        Invocation job = Invocation.trigs(
                (Object[]) command.substring(command.indexOf(" train ") + 1).split(" ", 0));

        // The script requeues only after a signal, whose status is over 128.
        assertThat(job.status()).isEqualTo(2);
        assertThat(job.err()).contains("not cuda", "was given a GPU but cannot use it");
        assertThat(folder.resolve("toys-full")).doesNotExist();
        assertThat(scene.train(folder.resolve("cpu"), 0, GpuJob.FLAG).status()).isZero();
    }

    @Test
    void slurmsVariablesTellOfAGpuThatThePlanDidNotAskFor() {
        assertThat(GpuJob.isThisProcess(Map.of("SLURM_JOB_GPUS", "0"))).isTrue();
        assertThat(GpuJob.isThisProcess(Map.of("SLURM_GPUS_ON_NODE", "2"))).isTrue();
        assertThat(GpuJob.isThisProcess(Map.of("SLURM_JOB_ID", "7", "SLURM_GPUS_ON_NODE", "0")))
                .isFalse();
    }

    @ParameterizedTest
    @ValueSource(strings = {"plan.sbatch", "plan-table.sbatch", "plan-table.txt"})
    void aSweepKeepsAUsersFileThatHasOneOfItsNames(String name) throws IOException {
        Path own = Files.writeString(folder.resolve(name), "#!/bin/sh\n# My PSNR.\n");

        Invocation sweep = writeScripts(0);

        assertThat(sweep.status()).isEqualTo(2);
        assertThat(sweep.err()).contains(own + ": would be overwritten");
        assertThat(own).hasContent("#!/bin/sh\n# My PSNR.\n");
    }

    @Test
    void noSegmentStartsAfterTheSharedJobHasFailed() throws Exception {
        try (Workers workers = new Workers(1)) {
            new DemoCapture(4, 32, 24, 8).write(folder.resolve("toys"), workers);
        }
        Path take = folder.resolve("take");
        // A file where the shared part's folder belongs makes its job fail.
        List<Object> words = new TinyScene(folder.resolve("toys")).training(take, 1, "--segment-frames", 4, "--resume");
        Invocation.trigs(words.toArray());
        Files.move(take.resolve("shared"), folder.resolve("aside"));
        Files.writeString(take.resolve("shared"), "in the way");
        words.addAll(List.of("--slurm", "--sbatch", "partition=small", "--sbatch", "memory=1G"));

        try (LoopbackSlurm slurm = new LoopbackSlurm(folder.resolve("slurm"));
                Installation.Running submission = Installation.in(folder)
                        .with("SLURM_CONF", slurm.config().toString())
                        .start(words)) {
            assertThat(submission.finish().out()).contains("trains the shared part", "trains 2 segments");
            Installation.await(
                    "an empty queue",
                    Duration.ofMillis(250),
                    () -> slurm.ask("squeue", "--noheader").isEmpty());
        }

        assertThat(take.resolve("logs/shared.log")).content().containsOnlyOnce(Main.MESSAGE_PREFIX);
        assertThat(take.resolve("logs")).isDirectoryNotContaining("glob:**/segment-*");
    }
}

package trigs.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import trigs.checkpoint.Model;
import trigs.checkpoint.Models;
import trigs.sweep.SweepPlan;

/** Whole sweeps, on this machine and on a real Slurm. */
@EnabledOnOs(OS.LINUX)
class SweepTest {
    /** Every character here means something to a shell or to Slurm. */
    private static final String AWKWARD = "it's 100%j $HOME `true`; \"caf\u00e9\" *";

    private static final int STEPS = 600;

    @TempDir
    Path folder;

    private Installation trigs;
    private Path out;
    private List<Object> sweep;

    @BeforeEach
    void plan() throws IOException {
        // A locale that is named but not installed leaves Java with ASCII, unless the launcher steps in.
        trigs = Installation.in(folder).shortLived().with("LC_ALL", "xx_XX.UTF-8");
        out = folder.resolve("out " + AWKWARD);
        TinyScene.in(folder.resolve("toys " + AWKWARD));
        Path plan = Files.writeString(
                folder.resolve("plan.yaml"), String.format(Locale.ROOT, """
                scenes: [missing, 'toys %s']
                variants:
                  linear: {motion: linear}
                set: {iterations: %d, gaussians: 100}
                eval: {lpips: none}
                slurm: {partition: small, gpus: 0, cpus: 1, memory: 1G, time: 0:30:00}
                """, AWKWARD.replace("'", "''"), STEPS));
        sweep = new ArrayList<>(
                List.of("sweep", plan, "--out", out, "--format", "json", "--backend", "cpu", "--threads", 1));
    }

    private Path run() {
        return SweepPlan.read(folder.resolve("plan.yaml")).runs().get(1).folder(out);
    }

    private String log() throws IOException {
        return Files.readString(out.resolve("logs").resolve(run().getFileName() + ".log"));
    }

    private void assertTableHasTheFinishedRun(String json) throws IOException {
        JsonNode table = new ObjectMapper().readTree(json);
        assertThat(table).hasSize(1);
        JsonNode alone = new ObjectMapper()
                .readTree(Invocation.trigs(
                                "eval", "--ckpt", run(), "--lpips", "none", "--format", "json", "--backend", "cpu")
                        .out());
        assertThat(table.get(0).get("psnr").asDouble())
                .isCloseTo(alone.get(0).get("psnr").asDouble(), within(0.01));
        Model model = Models.open(run());
        assertThat(model.step()).isEqualTo(STEPS);
        assertThat(model.settings()).containsEntry("motion", "linear");
    }

    @Test
    void carriesOnPastAFailureResumesACutRunAndSkipsAFinishedOne() throws Exception {
        Path run = run();
        try (Installation.Running cut = trigs.start(sweep)) {
            cut.awaitThat("the second run", () -> TinyScene.loggedStep(run) > 0);
            cut.process().destroy();
            assertThat(cut.finish().status()).isEqualTo(143);
        }
        int saved = Models.open(run).step();
        assertThat(saved).isBetween(1, STEPS - 1);

        try (Installation.Running again = trigs.start(sweep)) {
            Invocation result = again.finish();
            assertThat(result.status()).isEqualTo(1);
            assertThat(result.err())
                    .contains(
                            "Resuming from step " + saved,
                            "1 of 2 runs failed",
                            "missing-linear: missing: there is no such");
            assertTableHasTheFinishedRun(result.out());
            assertThat(out.resolve("plan-table.json")).hasContent(result.out());
        }

        sweep.add("--dry-run");
        assertThat(Invocation.trigs(sweep.toArray()).out().lines())
                .containsExactly("to do     missing-linear", "finished  " + run.getFileName());
    }

    @Test
    void onSlurmAJobSavesAndResumesAndTheTableFollows() throws Exception {
        Path run = run();
        sweep.add("--slurm");
        try (LoopbackSlurm slurm = new LoopbackSlurm(folder.resolve("slurm"));
                Installation.Running submission =
                        trigs.with("SLURM_CONF", slurm.config().toString()).start(sweep)) {
            Invocation submitted = submission.finish();
            assertThat(submitted.status()).as(submitted.err()).isZero();
            String task = submitted.out().split(" ")[2] + "_1";
            assertThat(slurm.ask("scontrol", "show", "job", task))
                    .contains("Partition=small", "TimeLimit=00:30:00", "MinMemoryNode=1G");

            // Requeueing is what preemption does, and USR1 is the warning of the time limit.
            for (List<String> cut : List.of(
                    List.of("scontrol", "requeue", task), List.of("scancel", "--batch", "--signal=USR1", task))) {
                int before = TinyScene.loggedStep(run);
                Installation.await("training", Duration.ofMillis(10), () -> TinyScene.loggedStep(run) > before);
                assertThat(slurm.ask(cut.toArray(String[]::new))).isEmpty();
                Installation.await(
                        "the requeue",
                        Duration.ofMillis(250),
                        () -> slurm.ask("squeue", "--noheader", "--format=%T", "--jobs=" + task)
                                .equals("PENDING"));
                assertThat(log()).contains("saved at step " + TinyScene.loggedStep(run));
            }
            Installation.await(
                    "the table",
                    Duration.ofMillis(250),
                    () -> slurm.ask("squeue", "--noheader").isEmpty());
        }
        assertThat(log().split("Resuming from step")).hasSize(3);
        assertThat(out.resolve("logs/missing-linear.log")).content().containsOnlyOnce("there is no such");
        assertTableHasTheFinishedRun(Files.readString(out.resolve("plan-table.json")));
        try (Stream<Path> logs = Files.list(out.resolve("logs"))) {
            assertThat(logs).anySatisfy(log -> assertThat(log).content().contains("missing-linear: not finished"));
        }
    }
}

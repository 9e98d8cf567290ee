package trigs.sweep;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import trigs.io.ChecksumLine;
import trigs.io.InputException;
import trigs.io.OutputGuard;

/** Hands a sweep to Slurm: its runs as a job array, and its table as a job that waits for them. */
public final class SlurmSweep {
    /** Time to save before the limit. Slurm may send the signal up to a minute sooner. */
    private static final int WARNING_SECONDS = 90;

    /** Bounds the requeueing of a run whose time limit is too short to get it any further. */
    private static final int MAX_REQUEUES = 50;

    private static final ChecksumLine CHECKSUM = new ChecksumLine("# ", "");
    private static final String FIRST_LINES = "#!/bin/sh\n#SBATCH --job-name=";
    private static final String LAST_OPTIONS = "#SBATCH --requeue\n#SBATCH --open-mode=append\n";

    private static final String SUPERVISOR = """

            # SIGTERM, which preemption sends, makes trigs save and stop; Slurm then requeues the job.
            # USR1 warns of the time limit, after which the job must requeue itself.
            out_of_time=no
            trap 'kill -TERM "$child" 2>/dev/null' TERM
            trap 'out_of_time=yes; kill -TERM "$child" 2>/dev/null' USR1
            "$@" >>"$log" 2>&1 &
            child=$!
            while :; do
                wait "$child"
                status=$?
                kill -0 "$child" 2>/dev/null || break
            done
            if [ "$out_of_time" = yes ] && [ "$status" -gt 128 ] && [ "${SLURM_RESTART_COUNT:-0}" -lt %d ]; then
                # Not SLURM_JOB_ID, which for the last task names the whole array.
                scontrol requeue "${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID"
            fi
            exit "$status"
            """;

    private final String launcher;
    private final Path out;
    private final SweepPlan plan;

    public SlurmSweep(String launcher, Path out, SweepPlan plan) {
        this.launcher = launcher;
        this.out = out;
        this.plan = plan;
    }

    /** Writes the array's script; {@code runs} must not be empty. */
    public Path writeRuns(List<SweepRun> runs, List<String> sharedFlags) {
        return writeArray(runs.stream().map(run -> run.job(out, sharedFlags)).toList());
    }

    Path writeArray(List<Job> jobs) {
        StringBuilder script = heading("")
                .append("#SBATCH --array=0-" + (jobs.size() - 1) + "\n")
                .append("#SBATCH --signal=B:USR1@" + WARNING_SECONDS + "\n\ncase $SLURM_ARRAY_TASK_ID in\n");
        String gpuFlag = GpuJob.isAskedFor(plan.slurm()) ? " " + GpuJob.FLAG : "";
        for (int task = 0; task < jobs.size(); task++) {
            Job job = jobs.get(task);
            script.append(task + ")\n    log=" + quoted(job.log(out).toString()) + "\n")
                    .append("    set -- " + command(job.arguments()) + gpuFlag + "\n    ;;\n");
        }
        script.append("esac\n").append(String.format(Locale.ROOT, SUPERVISOR, MAX_REQUEUES));
        return write(plan.name() + ".sbatch", script);
    }

    public Path writeTable(List<String> arguments) {
        return write(plan.name() + "-table.sbatch", heading("-table").append("\nexec " + command(arguments) + "\n"));
    }

    /**
     * Returns the job's id.
     *
     * @param afterJob a job that must end first, well or badly
     */
    public String submit(Path script, @Nullable String afterJob) {
        return submitWith(script, afterJob == null ? List.of() : List.of("--dependency=afterany:" + afterJob));
    }

    /**
     * Submits a job that starts only if another succeeds. If that one fails, Slurm cancels this one, which it would
     * otherwise leave pending for ever. A requeue of the other job is no failure.
     */
    String submitAfterSuccess(Path script, String job) {
        return submitWith(script, List.of("--dependency=afterok:" + job, "--kill-on-invalid-dep=yes"));
    }

    private String submitWith(Path script, List<String> options) {
        // Slurm reads % in the log's path as a pattern, and a backslash as "no patterns".
        String folder = out.resolve(SweepRun.LOGS).toString();
        String log = folder.contains("\\")
                ? folder.replace("\\", "\\\\") + "/slurm.log"
                : folder.replace("%", "%%") + "/slurm-%j.log";
        List<String> words = new ArrayList<>(List.of("sbatch", "--parsable", "--output=" + log));
        words.addAll(options);
        words.add(script.toString());
        try {
            Process sbatch = new ProcessBuilder(words).redirectErrorStream(true).start();
            String answer = new String(sbatch.getInputStream().readAllBytes(), StandardCharsets.UTF_8).strip();
            Matcher id = Pattern.compile("(?m)^([0-9]+)(;.*)?$").matcher(answer);
            if (sbatch.onExit().join().exitValue() != 0 || !id.find()) {
                throw new InputException(
                        plan.file(),
                        "Slurm refused " + script + " (" + answer.replace('\n', ' ')
                                + "). Check the resources that were asked for.");
            }
            return id.group(1);
        } catch (IOException fault) {
            throw new InputException(
                    "sbatch cannot be run. Use --slurm on a cluster's login node, or leave it out to train here.");
        }
    }

    private StringBuilder heading(String nameSuffix) {
        StringBuilder script = new StringBuilder(FIRST_LINES + plan.name() + nameSuffix + "\n");
        plan.slurm().forEach(option -> script.append("#SBATCH " + option + "\n"));
        return script.append(LAST_OPTIONS);
    }

    private String command(List<String> arguments) {
        return Stream.concat(Stream.of(launcher), arguments.stream())
                .map(SlurmSweep::quoted)
                .collect(Collectors.joining(" "));
    }

    /** One shell word that means exactly {@code text}. */
    private static String quoted(String text) {
        return text.matches("[\\w./=:,+-]+") ? text : "'" + text.replace("'", "'\\''") + "'";
    }

    private Path write(String name, CharSequence script) {
        Path file = out.resolve(name);
        new OutputGuard().checkChosen(List.of(file), SlurmSweep::isOwnScript);
        OutputGuard.write(file, CHECKSUM.appendedTo(script.toString()));
        return file;
    }

    /** A script of 0.1.0 or 0.2.0 is known by how it begins. */
    private static boolean isOwnScript(Path file) throws IOException {
        return CHECKSUM.isIntact(file, script -> script.startsWith(FIRST_LINES) && script.contains(LAST_OPTIONS));
    }
}

package trigs.cli;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;
import trigs.backend.Backend;
import trigs.checkpoint.Take;
import trigs.config.SceneConfig;
import trigs.io.InputException;
import trigs.io.Reporter;
import trigs.io.WorkFailedException;
import trigs.run.TakeRun;
import trigs.sweep.LocalSweep;
import trigs.sweep.TakeJobs;

/** The part of {@code trigs train} that trains a take in segments. */
final class SegmentOptions {
    @Option(
            names = "--segment-frames",
            paramLabel = "N",
            description =
                    "Train a long take in segments of at most N frames, which share one still scene. --iterations and --gaussians are then each segment's.")
    private @Nullable Integer frames;

    @Option(names = "--slurm", description = "Submit the segments to Slurm as a job array, and return.")
    private boolean slurm;

    @Option(
            names = "--sbatch",
            paramLabel = "KEY=VALUE",
            description = "With --slurm, each job's partition, account, qos, gpus, cpus, memory or time.")
    private Map<String, String> resources = new LinkedHashMap<>();

    /** Plans or reopens the take. It is empty for a run that is one model. */
    Optional<TakeRun> open(SceneConfig scene, Path folder, boolean resume, BackendOptions backends, Reporter reporter) {
        if (frames != null && frames < TakeRun.MIN_SEGMENT_FRAMES) {
            throw new InputException("--segment-frames is " + frames + ". Give " + TakeRun.MIN_SEGMENT_FRAMES
                    + " or more; a few hundred suit most takes.");
        }
        if (!slurm && !resources.isEmpty()) {
            throw new InputException("--sbatch describes jobs. Add --slurm, or leave it out.");
        }
        boolean asksForGpu =
                TakeJobs.slurmOptions(resources, folder).stream().anyMatch(option -> option.startsWith("--gres"));
        Optional<TakeRun> run = Take.at(folder).map(take -> reopen(take, scene, resume));
        if (run.isEmpty() && frames != null) {
            boolean onGpu = slurm
                    ? backends.choice() == BackendOptions.Choice.CUDA
                            || (asksForGpu && backends.choice() == BackendOptions.Choice.AUTO)
                    : backends.opensGpu();
            run = TakeRun.plan(scene, folder, frames, onGpu, reporter);
        }
        if (run.isEmpty() && slurm) {
            throw new InputException(
                    "--slurm submits a take's segments. Give --segment-frames below the clip's length, or use 'trigs sweep --slurm'.");
        }
        return run;
    }

    private TakeRun reopen(Take take, SceneConfig scene, boolean resume) {
        if (!resume) {
            throw new InputException(
                    take.folder(), "already holds a run. Add --resume to continue it, or choose another --out.");
        }
        if (frames != null && frames != take.segmentFrames()) {
            throw new InputException(
                    take.folder(),
                    "cannot resume with --segment-frames " + frames + ": the run has " + take.segmentFrames()
                            + ". Give that, or choose another --out.");
        }
        return TakeRun.resume(take, scene);
    }

    /** Trains or submits the parts that are not finished, and returns the lines to print. */
    List<String> train(TakeRun run, int saveEvery, BackendOptions backends, Reporter reporter) {
        Take take = run.take();
        List<String> waiting = run.waiting();
        reporter.note(String.format(
                Locale.ROOT,
                "%d segments and their shared part; %d of the %d are finished.",
                take.segments().size(),
                take.parts().size() - waiting.size(),
                take.parts().size()));
        List<String> flags = new ArrayList<>(backends.arguments());
        flags.add("--checkpoint-every=" + saveEvery);
        if (slurm && !waiting.isEmpty()) {
            return new TakeJobs(take, Main.launcher(), flags)
                    .submit(waiting, TakeJobs.slurmOptions(resources, take.folder()));
        }
        Map<String, String> failures;
        if (backends.gpuCount() > 1) {
            failures = new TakeJobs(take, Main.launcher(), flags)
                    .train(
                            waiting,
                            LocalSweep.slots(backends.gpuCount(), System.getenv()),
                            Main.MESSAGE_PREFIX,
                            reporter);
        } else {
            try (Backend backend = backends.openToTrain(run.scene(), reporter)) {
                failures = run.train(waiting, saveEvery, backend, reporter);
            }
        }
        if (!failures.isEmpty()) {
            throw new WorkFailedException(take.folder() + ": " + failures.size() + " of "
                    + take.parts().size() + " parts failed, and --resume redoes only what is not finished:"
                    + waiting.stream()
                            .filter(failures::containsKey)
                            .map(name -> "\n  " + name + ": " + failures.get(name))
                            .collect(Collectors.joining()));
        }
        return List.of(String.format(
                Locale.ROOT,
                "Trained %d frames in %d segments: %s",
                take.rig().frames(),
                take.segments().size(),
                take.folder()));
    }
}

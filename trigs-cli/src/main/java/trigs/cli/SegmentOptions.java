package trigs.cli;

import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;
import trigs.sweep.Host;
import trigs.sweep.TakeTraining;

/** The flags of {@code trigs train} for a take in segments. */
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

    @Option(
            names = "--part",
            paramLabel = "NAME",
            description =
                    "With --resume, train only this part of the take in --out: shared, or a segment such as segment-003.")
    private @Nullable String part;

    TakeTraining on(Host host) {
        return new TakeTraining(frames, part, slurm, resources, host);
    }
}

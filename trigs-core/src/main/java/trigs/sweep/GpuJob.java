package trigs.sweep;

import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import trigs.api.Internal;
import trigs.backend.Backend;
import trigs.io.InputException;

/** A Slurm job that was given a GPU must not fall back to the CPU: it would keep that GPU idle through every requeue. */
@Internal
public final class GpuJob {
    /** The flag of {@code trigs train} with which a job's script says that it asked for a GPU. */
    public static final String FLAG = "--require-gpu";

    private GpuJob() {}

    /** Whether Slurm has given this process GPUs, however they were asked for. */
    public static boolean isThisProcess(Map<String, String> environment) {
        return Stream.of("SLURM_JOB_GPUS", "SLURM_STEP_GPUS")
                        .anyMatch(name -> !environment.getOrDefault(name, "").isBlank())
                || environment.getOrDefault("SLURM_GPUS_ON_NODE", "").matches("[1-9][0-9]*");
    }

    /** Returns the back end if it is a GPU's, and otherwise closes and refuses it. */
    public static Backend requireGpu(Backend backend) {
        if (!backend.name().equals("cpu")) {
            return backend;
        }
        backend.close();
        throw new InputException("this job was given a GPU but cannot use it, for the cause above. Run 'trigs doctor'"
                + " on the node, or give --backend cpu to train without the GPU.");
    }

    static boolean isAskedFor(List<String> slurmOptions) {
        return slurmOptions.stream().anyMatch(option -> option.startsWith("--gres=gpu"));
    }
}

package trigs.sweep;

import java.util.List;
import trigs.api.Internal;
import trigs.backend.Backend;
import trigs.config.SceneConfig;
import trigs.io.Reporter;

/** This machine, as the user's flags let trigs use it, and the way to start further processes of trigs. */
@Internal
public interface Host {
    String launcher();

    /** Starts the line with which a launched process explains a failure. */
    String errorPrefix();

    /** The flags that make a launched process choose its back end as this one does. */
    List<String> flags();

    int threads();

    /** The GPUs that {@link #open} may choose among. */
    int gpuCount();

    /** Whether {@link #open} gives a GPU. */
    boolean opensGpu();

    /** Whether a job with {@link #flags} trains on a GPU, given whether it asks Slurm for one. */
    boolean jobUsesGpu(boolean asksForGpu);

    Backend open(SceneConfig scene, Reporter reporter);
}

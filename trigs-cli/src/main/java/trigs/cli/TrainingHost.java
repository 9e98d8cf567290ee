package trigs.cli;

import java.util.List;
import trigs.backend.Backend;
import trigs.config.SceneConfig;
import trigs.io.Reporter;
import trigs.sweep.GpuJob;
import trigs.sweep.Host;

/**
 * This machine, as the flags of {@code trigs train} describe it.
 *
 * @param inGpuJob whether this process is a Slurm job that was given a GPU
 */
record TrainingHost(BackendOptions options, boolean inGpuJob) implements Host {
    @Override
    public String launcher() {
        return Main.launcher();
    }

    @Override
    public String errorPrefix() {
        return Main.MESSAGE_PREFIX;
    }

    @Override
    public List<String> flags() {
        return options.arguments();
    }

    @Override
    public int threads() {
        return options.threads();
    }

    @Override
    public int gpuCount() {
        return options.gpuCount();
    }

    @Override
    public boolean opensGpu() {
        return needsGpu() || options.opensGpu();
    }

    @Override
    public boolean jobUsesGpu(boolean asksForGpu) {
        return options.choice() == BackendOptions.Choice.CUDA
                || (asksForGpu && options.choice() == BackendOptions.Choice.AUTO);
    }

    @Override
    public Backend open(SceneConfig scene, Reporter reporter) {
        Backend backend = options.openToTrain(scene, reporter);
        return needsGpu() ? GpuJob.requireGpu(backend) : backend;
    }

    private boolean needsGpu() {
        return inGpuJob && jobUsesGpu(true);
    }
}

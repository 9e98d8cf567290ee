package trigs.cuda;

import java.util.Locale;
import java.util.Optional;
import trigs.backend.Backend;
import trigs.backend.Convolver;
import trigs.backend.Optimiser;
import trigs.backend.OptimiserState;
import trigs.backend.Renderer;
import trigs.io.InputException;
import trigs.io.Reporter;
import trigs.math.Workers;
import trigs.model.Gaussians;
import trigs.model.Layout;

/** Renders and trains on the first visible NVIDIA GPU. */
public final class CudaBackend implements Backend {
    private final Device device;
    private final Workers workers;

    CudaBackend(Device device, int threads) {
        this.device = device;
        workers = new Workers(threads);
    }

    /**
     * Starts the GPU, without checking its results.
     *
     * @param threads the host's, for the work beside the pipeline
     * @throws CudaUnavailableException with the cause and the remedy
     */
    public static CudaBackend open(int threads, Reporter reporter) {
        try {
            return new CudaBackend(new Device(capability -> KernelCode.load(capability, reporter)), threads);
        } catch (CudaUnavailableException explained) {
            throw explained;
        } catch (DriverException | InputException failure) {
            throw new CudaUnavailableException(
                    "the GPU did not start (" + DriverException.reasonOf(failure) + ")",
                    "Check that nvidia-smi works and that the GPU is free");
        }
    }

    /** Like {@link #open}, but also refuses a GPU that does not agree with the CPU on a tiny scene. */
    public static CudaBackend openChecked(int threads, Reporter reporter) {
        return open(threads, reporter).checked();
    }

    CudaBackend checked() {
        try {
            SelfCheck.brief(this);
            return this;
        } catch (RuntimeException failure) {
            close();
            throw failure;
        }
    }

    @Override
    public String name() {
        return "cuda";
    }

    @Override
    public String description() {
        return String.format(
                Locale.ROOT,
                "cuda, %s, compute capability %s, %.1f GB",
                device.name(),
                device.capabilityLabel(),
                device.memory().total() / 1e9);
    }

    @Override
    public Workers workers() {
        return workers;
    }

    @Override
    public Renderer renderer(Gaussians gaussians) {
        return Workspace.build(device, workspace -> new CudaRenderer(gaussians, workspace));
    }

    @Override
    public Optimiser optimiser(OptimiserState state) {
        return Workspace.build(device, workspace -> new CudaOptimiser(state, workspace));
    }

    @Override
    public void requireMemory(Layout layout, int gaussians, int width, int height) {
        GpuMemory.requireForTraining(
                layout, gaussians, width, height, device.memory().free());
        GpuMemory.requireOnHost(layout, gaussians, Runtime.getRuntime().maxMemory());
    }

    @Override
    public Optional<Convolver> convolver(Reporter reporter) {
        return CublasConvolver.open(device, reporter);
    }

    @Override
    public void close() {
        workers.close();
        device.close();
    }
}

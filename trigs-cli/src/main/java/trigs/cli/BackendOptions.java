package trigs.cli;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import trigs.backend.Backend;
import trigs.config.SceneConfig;
import trigs.cpu.CpuBackend;
import trigs.cuda.CudaBackend;
import trigs.cuda.CudaUnavailableException;
import trigs.cuda.Driver;
import trigs.io.InputException;
import trigs.io.Reporter;

/** The flags of every command that computes. */
final class BackendOptions {

    enum Choice {
        AUTO,
        CPU,
        CUDA
    }

    @Option(
            names = "--backend",
            paramLabel = "auto|cpu|cuda",
            description = "The default, auto, takes an NVIDIA GPU if it passes a short check against the CPU.")
    private Choice choice = Choice.AUTO;

    @Mixin
    private ThreadsOption threads = new ThreadsOption();

    @Option(names = "--offline", description = "Never uses the network; so does TRIGS_OFFLINE=1.")
    private boolean offline;

    /** Says which back end it chose. */
    Backend open(Reporter reporter) {
        return open(reporter, cpu -> "Training and rendering take many times as long on the CPU.");
    }

    /** Like {@link #open(Reporter)}, but a warning of an unused GPU says how long this scene takes on the CPU. */
    Backend openToTrain(SceneConfig scene, Reporter reporter) {
        return open(reporter, cpu -> UnusedGpuWarning.trainingCost(scene, cpu));
    }

    private Backend open(Reporter reporter, Function<Backend, String> costOnCpu) {
        int count = threads();
        try {
            Backend backend = switch (choice) {
                case AUTO -> CudaBackend.openChecked(count, reporter);
                case CPU -> openCpu(count, Fma.MISSING);
                case CUDA -> CudaBackend.open(count, reporter);
            };
            reporter.note("Back end: " + backend.description());
            if (choice != Choice.CPU && !Fma.isAvailable()) {
                reporter.warn(
                        Fma.MISSING + ", so scoring, which runs on the CPU, will seem to hang. " + Fma.REMEDY + ".");
            }
            return backend;
        } catch (CudaUnavailableException why) {
            if (choice == Choice.CUDA) {
                throw refusal(why);
            }
            Backend backend = openCpu(count, "no GPU can be used (" + why.reason() + "), and " + Fma.MISSING);
            reporter.note("Back end: " + backend.description() + " (not cuda: " + why.reason() + ")");
            if (Driver.machineHasGpu()) {
                UnusedGpuWarning.give(why, costOnCpu.apply(backend), reporter);
            }
            return backend;
        }
    }

    private static Backend openCpu(int threads, String withoutFma) {
        if (!Fma.isAvailable()) {
            throw new InputException(withoutFma + ", which the CPU back end needs. " + Fma.REMEDY + ".");
        }
        return new CpuBackend(threads);
    }

    static InputException refusal(CudaUnavailableException why) {
        return new InputException("--backend cuda: " + why.getMessage() + ". Or use --backend cpu.");
    }

    Choice choice() {
        return choice;
    }

    int threads() {
        return threads.count();
    }

    boolean offline() {
        String setting =
                System.getenv().getOrDefault("TRIGS_OFFLINE", "").strip().toLowerCase(Locale.ROOT);
        return offline || !List.of("", "0", "false", "no").contains(setting);
    }

    /** Whether {@link #open} gives a GPU. */
    boolean opensGpu() {
        if (gpuCount() == 0) {
            return false;
        }
        try (Backend backend = open(Reporter.SILENT)) {
            return !backend.name().equals("cpu");
        }
    }

    /** The GPUs that {@link #open} may choose among, counted without starting any. */
    int gpuCount() {
        return choice == Choice.CPU ? 0 : Driver.gpuCount();
    }

    /** The flags that differ from their defaults, for a child process. */
    List<String> arguments() {
        List<String> arguments = new ArrayList<>();
        if (choice != Choice.AUTO) {
            arguments.addAll(List.of("--backend", choice.name().toLowerCase(Locale.ROOT)));
        }
        if (threads.isGiven()) {
            arguments.addAll(List.of("--threads", String.valueOf(threads())));
        }
        if (offline) {
            arguments.add("--offline");
        }
        return arguments;
    }
}

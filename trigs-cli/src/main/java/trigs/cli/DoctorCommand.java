package trigs.cli;

import java.util.Locale;
import java.util.Optional;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;
import trigs.backend.Convolver;
import trigs.cuda.CudaBackend;
import trigs.cuda.CudaUnavailableException;
import trigs.cuda.Driver;
import trigs.cuda.SelfCheck;
import trigs.io.Reporter;
import trigs.io.UserCache;
import trigs.math.Simd;
import trigs.video.VideoSupport;

/** {@code trigs doctor}. */
@Command(
        name = "doctor",
        description = {
            "Reports what this machine offers, and checks its GPU against the CPU.",
            "",
            "Ends with status 1 if video does not work, the processor has no FMA, or a GPU gives wrong results. Having no GPU is no fault, except with --backend cuda.",
            ""
        },
        footer = {"%nExamples:", "  trigs doctor", "  CUDA_VISIBLE_DEVICES=1 trigs doctor --backend cuda"})
final class DoctorCommand implements Callable<Integer> {
    @Spec
    private CommandSpec spec;

    @Mixin
    private BackendOptions options;

    @Override
    public Integer call() {
        int threads = options.threads();
        row(
                "Java",
                System.getProperty("java.vm.name") + " " + Runtime.version() + ", heap up to "
                        + (Runtime.getRuntime().maxMemory() >> 20) + " MiB");
        row(
                "System",
                System.getProperty("os.name") + " " + System.getProperty("os.arch") + ", "
                        + Runtime.getRuntime().availableProcessors() + " processors");
        row("SIMD", Simd.LANES * Float.SIZE + "-bit vectors, " + Simd.LANES + " floats");
        boolean hasFma = Fma.isAvailable();
        row("FMA", hasFma ? "yes" : "FAILED: " + Fma.MISSING + ", which the CPU back end needs. " + Fma.REMEDY + ".");
        row("Cache", String.valueOf(UserCache.folder("")));
        boolean videoWorks = checkVideo();
        boolean gpuIsSound = options.choice() == BackendOptions.Choice.CPU || checkGpu(threads);
        return hasFma && videoWorks && gpuIsSound ? 0 : Main.FAILED;
    }

    private boolean checkVideo() {
        try {
            row("Video", VideoSupport.describe());
            return true;
        } catch (LinkageError absent) {
            row(
                    "Video",
                    "FAILED: FFmpeg did not load (" + absent.getMessage() + "). Use a build made for this platform.");
            return false;
        }
    }

    private boolean checkGpu(int threads) {
        row(
                "Driver",
                Driver.version()
                        .map(version -> "NVIDIA, for CUDA up to " + version)
                        .orElse("none"));
        Reporter reporter = new TerminalReporter(spec);
        try (CudaBackend gpu = CudaBackend.open(threads, reporter)) {
            row("GPU", gpu.description());
            Optional<Convolver> cublas = gpu.convolver(Reporter.SILENT);
            cublas.ifPresent(Convolver::close);
            row(
                    "cuBLAS",
                    cublas.isPresent()
                            ? "LPIPS runs on the GPU"
                            : "neither version 12 nor 13 is usable, so LPIPS runs on the CPU");
            if (!Fma.isAvailable()) {
                row("Check", "skipped, because it needs the CPU back end");
                return true;
            }
            return compareWithCpu(gpu);
        } catch (CudaUnavailableException why) {
            if (options.choice() == BackendOptions.Choice.CUDA) {
                throw BackendOptions.refusal(why);
            }
            String state = Driver.machineHasGpu() ? "PRESENT BUT NOT USABLE" : "not usable";
            row("GPU", state + ", so commands run on the CPU: " + why.getMessage() + ".");
            return true;
        }
    }

    private boolean compareWithCpu(CudaBackend gpu) {
        try {
            row(
                    "Check",
                    "the GPU agrees with the CPU: " + SelfCheck.thorough(gpu).summary()
                            + "; so do a sort of two passes, unpacking, relocation and the neighbour graph");
            return true;
        } catch (CudaUnavailableException why) {
            row("Check", "FAILED: " + why.getMessage() + ".");
            return false;
        }
    }

    private void row(String subject, String finding) {
        spec.commandLine().getOut().println(String.format(Locale.ROOT, "%-8s%s", subject, finding));
    }
}

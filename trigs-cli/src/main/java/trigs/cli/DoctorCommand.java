package trigs.cli;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;
import trigs.backend.Backend;
import trigs.backend.Convolver;
import trigs.cpu.CpuBackend;
import trigs.cuda.CudaBackend;
import trigs.cuda.CudaUnavailableException;
import trigs.cuda.Driver;
import trigs.cuda.SelfCheck;
import trigs.io.FfmpegLibraries;
import trigs.io.OutputGuard;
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
            "Ends with status 1 if video does not work, the processor has no FMA, a GPU gives wrong results, or a trial of --report fails. Having no GPU is no fault, except with --backend cuda.",
            ""
        },
        footer = {
            "%nExamples:",
            "  trigs doctor",
            "  trigs doctor --report report.txt",
            "  CUDA_VISIBLE_DEVICES=1 trigs doctor --backend cuda"
        })
final class DoctorCommand implements Callable<Integer> {
    @Spec
    private CommandSpec spec;

    @Option(
            names = "--report",
            paramLabel = "FILE",
            description =
                    "Also benchmarks each back end and trains the demo on it, which takes a few minutes, and writes all findings to a text file for a bug report.")
    private @Nullable Path report;

    /** For the check of an archive: the trials use tiny scenes. */
    @Option(names = "--brief", hidden = true)
    private boolean brief;

    @Mixin
    private BackendOptions options;

    @Override
    public Integer call() {
        int threads = options.threads();
        Reporter reporter = new TerminalReporter(spec);
        Findings findings = new Findings(spec.commandLine().getOut(), report);
        if (report != null) {
            new OutputGuard()
                    .checkChosen(
                            List.of(report),
                            file -> firstLine(file.toString(), "Version trigs ").isPresent());
            describeForReport(findings);
        }
        describeHost(findings);
        checkVideo(findings);
        List<Supplier<Backend>> backends = new ArrayList<>();
        if (options.choice() != BackendOptions.Choice.CPU && checkGpu(threads, findings, reporter)) {
            backends.add(() -> CudaBackend.open(threads, reporter));
        }
        // Scoring runs on the CPU, whichever back end trained.
        if (report != null && Fma.isAvailable()) {
            backends.add(() -> new CpuBackend(threads));
            (brief ? Trials.brief() : Trials.standard()).run(backends, findings, reporter);
        }
        if (report != null) {
            findings.row("Result", findings.anyFailed() ? "something FAILED; see above" : "nothing failed");
            reporter.note("Wrote " + report + ".");
        }
        return findings.anyFailed() ? Main.FAILED : 0;
    }

    private static void describeForReport(Findings findings) {
        findings.row("Version", new Version().getVersion()[0]);
        findings.row("Kernel", System.getProperty("os.version"));
        firstLine("/proc/cpuinfo", "model name")
                .ifPresent(line -> findings.row(
                        "CPU", line.substring(line.indexOf(':') + 1).strip()));
        firstLine("/proc/driver/nvidia/version", "NVRM").ifPresent(line -> findings.row("NVIDIA", line));
        // A system property may hold a proxy's password, so only the JVM's own flags are listed.
        List<String> flags = ManagementFactory.getRuntimeMXBean().getInputArguments().stream()
                .filter(flag -> flag.startsWith("-X"))
                .toList();
        findings.row("Flags", String.join(" ", flags));
        findings.row(
                "Visible",
                "CUDA_VISIBLE_DEVICES " + System.getenv().getOrDefault("CUDA_VISIBLE_DEVICES", "is not set"));
    }

    /** Empty where the system has no such file. */
    private static Optional<String> firstLine(String file, String start) {
        try (Stream<String> lines = Files.lines(Path.of(file))) {
            return lines.filter(line -> line.startsWith(start)).findFirst();
        } catch (IOException | UncheckedIOException absent) {
            return Optional.empty();
        }
    }

    private static void describeHost(Findings findings) {
        findings.row(
                "Java",
                System.getProperty("java.vm.name") + " " + Runtime.version() + ", heap up to "
                        + (Runtime.getRuntime().maxMemory() >> 20) + " MiB");
        findings.row(
                "System",
                System.getProperty("os.name") + " " + System.getProperty("os.arch") + ", "
                        + Runtime.getRuntime().availableProcessors() + " processors");
        findings.row("SIMD", Simd.LANES * Float.SIZE + "-bit vectors, " + Simd.LANES + " floats");
        if (Fma.isAvailable()) {
            findings.row("FMA", "yes");
        } else {
            findings.fail("FMA", Fma.MISSING + ", which the CPU back end needs. " + Fma.REMEDY + ".");
        }
        findings.row("Cache", String.valueOf(UserCache.folder("")));
    }

    private static void checkVideo(Findings findings) {
        if (FfmpegLibraries.isLeftOut()) {
            findings.row("Video", "none: this copy of trigs has no FFmpeg, and works on pictures only");
            return;
        }
        try {
            findings.row("Video", VideoSupport.describe());
        } catch (LinkageError absent) {
            findings.fail(
                    "Video", "FFmpeg did not load (" + absent.getMessage() + "). Use a build made for this platform.");
        }
    }

    /** Returns whether the GPU started, even if its results are wrong. */
    private boolean checkGpu(int threads, Findings findings, Reporter reporter) {
        findings.row(
                "Driver",
                Driver.version()
                        .map(version -> "NVIDIA, for CUDA up to " + version)
                        .orElse("none"));
        try (CudaBackend gpu = CudaBackend.open(threads, reporter)) {
            findings.row("GPU", gpu.description());
            findings.attempt("cuBLAS", () -> checkCublas(gpu, findings));
            findings.attempt("Check", () -> compareWithCpu(gpu, findings));
            return true;
        } catch (CudaUnavailableException why) {
            if (options.choice() == BackendOptions.Choice.CUDA && report == null) {
                throw BackendOptions.refusal(why);
            }
            String state = Driver.machineHasGpu() ? "PRESENT BUT NOT USABLE" : "not usable";
            if (options.choice() == BackendOptions.Choice.CUDA) {
                findings.fail("GPU", state + ": " + why.getMessage() + ".");
            } else {
                findings.row("GPU", state + ", so commands run on the CPU: " + why.getMessage() + ".");
            }
            return false;
        }
    }

    private static void checkCublas(CudaBackend gpu, Findings findings) {
        Optional<Convolver> cublas = gpu.convolver(Reporter.SILENT);
        cublas.ifPresent(Convolver::close);
        findings.row(
                "cuBLAS",
                cublas.isPresent()
                        ? "LPIPS runs on the GPU"
                        : "neither version 12 nor 13 is usable, so LPIPS runs on the CPU");
    }

    private static void compareWithCpu(CudaBackend gpu, Findings findings) {
        if (!Fma.isAvailable()) {
            findings.row("Check", "skipped, because it needs the CPU back end");
            return;
        }
        try {
            findings.row(
                    "Check",
                    "the GPU agrees with the CPU: " + SelfCheck.thorough(gpu).summary()
                            + "; so does every other kernel");
        } catch (CudaUnavailableException why) {
            findings.fail("Check", why.getMessage() + ".");
        }
    }
}

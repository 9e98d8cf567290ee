package trigs.cli;

import java.util.Locale;
import trigs.backend.Backend;
import trigs.bench.CpuEstimate;
import trigs.camera.Rig;
import trigs.capture.Capture;
import trigs.config.SceneConfig;
import trigs.cuda.CudaUnavailableException;
import trigs.io.Reporter;
import trigs.train.TrainSettings;

/** Tells a user whose machine has an NVIDIA GPU that the command runs on the CPU all the same, and what that costs. */
final class UnusedGpuWarning {
    private static final String RULE = "=".repeat(78);

    private UnusedGpuWarning() {}

    /** @param cost a sentence on what the CPU will take */
    static void give(CudaUnavailableException why, String cost, Reporter reporter) {
        reporter.note(RULE);
        reporter.warn("THIS MACHINE HAS AN NVIDIA GPU, BUT THIS COMMAND RUNS ON THE CPU.");
        reporter.note("  Cause: " + why.getMessage() + ".");
        reporter.note("  " + cost);
        reporter.note("  'trigs doctor' checks the GPU. --backend cpu turns this warning off.");
        reporter.note(RULE);
    }

    static String trainingCost(SceneConfig scene, Backend cpu) {
        try (Capture capture = scene.openForScoring(Reporter.SILENT)) {
            Rig rig = capture.rig();
            TrainSettings settings = TrainSettings.of(scene).resolved(rig, cpu, Reporter.SILENT);
            int cores = Math.min(cpu.workers().count(), Runtime.getRuntime().availableProcessors());
            return String.format(
                    Locale.ROOT,
                    "Expect roughly %s for %,d steps of %,d Gaussians on the CPU, after decoding and initialisation.",
                    roughly(CpuEstimate.trainingSeconds(rig, settings, cores)),
                    settings.iterations(),
                    settings.gaussians());
        }
    }

    private static String roughly(double seconds) {
        if (seconds >= 90 * 60) {
            return String.format(Locale.ROOT, "%.1f hours", seconds / 3600);
        }
        return seconds >= 90 ? Math.round(seconds / 60) + " minutes" : "a minute";
    }
}

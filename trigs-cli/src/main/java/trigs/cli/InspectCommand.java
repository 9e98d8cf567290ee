package trigs.cli;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;
import trigs.backend.Backend;
import trigs.capture.Agreement;
import trigs.capture.CapturePlan;
import trigs.config.SceneConfig;
import trigs.config.SceneFiles;
import trigs.cpu.CpuBackend;
import trigs.image.PictureFiles;
import trigs.inspect.Inspection;
import trigs.inspect.RigSheet;
import trigs.inspect.TrainedRig;
import trigs.io.InputException;
import trigs.io.OutputGuard;
import trigs.io.Reporter;
import trigs.run.TrainingRun;
import trigs.train.TrainSettings;

/** {@code trigs inspect}. */
@Command(
        name = "inspect",
        sortOptions = false,
        description =
                "Checks a capture against its pictures and shows its cameras, its length, and the memory and disk that training needs. With --ckpt, shows the cameras that a training arrived at.",
        footer = {
            "%nExamples:",
            "  trigs inspect --scene my-capture --out rig.png",
            "  trigs inspect --scene selfcap/bike1 --frames 600 --format json",
            "  trigs inspect --ckpt runs/first --out corrected"
        })
final class InspectCommand implements Runnable {
    enum Format {
        TABLE,
        JSON
    }

    @Spec
    private CommandSpec spec;

    @Mixin
    private SceneOptions scene;

    @Option(
            names = "--ckpt",
            paramLabel = "CKPT",
            description = "A run folder, a checkpoint or a .trigs file, in place of --scene.")
    private @Nullable Path checkpoint;

    @Option(names = "--format", paramLabel = "table|json", description = "Default: table.")
    private Format format = Format.TABLE;

    @Option(
            names = "--out",
            paramLabel = "FILE.png|DIR",
            description =
                    "Draws the rig, and the points over the views, where a wrong calibration shows at once. With --ckpt, saves the corrected rig in DIR, for 'train --scene DIR'.")
    private @Nullable Path out;

    @Mixin
    private ThreadsOption threads = new ThreadsOption();

    @Override
    public void run() {
        int count = threads.count();
        if (checkpoint == null) {
            inspectCapture(count);
        } else {
            inspectModel(checkpoint);
        }
    }

    private void inspectModel(Path model) {
        for (OptionSpec option : spec.commandLine().getParseResult().matchedOptions()) {
            if (!List.of("--ckpt", "--format", "--out", "--threads", "--offline")
                    .contains(option.longestName())) {
                throw new InputException(
                        option.longestName() + " is for a capture, and --ckpt names a model. Leave one out.");
            }
        }
        if (out != null && !Files.isDirectory(out) && (Files.exists(out) || PictureFiles.isPicture(out))) {
            throw new InputException(out, "is not a folder. With --ckpt, --out names a folder for the corrected rig.");
        }
        TrainedRig trained = TrainedRig.open(model);
        if (out != null) {
            new TerminalReporter(spec)
                    .note("Wrote the corrected rig. To use it: trigs train --scene " + trained.save(out));
        }
        TrainedRigReport report = new TrainedRigReport(trained);
        spec.commandLine().getOut().println(format == Format.JSON ? report.json() : report.table());
    }

    private void inspectCapture(int threadCount) {
        if (out != null && !isPng(out) && PictureFiles.isPicture(out)) {
            throw new InputException(out, "is not a PNG. End --out in .png, or give a folder.");
        }
        Warnings reporter = new Warnings(new TerminalReporter(spec), new ArrayList<>());
        SceneConfig config = TrainingRun.configured(scene.config(), Map.of());
        TrainSettings settings = TrainSettings.of(config);
        Path png = out == null ? null : checkedSheet(out, config);
        CapturePlan plan = config.plan(threadCount, reporter);
        try (Backend cpu = new CpuBackend(1)) {
            settings = settings.resolved(plan.rig(), cpu, Reporter.SILENT);
        }
        Inspection inspection = Inspection.of(plan, settings, reporter);
        Agreement agreement = plan.agreement(reporter);
        if (png != null) {
            OutputGuard.writeWith(png, draft -> RigSheet.write(plan, draft));
            reporter.note("Wrote " + png);
        }
        InspectReport report = new InspectReport(inspection, agreement, reporter.seen());
        spec.commandLine().getOut().println(format == Format.JSON ? report.json() : report.table());
    }

    /** The file for the sheet, once the guard allows writing it. */
    private static Path checkedSheet(Path out, SceneConfig config) {
        OutputGuard guard = SceneFiles.guard(config);
        if (isPng(out)) {
            guard.checkNamed(out);
            return out;
        }
        Path png = out.resolve("rig.png");
        guard.checkChosen(List.of(png));
        return png;
    }

    private static boolean isPng(Path file) {
        return file.toString().toLowerCase(Locale.ROOT).endsWith(".png");
    }

    /** Passes everything on, and keeps the warnings for the report. */
    private record Warnings(Reporter terminal, List<String> seen) implements Reporter {
        @Override
        public void note(String message) {
            terminal.note(message);
        }

        @Override
        public synchronized void warn(String message) {
            seen.add(message);
            terminal.warn(message);
        }

        @Override
        public Progress begin(String title, long total) {
            return terminal.begin(title, total);
        }
    }
}

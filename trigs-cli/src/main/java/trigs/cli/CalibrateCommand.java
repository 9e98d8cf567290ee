package trigs.cli;

import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;
import trigs.board.BoardSheet;
import trigs.board.BoardSpec;
import trigs.calibrate.CalibrationAids;
import trigs.calibrate.CalibrationSettings;
import trigs.calibrate.CalibrationSettings.Units;
import trigs.calibrate.Calibrator;
import trigs.calibrate.RigCalibration;
import trigs.capture.CapturePlan;
import trigs.config.SceneConfig;
import trigs.inspect.RigSheet;
import trigs.io.InputException;
import trigs.io.OutputGuard;
import trigs.io.Reporter;
import trigs.math.Workers;

/** {@code trigs calibrate}. */
@Command(
        name = "calibrate",
        sortOptions = false,
        description = "Finds each camera's pose, lens and time offset from the videos of a fixed rig.",
        footer = {
            "%nExamples:",
            "  trigs calibrate --scene my-rig",
            "  trigs calibrate --scene my-rig --distance cam1,cam8,4.2 --out my-rig-in-metres",
            "  trigs calibrate --print-board board.pdf",
            "  trigs calibrate --scene my-rig --board charuco:5x7:35mm"
        })
final class CalibrateCommand implements Runnable {
    /** The largest --max-offset, in seconds. The work grows with the square of the offset. */
    private static final double LARGEST_OFFSET = 30;

    @Spec
    private CommandSpec spec;

    @Option(
            names = "--scene",
            paramLabel = "FOLDER",
            description = "Holds a video, or a folder of frames, from each camera.")
    private @Nullable Path scene;

    @Option(
            names = "--out",
            paramLabel = "DIR",
            description = "Writes the calibration here, with links to the videos. Default: FOLDER.")
    private @Nullable Path out;

    @Option(
            names = "--board",
            paramLabel = "SPEC",
            description = "A board that is waved before the cameras, or photographed for their lenses:"
                    + " chessboard:7x4:60mm (inner corners), charuco:5x7:35mm (squares), or a charuco.toml.")
    private @Nullable String board;

    @Option(
            names = "--print-board",
            paramLabel = "FILE.pdf",
            description = "Writes --board, or a board for A4 or Letter, to print. Takes no --scene.")
    private @Nullable Path printBoard;

    @Option(
            names = "--lenses",
            paramLabel = "FILE|NUMBER",
            description = "Known lenses: a calibration to take them from, or for all cameras 26mm (as on 35 mm film),"
                    + " 1400px or 70deg (across the longer side).")
    private @Nullable String lenses;

    @Option(
            names = "--walk",
            paramLabel = "VIDEO",
            description = "A walk round the room, which ties together cameras that share no view.")
    private @Nullable Path walk;

    @Option(
            names = "--scale",
            paramLabel = "D",
            description = "Sets the units: the two cameras farthest apart are D apart. Default: 1.")
    private @Nullable Double scale;

    @Option(names = "--distance", paramLabel = "A,B,D", description = "Sets the units: cameras A and B are D apart.")
    private @Nullable String distance;

    @Option(names = "--from", paramLabel = "SECONDS", description = "Looks at each video from this time on.")
    private double from;

    @Option(names = "--to", paramLabel = "SECONDS", description = "Looks at each video up to this time.")
    private double to = Double.POSITIVE_INFINITY;

    @Option(
            names = "--max-offset",
            paramLabel = "SECONDS",
            description = "How far apart videos without sound may start; 0 if all start together. Default: 2.")
    private double maxOffset = 2;

    @Option(names = "--fps", paramLabel = "F", description = "The frame rate. Default: each video's own, else 30.")
    private @Nullable Double fps;

    @Mixin
    private ThreadsOption threadsOption;

    /** Scripts give this flag to every command that computes. Calibration always runs on the CPU. */
    @Option(names = "--backend", hidden = true)
    private BackendOptions.Choice backend = BackendOptions.Choice.AUTO;

    @Override
    public void run() {
        if (printBoard != null) {
            require(
                    scene == null,
                    "--print-board only writes a board. Leave --scene off, and calibrate once it is filmed.");
            print(new BoardSheet(board == null ? BoardSheet.USUAL : BoardSpec.parse(board)), printBoard);
        } else if (scene == null) {
            throw new ParameterException(spec.commandLine(), "Missing required option: '--scene=FOLDER'");
        } else {
            calibrate(scene);
        }
    }

    private void print(BoardSheet sheet, Path file) {
        if (!file.toString().toLowerCase(Locale.ROOT).endsWith(".pdf")) {
            throw new InputException(
                    file, "is not named as a PDF, which --print-board writes. End its name with .pdf.");
        }
        new OutputGuard().checkChosen(List.of(file));
        OutputGuard.write(file, sheet.pdf());
        PrintWriter text = spec.commandLine().getOut();
        text.println("Wrote  " + file + " for " + sheet.paper() + ". Print it at 100%, and glue it to something flat.");
        text.println("Use    --board " + sheet.board().spec());
        text.println("Measure a printed square, and give that length if it differs.");
    }

    private void calibrate(Path scene) {
        require(from >= 0 && to > from, "--from and --to must be seconds from 0 up, with --to the later.");
        require(maxOffset >= 0 && maxOffset <= LARGEST_OFFSET, "--max-offset must be from 0 to 30 seconds.");
        require(fps == null || (fps > 0 && Double.isFinite(fps)), "--fps must be a positive number.");
        int threads = threadsOption.count();
        Path folder = out == null ? scene : out;
        CalibrationSettings settings = new CalibrationSettings(scene, folder, from, to, maxOffset, fps, units());
        CalibrationAids aids = new CalibrationAids(
                Optional.ofNullable(board).map(BoardSpec::parse),
                scale == null && distance == null,
                Optional.ofNullable(lenses),
                Optional.ofNullable(walk));
        Reporter reporter = new TerminalReporter(spec);
        if (backend == BackendOptions.Choice.CUDA) {
            reporter.note("Calibration runs on the CPU, whatever --backend says.");
        }
        RigCalibration rig;
        try (Workers workers = new Workers(threads)) {
            rig = Calibrator.calibrate(settings, aids, workers, reporter);
        }
        CalibrationReport report = new CalibrationReport(rig, settings);
        report.warnings().forEach(reporter::warn);
        spec.commandLine().getOut().println(report.text(draw(folder, rig, threads, reporter)));
    }

    /** The picture is made from the written files, as training will read them. */
    private static @Nullable Path draw(Path folder, RigCalibration rig, int threads, Reporter reporter) {
        Path png = rig.model().resolve("rig.png");
        try {
            new OutputGuard().checkChosen(List.of(png));
        } catch (InputException refusal) {
            reporter.warn("The calibration is written, but not its picture. " + refusal.getMessage());
            return null;
        }
        try {
            CapturePlan plan =
                    SceneConfig.load(folder.toAbsolutePath().toString(), null).plan(threads, Reporter.SILENT);
            OutputGuard.writeWith(png, draft -> RigSheet.write(plan, draft));
            return png;
        } catch (InputException fault) {
            reporter.warn(
                    "The calibration is written, but training would refuse the folder as it is. " + fault.getMessage());
            return null;
        }
    }

    private Units units() {
        require(scale == null || distance == null, "--scale and --distance both set the units. Give one of them.");
        if (distance == null) {
            double span = scale == null ? 1 : scale;
            require(isLength(span), "--scale must be a distance from 0.000001 to 1000000.");
            return new Units(List.of(), span);
        }
        List<String> parts = List.of(distance.strip().split("\\s*,\\s*", -1));
        require(
                parts.size() == 3
                        && !parts.get(0).equals(parts.get(1))
                        && parts.get(2).matches("\\d*\\.?\\d+")
                        && isLength(Double.parseDouble(parts.get(2))),
                "--distance " + distance + " is not two cameras and how far apart they are, as in cam1,cam2,2.5.");
        return new Units(parts.subList(0, 2), Double.parseDouble(parts.get(2)));
    }

    private static boolean isLength(double length) {
        return length >= 1e-6 && length <= 1e6;
    }

    private static void require(boolean condition, String message) {
        if (!condition) {
            throw new InputException(message);
        }
    }
}

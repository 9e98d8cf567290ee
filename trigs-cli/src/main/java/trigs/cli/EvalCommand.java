package trigs.cli;

import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;
import trigs.backend.Backend;
import trigs.checkpoint.StoredScene;
import trigs.eval.Evaluation;
import trigs.eval.PictureFolders;
import trigs.eval.TrueTracks;
import trigs.io.InputException;
import trigs.io.Reporter;
import trigs.report.Entry;
import trigs.report.Labels;
import trigs.report.ReportFile;
import trigs.report.Results;
import trigs.report.Variants;

/** {@code trigs eval}. */
@Command(
        name = "eval",
        sortOptions = false,
        description = {
            "Scores models on their held-out cameras, or any method's pictures against the truth.",
            "A checkpoint knows its scene. Add --scene for a PLY, or if the capture has moved."
        },
        footer = {
            "%nExamples:",
            "  trigs eval --ckpt runs/first --report report",
            "  trigs eval --ckpt runs/* --lpips vgg --format latex",
            "  trigs eval --renders baseline/test --truth truth/test"
        })
final class EvalCommand implements Runnable {
    @Spec
    private CommandSpec spec;

    @Option(
            names = "--ckpt",
            arity = "1..*",
            paramLabel = "CKPT",
            description = "Run folders, checkpoints or PLY files.")
    private List<Path> checkpoints = new ArrayList<>();

    @Option(
            names = "--renders",
            arity = "1..*",
            paramLabel = "DIR",
            description = "Folders of pictures by any method. Each subfolder is a camera.")
    private List<Path> renders = new ArrayList<>();

    @Option(
            names = "--truth",
            arity = "1..*",
            paramLabel = "DIR",
            description = "The true pictures of the same names: one folder for all, or one for each.")
    private List<Path> truths = new ArrayList<>();

    @Option(names = "--format", paramLabel = "FORMAT", description = "table (default), markdown, csv, latex or json.")
    private Results.Format format = Results.Format.TABLE;

    @Option(
            names = "--label",
            arity = "1..*",
            paramLabel = "METHOD[@SCENE]",
            description = "Names the rows: one for each checkpoint, then one for each folder of renders.")
    private List<String> labels = new ArrayList<>();

    @Option(names = "--every", paramLabel = "N", description = "Score each Nth frame only.")
    private int every = 1;

    @Option(names = "--per-camera", description = "Give each camera's scores too.")
    private boolean perCamera;

    @Option(
            names = "--report",
            paramLabel = "DIR",
            description = "Also write DIR/index.html, with curves and the best and worst pictures.")
    private @Nullable Path report;

    @Option(
            names = "--tracks",
            paramLabel = "FILE.npy",
            description = "Also score motion against true points: [frames, points, 3].")
    private @Nullable Path tracksFile;

    @Mixin
    private LpipsOptions lpipsOptions = new LpipsOptions();

    @Mixin
    private SceneOptions sceneOptions = new SceneOptions();

    @Mixin
    private BackendOptions backendOptions = new BackendOptions();

    @Override
    public void run() {
        checkFlags();
        // Whatever can be refused cheaply is refused before the weights are fetched and the first model is scored.
        checkpoints.forEach(ckpt -> new StoredScene(ckpt).requirePresent());
        if (report != null) {
            ReportFile.check(report);
        }
        List<PictureFolders> folders = IntStream.range(0, renders.size())
                .mapToObj(i -> new PictureFolders(renders.get(i), truthOf(i)))
                .toList();
        TrueTracks tracks = tracksFile == null ? null : new TrueTracks(tracksFile);

        Reporter reporter = new TerminalReporter(spec);
        try (Backend backend = backendOptions.open(reporter);
                LpipsOptions.Choice choice = lpipsOptions.open(backend, backendOptions.offline(), reporter)) {
            Evaluation evaluation = new Evaluation(every, choice.lpips(), backend.workers(), reporter);
            List<Entry> entries = new ArrayList<>();
            List<Map<String, String>> settings = new ArrayList<>();
            for (Path checkpoint : checkpoints) {
                ScoredCheckpoint scored = new ScoredCheckpoint(checkpoint, sceneOptions);
                entries.add(scored.score(evaluation, tracks, report != null, backend, reporter));
                settings.add(scored.settings());
            }
            for (int i = 0; i < folders.size(); i++) {
                Entry.Label label = new Entry.Label(nameOf(renders.get(i)), nameOf(truthOf(i)));
                entries.add(new Entry(
                        label,
                        renders.get(i),
                        folders.get(i).frames(),
                        evaluation.ofFolders(folders.get(i)),
                        null,
                        null));
                settings.add(Map.of());
            }
            Variants variants = new Variants(choice.variant(), every, backend.description());
            print(
                    new Results(
                            labels.isEmpty() ? Labels.distinguish(entries, settings) : Labels.assign(entries, labels),
                            variants,
                            perCamera),
                    reporter);
        }
    }

    private void print(Results results, Reporter reporter) {
        PrintWriter out = spec.commandLine().getOut();
        out.print(results.format(format));
        out.flush();
        if (report != null) {
            reporter.note("Wrote " + results.writeReport(report));
        }
    }

    private void checkFlags() {
        int rows = checkpoints.size() + renders.size();
        require(rows > 0, "There is nothing to score. Give --ckpt CKPT, or --renders DIR with --truth DIR.");
        require(
                truths.size() == renders.size() || (truths.size() == 1 && !renders.isEmpty()),
                "--renders and --truth go together. Give one --truth folder for all the renders, or one for each.");
        require(
                labels.isEmpty() || labels.size() == rows,
                "--label needs one name for each checkpoint and folder of renders: " + rows + " in all.");
        require(every > 0, "--every is " + every + ". Give 1 to score all frames, or N to score each Nth.");
        require(tracksFile == null || !checkpoints.isEmpty(), "--tracks scores a model's motion. Give --ckpt too.");
        require(report == null || !Files.isRegularFile(report), report + ": is a file. --report takes a folder.");
    }

    private static void require(boolean condition, String message) {
        if (!condition) {
            throw new InputException(message);
        }
    }

    private Path truthOf(int folder) {
        return truths.get(truths.size() == 1 ? 0 : folder);
    }

    private static String nameOf(Path folder) {
        return Objects.toString(folder.toAbsolutePath().normalize().getFileName(), folder.toString());
    }
}

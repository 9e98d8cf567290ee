package trigs.cli;

import java.io.File;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Stream;
import trigs.backend.Backend;
import trigs.backend.Renderer;
import trigs.bench.Timing;
import trigs.bench.Workload;
import trigs.capture.Capture;
import trigs.checkpoint.Model;
import trigs.config.SceneConfig;
import trigs.demo.DemoCapture;
import trigs.eval.Evaluation;
import trigs.eval.Metric;
import trigs.eval.Scores;
import trigs.io.InputException;
import trigs.io.Reporter;
import trigs.run.TrainingRun;

/**
 * The long part of {@code doctor --report}: it benchmarks each back end, and trains the demo on it.
 *
 * @param workloads a GPU runs them all, and the CPU the first
 * @param seconds for each workload's steps
 */
record Trials(List<Workload> workloads, double seconds, Demo demo) {
    /** Two sound runs of the demo differ by a few tenths of a decibel. */
    private static final double MAX_PSNR_GAP = 1.5;

    static Trials standard() {
        return new Trials(Workload.ALL, 3, Demo.standard());
    }

    /** The same work on scenes so small that its figures mean nothing. */
    static Trials brief() {
        return new Trials(
                List.of(new Workload("brief", 600, 300, 60, 64, 48)),
                0,
                new Demo(new DemoCapture(7, 64, 48, 3), Map.of("iterations", "30", "gaussians", "1000")));
    }

    /** Each trial opens its back end anew, because a fault of a kernel spoils the GPU's context. */
    void run(List<Supplier<Backend>> backends, Findings findings, Reporter reporter) {
        Path folder = temporaryFolder();
        List<Double> psnrs = new ArrayList<>();
        try {
            for (Supplier<Backend> opener : backends) {
                findings.attempt("Bench", () -> {
                    try (Backend backend = opener.get()) {
                        bench(backend, findings);
                    }
                });
                findings.attempt("Demo", () -> {
                    try (Backend backend = opener.get()) {
                        psnrs.add(train(backend, folder, findings, reporter));
                    }
                });
            }
        } finally {
            delete(folder);
        }
        if (psnrs.size() == 2 && !(Math.abs(psnrs.get(0) - psnrs.get(1)) <= MAX_PSNR_GAP)) {
            findings.fail("Demo", "the back ends' scores are more than " + MAX_PSNR_GAP + " dB apart.");
        }
    }

    private void bench(Backend backend, Findings findings) {
        findings.row("Bench", "on " + backend.description());
        for (Workload workload : backend.name().equals("cpu") ? workloads.subList(0, 1) : workloads) {
            StringWriter table = new StringWriter();
            BenchCommand.print(Timing.measure(workload, backend, seconds), new PrintWriter(table));
            findings.text(table.toString());
        }
    }

    /** Returns the held-out camera's PSNR. */
    private double train(Backend backend, Path folder, Findings findings, Reporter reporter) {
        SceneConfig config = demo.prepare(folder, backend.workers(), reporter);
        long start = System.nanoTime();
        Model model = new TrainingRun(config, folder.resolve(backend.name()), false, 0).train(backend, reporter);
        String took = ProgressLine.duration((System.nanoTime() - start) * 1e-9);
        try (Capture capture = config.openForScoring(Reporter.SILENT);
                Renderer renderer = backend.renderer(model.gaussians())) {
            Scores scores = Evaluation.heldOut(capture, renderer, 1, backend.workers(), reporter);
            findings.row(
                    "Demo",
                    String.format(
                            Locale.ROOT,
                            "on %s: seeding and %,d steps took %s; held out, %s",
                            backend.name(),
                            model.step(),
                            took,
                            Demo.summary(scores)));
            return scores.mean(Metric.PSNR);
        }
    }

    private static Path temporaryFolder() {
        try {
            return Files.createTempDirectory("trigs-doctor");
        } catch (IOException fault) {
            throw InputException.unwritable(Path.of(System.getProperty("java.io.tmpdir")), fault);
        }
    }

    private static void delete(Path folder) {
        try (Stream<Path> files = Files.walk(folder)) {
            files.sorted(Comparator.reverseOrder()).map(Path::toFile).forEach(File::delete);
        } catch (IOException fault) {
            throw InputException.unwritable(folder, fault);
        }
    }
}

package trigs.cli;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;
import trigs.backend.Backend;
import trigs.backend.Renderer;
import trigs.camera.Rig;
import trigs.capture.Capture;
import trigs.checkpoint.Model;
import trigs.config.SceneConfig;
import trigs.demo.DemoCapture;
import trigs.eval.Evaluation;
import trigs.eval.Metric;
import trigs.eval.Scores;
import trigs.io.InputException;
import trigs.io.OutputGuard;
import trigs.io.Reporter;
import trigs.math.Workers;
import trigs.render.Film;
import trigs.render.Showing;
import trigs.render.Staging;
import trigs.run.TrainingRun;
import trigs.viewer.WebSite;
import trigs.web.StreamWriter;

@Command(
        name = "demo",
        description =
                "Ray-traces a small capture, trains on it, scores a camera that training never saw, and writes a video and a web page.",
        sortOptions = false,
        footer = {"%nExample:", "  trigs demo --out runs/demo"})
final class DemoCommand implements Runnable {
    private static final String SCENE_NAME = "playroom";

    private final DemoCapture scene;
    private final Map<String, String> settings;

    @Spec
    private CommandSpec spec;

    @Option(
            names = "--out",
            paramLabel = "DIR",
            description = "Receives the capture, the run, the video and the site. Default: runs/demo.")
    private Path out = Path.of("runs", "demo");

    @Mixin
    private BackendOptions backendOptions;

    DemoCommand() {
        this(new DemoCapture(11, 336, 224, 30), Map.of("iterations", "2000", "gaussians", "40000", "sh_degree", "0"));
    }

    DemoCommand(DemoCapture scene, Map<String, String> settings) {
        this.scene = scene;
        this.settings = settings;
    }

    @Override
    public void run() {
        Path captureFolder = out.resolve(SCENE_NAME);
        Path run = out.resolve("run");
        Path video = out.resolve("orbit.mp4");
        Path site = out.resolve("site");
        new OutputGuard().checkChosen(List.of(video));
        Reporter reporter = new TerminalReporter(spec);
        try (Backend backend = backendOptions.open(reporter)) {
            writeCapture(captureFolder, backend.workers(), reporter);
            SceneConfig config = TrainingRun.configured(SceneConfig.load(captureFolder.toString(), null), settings);
            Model model = new TrainingRun(config, run, true, 0).train(backend, reporter);
            try (Capture capture = config.openForScoring(Reporter.SILENT);
                    Renderer renderer = backend.renderer(model.gaussians())) {
                Scores scores = Evaluation.heldOut(capture, renderer, 1, backend.workers(), reporter);
                Staging staging = Staging.of(model.gaussians(), Objects.requireNonNull(model.rig()));
                Film.writeOrbit(renderer, staging, video, reporter);
                Model titled = new Model(
                        SCENE_NAME, model.gaussians(), model.rig(), model.settings(), null, model.step(), null);
                WebSite.write(new Showing(titled, staging), site, StreamWriter.DEFAULT_PSNR, backend, reporter);
                spec.commandLine()
                        .getOut()
                        .printf(
                                Locale.ROOT,
                                "Held-out camera %s: PSNR %.2f dB, SSIM %.3f, PSNR of moving pixels %.2f dB%nVideo: %s%nWeb page, for any file host: %s%nFly through it: trigs view --ckpt %s%n",
                                capture.rig().heldOut().get(0).name(),
                                scores.mean(Metric.PSNR),
                                scores.mean(Metric.SSIM),
                                scores.mean(Metric.PSNR_MOVING),
                                video,
                                site,
                                run);
            }
        }
    }

    private void writeCapture(Path folder, Workers workers, Reporter reporter) {
        if (DemoCapture.isWritten(folder)) {
            return;
        }
        scene.checkFolder(folder);
        Rig rig = scene.rig();
        reporter.note(
                "Ray-tracing " + rig.frames() + " frames from " + rig.feeds().size() + " cameras into " + folder + ".");
        try {
            scene.write(folder, workers);
        } catch (IOException fault) {
            throw InputException.unwritable(folder, fault);
        }
    }
}

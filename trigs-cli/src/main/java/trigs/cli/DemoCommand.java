package trigs.cli;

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
import trigs.capture.Capture;
import trigs.checkpoint.Model;
import trigs.config.SceneConfig;
import trigs.demo.DemoCapture;
import trigs.eval.Evaluation;
import trigs.eval.Scores;
import trigs.io.FfmpegLibraries;
import trigs.io.OutputGuard;
import trigs.io.Reporter;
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
    private final Demo demo;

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
        demo = Demo.standard();
    }

    DemoCommand(DemoCapture scene, Map<String, String> settings) {
        demo = new Demo(scene, settings);
    }

    @Override
    public void run() {
        Path run = out.resolve("run");
        Path video = out.resolve("orbit.mp4");
        Path site = out.resolve("site");
        new OutputGuard().checkChosen(List.of(video));
        WebSite.check(site);
        Reporter reporter = new TerminalReporter(spec);
        try (Backend backend = backendOptions.open(reporter)) {
            SceneConfig config = demo.prepare(out, backend.workers(), reporter);
            Model model = new TrainingRun(config, run, true, 0).train(backend, reporter);
            try (Capture capture = config.openForScoring(Reporter.SILENT);
                    Renderer renderer = backend.renderer(model.gaussians())) {
                Scores scores = Evaluation.heldOut(capture, renderer, 1, backend.workers(), reporter);
                Staging staging = Staging.of(model.gaussians(), Objects.requireNonNull(model.rig()));
                boolean films = !FfmpegLibraries.isLeftOut();
                if (films) {
                    Film.writeOrbit(renderer, staging, video, reporter);
                }
                Model titled = new Model(
                        Demo.SCENE_NAME, model.gaussians(), model.rig(), model.settings(), null, model.step(), null);
                WebSite.write(new Showing(titled, staging), site, StreamWriter.DEFAULT_PSNR, backend, reporter);
                spec.commandLine()
                        .getOut()
                        .printf(
                                Locale.ROOT,
                                "Held-out camera %s: %s%nVideo: %s%nWeb page, for any file host: %s%nFly through it: trigs view --ckpt %s%n",
                                capture.rig().heldOut().get(0).name(),
                                Demo.summary(scores),
                                films ? video : "none, because this copy of trigs has no FFmpeg",
                                site,
                                run);
            }
        }
    }
}

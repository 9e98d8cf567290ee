package trigs.cli;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Map;
import trigs.camera.Rig;
import trigs.config.SceneConfig;
import trigs.demo.DemoCapture;
import trigs.eval.Metric;
import trigs.eval.Scores;
import trigs.io.InputException;
import trigs.io.Reporter;
import trigs.math.Workers;
import trigs.run.TrainingRun;

/** The ray-traced scene that {@code demo} and {@code doctor --report} train, with its settings. */
record Demo(DemoCapture scene, Map<String, String> settings) {
    static final String SCENE_NAME = "playroom";

    static Demo standard() {
        return new Demo(
                new DemoCapture(11, 336, 224, 30),
                Map.of("iterations", "2000", "gaussians", "40000", "sh_degree", "0"));
    }

    /** Writes the capture to a folder in {@code parent}, unless it is there already. */
    SceneConfig prepare(Path parent, Workers workers, Reporter reporter) {
        Path folder = parent.resolve(SCENE_NAME);
        writeCapture(folder, workers, reporter);
        return TrainingRun.configured(SceneConfig.load(folder.toString(), null), settings);
    }

    static String summary(Scores scores) {
        return String.format(
                Locale.ROOT,
                "PSNR %.2f dB, SSIM %.3f, PSNR of moving pixels %.2f dB",
                scores.mean(Metric.PSNR),
                scores.mean(Metric.SSIM),
                scores.mean(Metric.PSNR_MOVING));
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

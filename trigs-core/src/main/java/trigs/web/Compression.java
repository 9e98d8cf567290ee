package trigs.web;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import trigs.backend.Backend;
import trigs.backend.Renderer;
import trigs.backend.View;
import trigs.image.Picture;
import trigs.io.Reporter;
import trigs.model.Gaussians;
import trigs.model.Layout;

/** Finds the coarsest rounding of a segment whose pictures still match the model's, by trying it. */
final class Compression {
    private static final int CHECKED_VIEWS = 16;
    private static final int MAX_PIXELS = 1920 * 1080;
    private static final int MAX_TRIALS = 10;
    private static final int TASK_SIZE = 1024;

    /** A trial this close above the wanted PSNR ends the search. */
    private static final double CLOSE_DB = 0.3;

    /** One view may be this much worse than the wanted PSNR. */
    private static final double WORST_VIEW_DB = 6;

    /** About what halving every step gains. It is below 6 dB because errors in the order of depths fall more slowly. */
    private static final double DB_PER_OCTAVE = 4;

    /** The first trial shares the wanted error among this many values of each Gaussian. */
    private static final double VALUES_THAT_MATTER = 40;

    /** How far the steps may grow from the first trial's. */
    private static final double MAX_OCTAVES = 5;

    /** Where the views are a guess, the steps stay fine enough for any view. */
    private static final double MAX_OCTAVES_WITHOUT_RIG = -4;

    /**
     * A rounding, and how it did.
     *
     * @param kept the indices of the Gaussians that are written
     * @param psnr of the rounded model's pictures against the exact one's
     */
    record Result(Quantiser.Precision precision, int[] kept, double psnr) {}

    private final Segment segment;
    private final Sensitivity sensitivity;
    private final Backend backend;
    private final int[] drawn;
    private final List<View> views;
    private final List<Picture> exactPictures;
    private final double maxOctaves;

    Compression(Segment segment, Sensitivity sensitivity, SampleViews samples, Backend backend) {
        this.segment = segment;
        this.sensitivity = sensitivity;
        this.backend = backend;
        drawn = IntStream.range(0, segment.gaussians().count())
                .filter(segment::isEverDrawn)
                .toArray();
        // These are not the views that the sensitivity was measured on.
        views = samples.sample(segment, CHECKED_VIEWS, MAX_PIXELS, 2);
        try (Renderer renderer = backend.renderer(segment.gaussians())) {
            exactPictures = views.stream()
                    .map(view -> renderer.render(view).toPicture())
                    .toList();
        }
        maxOctaves = samples.areFromRig() ? MAX_OCTAVES : MAX_OCTAVES_WITHOUT_RIG;
    }

    /** The coarsest trial that reached {@code psnr}, or else the finest one. */
    Result search(double psnr, Reporter reporter) {
        // Rounding to a step s adds a squared error of s^2 / 12.
        double firstError = Math.sqrt(12 * Math.pow(10, -psnr / 10) / (VALUES_THAT_MATTER * Math.max(1, drawn.length)));
        double octaves = Math.min(0, maxOctaves);
        double passed = Double.NEGATIVE_INFINITY;
        double failed = Double.POSITIVE_INFINITY;
        Result best = null;
        try (Reporter.Progress progress = reporter.begin("Choosing the precision", MAX_TRIALS)) {
            for (int trial = 1; ; trial++) {
                double scale = Math.pow(2, octaves);
                Result result = attempt(new Quantiser.Precision(scale * firstError, Math.min(1, 4 * scale)));
                double margin = result.psnr - psnr;
                passed = margin >= 0 ? octaves : passed;
                failed = margin >= 0 ? failed : octaves;
                best = margin >= 0 || best == null || best.psnr < psnr ? result : best;
                if (trial == MAX_TRIALS || passed == maxOctaves || (margin >= 0 && margin < CLOSE_DB)) {
                    progress.advanceTo(MAX_TRIALS, "");
                    return best;
                }
                progress.advanceTo(trial, "");
                octaves = Math.min(maxOctaves, octaves + (margin - CLOSE_DB / 2) / DB_PER_OCTAVE);
                if (octaves <= passed || octaves >= failed) {
                    octaves = (passed + failed) / 2;
                }
            }
        }
    }

    private Result attempt(Quantiser.Precision precision) {
        int[] kept = Arrays.stream(drawn)
                .filter(new Quantiser(segment, sensitivity, precision)::keeps)
                .toArray();
        Layout layout = segment.gaussians().layout();
        Gaussians rounded = new Gaussians(layout, kept.length);
        backend.workers().forEach((kept.length + TASK_SIZE - 1) / TASK_SIZE, (task, worker) -> {
            Quantiser quantiser = new Quantiser(segment, sensitivity, precision);
            RoundedGaussian gaussian = new RoundedGaussian(layout);
            for (int row = task * TASK_SIZE; row < Math.min(kept.length, (task + 1) * TASK_SIZE); row++) {
                quantiser.round(kept[row], gaussian);
                gaussian.values().writeTo(rounded, row);
            }
        });
        double sum = 0;
        double worst = 0;
        try (Renderer renderer = backend.renderer(rounded)) {
            for (int i = 0; i < views.size(); i++) {
                double error = meanSquaredError(renderer.render(views.get(i)).toPicture(), exactPictures.get(i));
                sum += error;
                worst = Math.max(worst, error);
            }
        }
        return new Result(precision, kept, Math.min(decibels(sum / views.size()), decibels(worst) + WORST_VIEW_DB));
    }

    private static double meanSquaredError(Picture first, Picture second) {
        long sum = 0;
        for (int i = 0; i < first.rgb().length; i++) {
            int difference = (first.rgb()[i] & 0xff) - (second.rgb()[i] & 0xff);
            sum += (long) difference * difference;
        }
        return sum / (255.0 * 255 * first.rgb().length);
    }

    /** Equal pictures get 100 dB. */
    private static double decibels(double meanSquaredError) {
        return -10 * Math.log10(Math.max(1e-10, meanSquaredError));
    }
}

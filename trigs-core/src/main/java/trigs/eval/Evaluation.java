package trigs.eval;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import trigs.backend.Renderer;
import trigs.capture.Capture;
import trigs.image.Image;
import trigs.image.Picture;
import trigs.io.InputException;
import trigs.io.Reporter;
import trigs.lpips.Lpips;
import trigs.math.Workers;
import trigs.metrics.MovingPixels;
import trigs.metrics.Pair;
import trigs.metrics.PooledError;
import trigs.metrics.Ssim;

/** Scores renders against the truth. Renders are clamped, and nothing is fitted to the truth: no colour, pose or time. */
public final class Evaluation {
    /** The fewest renders that are timed for the frame rate. Fewer would measure the warming up of the JVM. */
    private static final int TIMED_RENDERS = 100;

    private final int every;
    private final @Nullable Lpips lpips;
    private final Workers workers;
    private final Reporter reporter;
    private final long memory;

    /**
     * Sets up any number of evaluations.
     *
     * @param every scores frames 0, every, 2 x every and so on. Flicker needs every frame.
     * @param lpips null to leave LPIPS out
     */
    public Evaluation(int every, @Nullable Lpips lpips, Workers workers, Reporter reporter) {
        this(every, lpips, workers, reporter, Runtime.getRuntime().maxMemory() / 4);
    }

    Evaluation(int every, @Nullable Lpips lpips, Workers workers, Reporter reporter, long memory) {
        if (every < 1) {
            throw new IllegalArgumentException("every is " + every);
        }
        this.every = every;
        this.lpips = lpips;
        this.workers = workers;
        this.reporter = reporter;
        this.memory = memory;
    }

    /** Everything but LPIPS, on the held-out cameras. It renders nothing extra, so its speed is only a rough one. */
    public static Scores heldOut(Capture capture, Renderer renderer, int every, Workers workers, Reporter reporter) {
        return new Evaluation(every, null, workers, reporter).ofHeldOut(capture, renderer, 0);
    }

    /** Renders each held-out camera at the true times of its frames. */
    public Scores ofHeldOut(Capture capture, Renderer renderer) {
        return ofHeldOut(capture, renderer, TIMED_RENDERS);
    }

    private Scores ofHeldOut(Capture capture, Renderer renderer, int timedRenders) {
        if (capture.rig().heldOut().isEmpty()) {
            throw new InputException(
                    "No camera is held out, so there is nothing to score. Train with --test-cameras NAME.");
        }
        HeldOutRenders clips = new HeldOutRenders(capture, renderer);
        Scores scores = of(clips.all());
        clips.repeatUntil(timedRenders);
        return new Scores(scores.pictures(), clips.fps(), scores.extremes());
    }

    /** Scores any method's pictures against the pictures of the same names. */
    public Scores ofFolders(PictureFolders folders) {
        return of(folders.clips());
    }

    Scores of(List<PicturePairs> clips) {
        int total = clips.stream()
                .mapToInt(clip -> new TrueFrames(clip, every, memory).count())
                .sum();
        try (Reporter.Progress progress = reporter.begin("Scoring", total)) {
            ScoreCollector collected = new ScoreCollector();
            for (PicturePairs clip : clips) {
                clip.scoring(() -> score(clip, collected, progress));
            }
            long without = collected.pictures.stream()
                    .filter(picture -> Double.isNaN(picture.lpips()))
                    .count();
            if (lpips != null && without > 0) {
                reporter.warn(without + " of " + total
                        + " pictures are too small or too masked for LPIPS, and are left out of it.");
            }
            return collected.scores();
        }
    }

    private void score(PicturePairs clip, ScoreCollector collected, Reporter.Progress progress) {
        TrueFrames frames = new TrueFrames(clip, every, memory);
        MovingPixels moving = frames.findMovingPixels(workers);
        // The two buffers alternate, so that the previous frame's is at hand for flicker.
        Pair[] pairs = new Pair[2];
        frames.forEach((truth, frame) -> {
            int current = frame / every % 2;
            if (frame < 2L * every || moving == null) {
                pairs[current] = new Pair(truth.width(), truth.height(), workers);
            }
            Pair pair = pairs[current];
            Image render = clip.render(frame, truth);
            pair.fill(render, truth);
            double[] uniform = Ssim.uniform(pair);
            PictureScore score = new PictureScore(
                    clip.camera(),
                    frame,
                    pair.psnr(),
                    Ssim.gaussian(pair),
                    (1 - uniform[0]) / 2,
                    (1 - uniform[1]) / 2,
                    lpips == null ? Double.NaN : lpips.distance(pair),
                    moving == null ? PooledError.NONE : moving.errorOf(pair, truth),
                    moving != null && every == 1 && frame > 0 ? pair.flickerSince(pairs[1 - current]) : Double.NaN);
            collected.add(score, render, truth);
            progress.advanceTo(collected.pictures.size(), clip.camera());
        });
    }

    private static final class ScoreCollector {
        final List<PictureScore> pictures = new ArrayList<>();
        private Scores.@Nullable Example best;
        private Scores.@Nullable Example worst;

        void add(PictureScore score, Image render, Picture truth) {
            pictures.add(score);
            if (Double.isNaN(score.psnr())) {
                return;
            }
            if (best == null || score.psnr() > best.score().psnr()) {
                best = new Scores.Example(score, render.toPicture(), truth);
            }
            if (worst == null || score.psnr() < worst.score().psnr()) {
                worst = new Scores.Example(score, render.toPicture(), truth);
            }
        }

        Scores scores() {
            return new Scores(
                    List.copyOf(pictures),
                    Double.NaN,
                    best == null || worst == null ? List.of() : List.of(best, worst));
        }
    }
}

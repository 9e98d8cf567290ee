package trigs.correct;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import trigs.camera.Feed;
import trigs.capture.Capture;
import trigs.image.Picture;
import trigs.math.Median;
import trigs.math.Workers;

/**
 * Measures how each fixed camera's exposure and white balance drift, from the parts of its picture that do not move. A
 * change that all cameras see together is the scene's light, and is left to the model.
 */
final class ExposureMeter {
    /** A picture is averaged over this many cells each way, from at most this many samples each way in a cell. */
    private static final int CELLS = 20;

    private static final int SAMPLES = 8;

    // Levels outside this range are clipped or mostly noise, and do not scale with the exposure.
    private static final int DARKEST = 12;
    static final int BRIGHTEST = 250;

    private static final int MIN_CELLS = 12;

    /** A cell whose log gain scatters more shows motion. If nearly all cells do, nothing is measured. */
    private static final double MAX_SCATTER = 0.03;

    /** A drift with a lower root mean square is noise, or light that moving things take from the room. */
    private static final double MIN_DRIFT = 0.004;

    // A curve with many knots is first measured at one knot in a stride, and checked at a few other frames.
    private static final int MIN_SPARSE_KNOTS = 40;
    private static final int SPARSE_STRIDE = 6;
    private static final int CHECKS = 8;

    /** A common change counts as light once its variance is this many times what the cameras' own drifts would give. */
    private static final double SIGNIFICANCE = 4;

    private ExposureMeter() {}

    /** A curve of zeros with a knot at every frame of a short clip, and five a second in a long clip. */
    static ExposureCurve flatCurve(Feed feed, double fps) {
        return ExposureCurve.flat(feed.frames(), Math.max(1, Math.min(fps / 5, feed.frames() / 300.0)));
    }

    /** Fills a curve for each training feed. */
    static void measure(Capture capture, List<ExposureCurve> curves, Workers workers) {
        List<Feed> feeds = capture.rig().training();
        workers.forEach(feeds.size(), (i, worker) -> measure(capture, feeds.get(i), curves.get(i)));
        List<FeedFrames> frames = FeedFrames.of(capture);
        List<Drift> drifts = IntStream.range(0, feeds.size())
                .filter(i -> feeds.get(i).frames() > 1)
                .mapToObj(i -> new Drift(
                        curves.get(i),
                        frames.get(i),
                        capture.time(feeds.get(i), 0) * capture.rig().fps()))
                .toList();
        for (int channel = 0; channel < 3 && drifts.size() > 1; channel++) {
            removeLight(drifts, channel, capture.rig().frames());
        }
        for (ExposureCurve curve : curves) {
            curve.centre();
            if (variance(curve.knots()) < MIN_DRIFT * MIN_DRIFT) {
                Arrays.fill(curve.knots(), 0);
            }
        }
    }

    private static void measure(Capture capture, Feed feed, ExposureCurve curve) {
        if (feed.frames() < 2) {
            return;
        }
        if (curve.count() < MIN_SPARSE_KNOTS || !measureIfSmooth(capture, feed, curve)) {
            double[] gains = logGains(
                    capture,
                    feed,
                    IntStream.range(0, curve.count()).map(curve::frameOf).toArray());
            System.arraycopy(gains, 0, curve.knots(), 0, gains.length);
        }
        curve.centre();
    }

    /** Fills the curve from a few of its frames, unless other frames show that the drift is too quick for that. */
    private static boolean measureIfSmooth(Capture capture, Feed feed, ExposureCurve curve) {
        ExposureCurve sparse =
                ExposureCurve.flat(feed.frames(), (double) SPARSE_STRIDE * feed.frames() / curve.count());
        // The checks lie at random, since evenly spaced frames could miss a regular flicker.
        int[] checks = new SplittableRandom(0).ints(CHECKS, 0, feed.frames()).toArray();
        double[] gains = logGains(
                capture,
                feed,
                IntStream.concat(IntStream.range(0, sparse.count()).map(sparse::frameOf), Arrays.stream(checks))
                        .toArray());
        System.arraycopy(gains, 0, sparse.knots(), 0, sparse.knots().length);
        double[] misses = IntStream.range(0, 3 * CHECKS)
                .mapToDouble(at -> gains[sparse.knots().length + at] - sparse.at(checks[at / 3], at % 3))
                .toArray();
        Arrays.setAll(curve.knots(), at -> sparse.at(curve.frameOf(at / 3), at % 3));
        return variance(misses) < MIN_DRIFT * MIN_DRIFT;
    }

    /** [frame][channel], each channel up to a constant. */
    private static double[] logGains(Capture capture, Feed feed, int[] frames) {
        double[][][] cells = new double[3][frames.length][];
        for (int i = 0; i < frames.length; i++) {
            Picture picture = capture.picture(feed, frames[i]);
            for (int channel = 0; channel < 3; channel++) {
                cells[channel][i] = logCells(picture, channel);
            }
        }
        double[][] byChannel = Arrays.stream(cells).map(ExposureMeter::gains).toArray(double[][]::new);
        return IntStream.range(0, 3 * frames.length)
                .mapToDouble(at -> byChannel[at % 3][at / 3])
                .toArray();
    }

    /** The logarithm of each cell's mean; NaN for a cell that is masked, clipped or dark. */
    private static double[] logCells(Picture picture, int channel) {
        int columns = Math.min(picture.width(), CELLS * SAMPLES);
        int rows = Math.min(picture.height(), CELLS * SAMPLES);
        int[] xs = new int[columns];
        int[] cellColumns = new int[columns];
        for (int column = 0; column < columns; column++) {
            xs[column] = column * picture.width() / columns;
            cellColumns[column] = column * CELLS / columns;
        }
        double[] sums = new double[CELLS * CELLS];
        int[] counts = new int[sums.length];
        byte[] rgb = picture.rgb();
        byte[] valid = picture.valid();
        int plane = channel * picture.pixels();
        for (int row = 0; row < rows; row++) {
            int firstPixel = row * picture.height() / rows * picture.width();
            int firstCell = row * CELLS / rows * CELLS;
            for (int column = 0; column < columns; column++) {
                int pixel = firstPixel + xs[column];
                int level = rgb[plane + pixel] & 0xff;
                int cell = firstCell + cellColumns[column];
                sums[cell] += level >= BRIGHTEST || (valid != null && valid[pixel] == 0) ? Double.NaN : level;
                counts[cell]++;
            }
        }
        Arrays.setAll(
                sums,
                cell -> sums[cell] > DARKEST * counts[cell] ? StrictMath.log(sums[cell] / counts[cell]) : Double.NaN);
        return sums;
    }

    /** Fits cells[knot][cell] = level[cell] + gain[knot] by medians, and then again over the stiller half. */
    private static double[] gains(double[][] cells) {
        double[] gains = new double[cells.length];
        int[] used = IntStream.range(0, CELLS * CELLS).toArray();
        double[] levels = new double[used.length];
        double[] scatter = new double[used.length];
        for (int round = 0; round < 3; round++) {
            Arrays.setAll(levels, cell -> Median.of(residuals(cells, cell, gains, 0)));
            int[] chosen = used;
            for (int knot = 0; knot < gains.length; knot++) {
                double[] row = cells[knot];
                double gain = Median.of(Arrays.stream(chosen)
                        .mapToDouble(cell -> row[cell] - levels[cell])
                        .toArray());
                gains[knot] = Double.isNaN(gain) ? 0 : gain;
            }
            Arrays.setAll(
                    scatter,
                    cell -> Math.sqrt(variance(Arrays.stream(residuals(cells, cell, gains, levels[cell]))
                            .filter(Double::isFinite)
                            .toArray())));
            double limit = Math.min(round == 0 ? Double.MAX_VALUE : MAX_SCATTER, Median.of(scatter));
            used = IntStream.range(0, scatter.length)
                    .filter(cell -> scatter[cell] <= limit)
                    .toArray();
            if (used.length < MIN_CELLS) {
                return new double[cells.length];
            }
        }
        return gains;
    }

    private static double[] residuals(double[][] cells, int cell, double[] gains, double level) {
        return IntStream.range(0, gains.length)
                .mapToDouble(knot -> cells[knot][cell] - gains[knot] - level)
                .toArray();
    }

    /** The variance about zero; NaN for no values. */
    private static double variance(double[] values) {
        return Arrays.stream(values).map(value -> value * value).sum() / values.length;
    }

    /** A camera's curve over the clip's frames, of which {@code first} is the time of the camera's frame 0. */
    private record Drift(ExposureCurve curve, FeedFrames frames, double first) {
        double at(double clipFrame, int channel) {
            return curve.at(frames.frameAt(clipFrame - first), channel);
        }

        /** The camera's start counts as the nearest whole frame. */
        double clipFrameOf(int knot) {
            double elapsed = frames.rigFrame(curve.frameOf(knot));
            return Math.round(first + Math.floor(elapsed)) + elapsed % 1;
        }
    }

    /** Subtracts the drift that the cameras share, in so far as it is more than their own drifts would average to. */
    private static void removeLight(List<Drift> drifts, int channel, int frames) {
        double[] median = new double[frames];
        Arrays.setAll(
                median,
                frame -> Median.of(drifts.stream()
                        .mapToDouble(drift -> drift.at(frame, channel))
                        .toArray()));
        double[] own = drifts.stream()
                .mapToDouble(drift -> variance(IntStream.range(0, frames)
                        .mapToDouble(frame -> drift.at(frame, channel) - median[frame])
                        .toArray()))
                .toArray();
        double floor = Math.max(1e-10, Median.of(own));
        double[] weights = Arrays.stream(own)
                .map(variance -> 1 / Math.max(floor, variance))
                .toArray();
        double noise = 1 / Arrays.stream(weights).sum();
        double[] common = new double[frames];
        Arrays.setAll(
                common,
                frame -> noise
                        * IntStream.range(0, weights.length)
                                .mapToDouble(i -> weights[i] * drifts.get(i).at(frame, channel))
                                .sum());
        double share = Math.max(0, 1 - SIGNIFICANCE * noise / variance(common));
        for (Drift drift : drifts) {
            for (int knot = 0; knot < drift.curve.count(); knot++) {
                double frame = Math.max(0, Math.min(frames - 1, drift.clipFrameOf(knot)));
                double before = common[(int) frame];
                double light = before + frame % 1 * (common[(int) Math.ceil(frame)] - before);
                drift.curve.knots()[3 * knot + channel] -= share * light;
            }
        }
    }
}

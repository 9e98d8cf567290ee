package trigs.init.stereo;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import trigs.api.Internal;
import trigs.image.Vignetting;
import trigs.init.views.ImagePyramid;
import trigs.init.views.Projection;
import trigs.math.Median;
import trigs.math.Vec3;
import trigs.math.Workers;

/**
 * Measures the {@link Vignetting} that the cameras share. Where two cameras see one point at radii r_a and r_b,
 * log(brightness_b / brightness_a) = strength (r_a^2 - r_b^2) + a constant of the pair.
 */
@Internal
public final class VignettingFit {
    private static final int POINTS_PER_VIEW = 2000;
    private static final int MIN_POINTS_PER_PAIR = 20;
    private static final int MIN_VIEWS = 3;
    private static final int ROUNDS = 6;

    /** A pair's median residual only centres its weights, so it is taken over at most this many points. */
    private static final int MEDIAN_SAMPLES = 63;

    // Pixels below MIN_LUMA are mostly noise and black level, and pixels above MAX_CHANNEL may be clipped.
    private static final int MIN_LUMA = 3 * ImagePyramid.WHITE / 8;
    private static final int MAX_CHANNEL = ImagePyramid.WHITE * 9 / 10;

    /** The error of a log ratio at which its weight has fallen to a half. */
    private static final double OUTLIER_SCALE = 0.05;

    // Gloss can pass for vignetting in some cameras, so the strength must exceed both of these limits.
    private static final double MIN_STRENGTH = 0.03;
    private static final double MIN_STANDARD_ERRORS = 3;

    private VignettingFit() {}

    /** Returns the strength, which is zero unless the cameras agree on some vignetting. */
    public static float of(Stereo stereo, Workers workers) {
        List<Pair> pairs = workers.map(stereo.maps.length, view -> pairsOf(stereo, view)).stream()
                .flatMap(List::stream)
                .toList();
        int[] views = pairs.stream()
                .flatMapToInt(pair -> IntStream.of(pair.view, pair.other))
                .distinct()
                .toArray();
        if (views.length < MIN_VIEWS) {
            return 0;
        }
        double strength = 0;
        for (int round = 0; round < ROUNDS; round++) {
            double slope = strength;
            workers.forEach(pairs.size(), (i, worker) -> pairs.get(i).reweigh(slope));
            strength = slopeWithout(pairs, -1);
        }
        // The strength's variance is estimated by the jackknife, leaving out one camera at a time.
        double whole = strength;
        double variance = Arrays.stream(views)
                .mapToDouble(view -> Math.pow(slopeWithout(pairs, view) - whole, 2))
                .sum();
        boolean clear = strength > Math.max(MIN_STRENGTH, MIN_STANDARD_ERRORS * Math.sqrt(variance));
        return clear ? Math.min(Vignetting.MAX_STRENGTH, Math.round(1000 * strength) / 1000f) : 0;
    }

    private static double slopeWithout(List<Pair> pairs, int view) {
        double covariance = 0;
        double variance = 0;
        for (Pair pair : pairs) {
            if (pair.view != view && pair.other != view) {
                covariance += pair.covariance;
                variance += pair.variance;
            }
        }
        return variance > 0 ? covariance / variance : 0;
    }

    private static List<Pair> pairsOf(Stereo stereo, int view) {
        List<Pair> pairs = IntStream.range(0, stereo.maps.length)
                .mapToObj(other -> new Pair(view, other))
                .toList();
        DepthMap map = stereo.maps[view];
        for (int node = 0; node < map.nodes(); node += 1 + map.nodes() / POINTS_PER_VIEW) {
            int here = stereo.images[view].colours[map.pixel(node)];
            if (!map.verified[node] || !isWellExposed(here)) {
                continue;
            }
            Vec3 point = map.point(node);
            for (long left = map.consistentViews[node]; left != 0; left &= left - 1) {
                int other = Long.numberOfTrailingZeros(left);
                Projection projection = stereo.maps[other].projection;
                int there = stereo.images[other].colours[projection.pixel(projection.project(point))];
                if (isWellExposed(there)) {
                    pairs.get(other)
                            .samples
                            .add(new Sample(
                                    squaredRadius(map.projection, point) - squaredRadius(projection, point),
                                    StrictMath.log((double) ImagePyramid.luma(there) / ImagePyramid.luma(here))));
                }
            }
        }
        return pairs.stream()
                .filter(pair -> pair.samples.size() >= MIN_POINTS_PER_PAIR)
                .toList();
    }

    private static boolean isWellExposed(int colour) {
        return ImagePyramid.luma(colour) > MIN_LUMA && ImagePyramid.difference(colour, 0) < MAX_CHANNEL;
    }

    private static double squaredRadius(Projection projection, Vec3 point) {
        Vec3 at = projection.project(point);
        return Vignetting.squaredRadius(at.x(), at.y(), projection.width, projection.height);
    }

    /** x is r_a^2 - r_b^2, and y the log ratio. */
    private record Sample(double x, double y) {}

    /** The points that two views share, and the weighted sums of a line's fit to them. */
    private static final class Pair {
        final int view;
        final int other;
        final List<Sample> samples = new ArrayList<>();
        double covariance;
        double variance;

        Pair(int view, int other) {
            this.view = view;
            this.other = other;
        }

        /** Recomputes the sums with Cauchy weights, for the errors from the median line of the given slope. */
        void reweigh(double slope) {
            double[] residuals = new double[Math.min(samples.size(), MEDIAN_SAMPLES)];
            for (int i = 0; i < residuals.length; i++) {
                Sample sample = samples.get(i * samples.size() / residuals.length);
                residuals[i] = sample.y - slope * sample.x;
            }
            double median = Median.of(residuals);
            double total = 0;
            double sumX = 0;
            double sumY = 0;
            double sumXx = 0;
            double sumXy = 0;
            for (Sample sample : samples) {
                double error = (sample.y - slope * sample.x - median) / OUTLIER_SCALE;
                double weight = 1 / (1 + error * error);
                total += weight;
                sumX += weight * sample.x;
                sumY += weight * sample.y;
                sumXx += weight * sample.x * sample.x;
                sumXy += weight * sample.x * sample.y;
            }
            covariance = sumXy - sumX * sumY / total;
            variance = sumXx - sumX * sumX / total;
        }
    }
}

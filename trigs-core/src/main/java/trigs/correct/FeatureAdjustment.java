package trigs.correct;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.IntStream;
import trigs.camera.Camera;
import trigs.camera.Feed;
import trigs.camera.NearestCameras;
import trigs.capture.Capture;
import trigs.features.Bundle;
import trigs.features.BundleAdjustment;
import trigs.features.Features;
import trigs.features.LensCamera;
import trigs.features.Matches;
import trigs.features.Priors;
import trigs.features.Track;
import trigs.features.TrackAlignment;
import trigs.features.Triangulation;
import trigs.image.Picture;
import trigs.math.Median;
import trigs.math.Workers;

/**
 * Adjusts a calibrated rig to the features that its training cameras share. The priors are taken from the rig itself:
 * values that the calibration had right get a narrow prior, and a camera that is far off gets a wide one.
 */
final class FeatureAdjustment {
    private static final int FRAMES = 5;
    private static final int FEATURES = 1500;
    private static final int PARTNERS = 8;

    // A quick check with fewer frames, features and tracks spares a good calibration the adjustment.
    private static final int CHECK_FRAMES = 3;
    private static final int CHECK_FEATURES = 500;
    private static final int CHECK_TRACKS = 600;
    private static final int CHECK_OBSERVATIONS = 12;

    /** A camera with a smaller median reprojection error, in pixels, is left to training. Good real rigs have 0.2 to 0.5. */
    private static final double RIGHT_PIXELS = 0.6;

    /** The largest rig that is adjusted. The cost is cubic in the cameras, and larger photo sets come adjusted. */
    private static final int MAX_CAMERAS = 150;

    /** Fewer matches than this agree with some epipolar geometry by chance. */
    private static final int MIN_MATCHES = 16;

    /** A camera with fewer observations keeps its calibration. */
    private static final int MIN_OBSERVATIONS = 20;

    /** A camera's seven free numbers can be bent to gain this many matches by chance. */
    private static final int CHANCE_GAIN = 7;

    /** How far off a camera may be at first, in focal lengths: about 11 degrees. */
    private static final double FIRST_TOLERANCE = 0.2;

    private static final double INLIER_PIXELS = 2;
    private static final int ROUNDS = 3;

    /** Errors in neighbouring features are alike, so the noise is taken as larger than the median error. */
    private static final double NOISE_PER_ERROR = 1.5;

    private static final double MIN_ERROR_PIXELS = 0.02;

    /** The degrees of freedom of the Student's t distribution that the calibration's errors are taken to follow. */
    private static final double TAIL = 3;

    /** No calibration is taken to be better than this, in radians or extents. */
    private static final double MIN_DEVIATION = 2e-4;

    private final List<LensCamera> calibrated;
    private final double extent;
    private final CorrectionSettings settings;

    private FeatureAdjustment(List<LensCamera> calibrated, double extent, CorrectionSettings settings) {
        this.calibrated = calibrated;
        this.extent = extent;
        this.settings = settings;
    }

    /** The adjusted cameras, by their places among the training feeds. A camera with too few observations is left out. */
    static Map<Integer, Camera> of(Capture capture, CorrectionSettings settings, Workers workers) {
        List<Feed> feeds = capture.rig().training();
        List<Camera> cameras = feeds.stream().map(Feed::camera).toList();
        if (!isAdjustable(feeds)) {
            return Map.of();
        }
        List<LensCamera> small = WorkingSize.cameras(feeds);
        FeatureAdjustment adjustment =
                new FeatureAdjustment(small, capture.rig().extent(), settings);
        List<Features> features = detect(capture, FRAMES, frames -> Features.still(frames, FEATURES), workers);
        List<Matches> pairs = adjustment.match(features, workers);
        Bundle adjusted = adjustment.adjust(pairs, workers);
        if (!adjusted.tracks().isEmpty()) {
            adjusted = adjustment.adjusted(
                    adjusted.cameras(), TrackAlignment.aligned(features, adjusted, INLIER_PIXELS, workers), 3);
        }
        // With few matches a rig can bend far at no cost, so the calibration stands unless some camera gains.
        List<LensCamera> found = adjusted.cameras();
        boolean gains = IntStream.range(0, cameras.size())
                .anyMatch(i -> support(found, i, pairs) > support(small, i, pairs) + CHANCE_GAIN);
        Map<Integer, Camera> observed = new TreeMap<>();
        for (int i = 0; i < cameras.size(); i++) {
            if (adjusted.errors(i).length >= MIN_OBSERVATIONS) {
                Camera given = cameras.get(i);
                observed.put(i, gains ? found.get(i).pinhole().resized(given.width(), given.height()) : given);
            }
        }
        return observed;
    }

    /** Each training camera's features, from at most {@code frames} pictures spread over its clip. */
    private static List<Features> detect(
            Capture capture, int frames, Function<List<Picture>, Features> detector, Workers workers) {
        List<Feed> feeds = capture.rig().training();
        Features[] features = new Features[feeds.size()];
        workers.forEach(features.length, (camera, worker) -> {
            Feed feed = feeds.get(camera);
            int count = Math.min(frames, feed.frames());
            features[camera] = detector.apply(IntStream.range(0, count)
                    .mapToObj(i -> WorkingSize.picture(capture, feed, (int) ((i + 0.5) * feed.frames() / count)))
                    .toList());
        });
        return List.of(features);
    }

    /** Whether every camera, as calibrated, finds enough scene points where they should be in its picture. */
    static boolean isNeedless(Capture capture, CorrectionSettings settings, Workers workers) {
        List<Feed> feeds = capture.rig().training();
        return isAdjustable(feeds)
                && new FeatureAdjustment(
                                WorkingSize.cameras(feeds), capture.rig().extent(), settings)
                        .fits(
                                detect(
                                        capture,
                                        CHECK_FRAMES,
                                        frames -> Features.coarse(frames, CHECK_FEATURES),
                                        workers),
                                workers);
    }

    private static boolean isAdjustable(List<Feed> feeds) {
        return feeds.size() >= 3 && feeds.size() <= MAX_CAMERAS;
    }

    private boolean fits(List<Features> features, Workers workers) {
        List<Track> tracks = Triangulation.triangulate(
                agreeing(match(features, workers), calibrated, INLIER_PIXELS), calibrated, INLIER_PIXELS);
        int count = Math.min(CHECK_TRACKS, tracks.size());
        List<Track> sample = IntStream.range(0, count)
                .mapToObj(i -> tracks.get(i * tracks.size() / count))
                .toList();
        // Two views fit any error along their epipolar lines, so a point needs a third to test anything.
        List<Track> aligned =
                TrackAlignment.aligned(features, new Bundle(calibrated, sample), INLIER_PIXELS, workers).stream()
                        .filter(track -> track.observations().size() >= 3)
                        .toList();
        Bundle bundle = new Bundle(calibrated, aligned);
        return IntStream.range(0, calibrated.size())
                .mapToObj(bundle::errors)
                .allMatch(errors -> errors.length >= CHECK_OBSERVATIONS && Median.of(errors) < RIGHT_PIXELS);
    }

    private static List<Matches> agreeing(List<Matches> pairs, List<LensCamera> cameras, double pixels) {
        return pairs.stream()
                .map(pair -> pair.agreeing(cameras.get(pair.first()), cameras.get(pair.second()), pixels))
                .toList();
    }

    /** Matches each camera with the cameras nearest to it in position and direction. */
    private List<Matches> match(List<Features> features, Workers workers) {
        List<List<Integer>> pairs =
                new NearestCameras(calibrated.stream().map(LensCamera::pose).toList(), extent).pairs(PARTNERS);
        Matches[] matches = new Matches[pairs.size()];
        workers.forEach(
                matches.length,
                (k, worker) -> matches[k] = Matches.between(
                        features, pairs.get(k).get(0), pairs.get(k).get(1)));
        return List.of(matches);
    }

    private Bundle adjust(List<Matches> pairs, Workers workers) {
        Matches[] verified = new Matches[pairs.size()];
        workers.forEach(
                verified.length, (k, worker) -> verified[k] = pairs.get(k).verified(INLIER_PIXELS));
        double focal = Median.of(
                calibrated.stream().mapToDouble(camera -> camera.pinhole().fx()).toArray());
        List<Matches> trusted = Arrays.stream(verified)
                .filter(pair -> pair.count() >= MIN_MATCHES)
                .toList();
        Bundle bundle = new Bundle(calibrated, Triangulation.triangulate(trusted, calibrated, FIRST_TOLERANCE * focal));
        bundle = new BundleAdjustment(calibrated, priors(0.03, 0.004, 0.01), INLIER_PIXELS).adjust(bundle, 12);
        for (int round = 0; round < ROUNDS && !bundle.tracks().isEmpty(); round++) {
            List<LensCamera> cameras = supported(bundle.cameras(), pairs);
            double pixels = round == 0 ? 2 * INLIER_PIXELS : INLIER_PIXELS;
            bundle = adjusted(cameras, Triangulation.triangulate(agreeing(pairs, cameras, pixels), cameras, pixels), 1);
        }
        return bundle;
    }

    /** Adjusts the bundle several times, each with priors and noise estimated from the result before. */
    private Bundle adjusted(List<LensCamera> cameras, List<Track> tracks, int rounds) {
        Bundle bundle = new Bundle(cameras, tracks);
        int[] ownLenses = IntStream.range(0, cameras.size()).toArray();
        for (int round = 0; round < rounds && !tracks.isEmpty(); round++) {
            double noise = NOISE_PER_ERROR * Math.max(MIN_ERROR_PIXELS, bundle.medianError());
            bundle = new BundleAdjustment(calibrated, priorsOf(bundle.cameras()), ownLenses, noise).adjust(bundle, 6);
        }
        return bundle;
    }

    /** Repeated patterns give wrong matches that agree with a wrong pose. So a camera keeps a change only if it gains matches. */
    private List<LensCamera> supported(List<LensCamera> adjusted, List<Matches> pairs) {
        List<LensCamera> cameras = new ArrayList<>(adjusted);
        for (int i = 0; i < cameras.size(); i++) {
            double adjustedSupport = support(cameras, i, pairs);
            cameras.set(i, calibrated.get(i));
            if (adjustedSupport > support(cameras, i, pairs)) {
                cameras.set(i, adjusted.get(i));
            }
        }
        return cameras;
    }

    /** Counts a camera's matches near their epipolar lines, weighted by how near they lie. */
    private static double support(List<LensCamera> cameras, int camera, List<Matches> pairs) {
        return pairs.stream()
                .filter(pair -> pair.first() == camera || pair.second() == camera)
                .flatMapToDouble(pair -> Arrays.stream(pair.epipolarErrors(
                        cameras.get(pair.first()).pinhole(),
                        cameras.get(pair.second()).pinhole())))
                .map(error -> Math.max(0, 1 - error / INLIER_PIXELS))
                .sum();
    }

    private Priors priors(double radians, double extents, double focalShare) {
        return new Priors(
                settings.pose() ? radians : 0,
                settings.pose() ? extents * extent : 0,
                settings.intrinsics() ? focalShare : 0,
                0,
                0,
                0);
    }

    private List<Priors> priorsOf(List<LensCamera> cameras) {
        List<CameraCorrection> changes = new ArrayList<>();
        for (int i = 0; i < cameras.size(); i++) {
            changes.add(new CameraCorrection(new Feed("", calibrated.get(i).pinhole(), false, 1, 0), extent, 1));
            changes.get(i).set(cameras.get(i).pinhole());
        }
        double[] turns = deviations(changes, CameraCorrection.TURN, CameraCorrection.SHIFT, MIN_DEVIATION);
        double typicalTurn = Median.of(turns);
        double[] shifts = deviations(changes, CameraCorrection.SHIFT, CameraCorrection.LOG_FOCAL, MIN_DEVIATION);
        // Features say little of a focal length. So it is taken to be no better known than the rotation.
        double[] focals =
                deviations(changes, CameraCorrection.LOG_FOCAL, CameraCorrection.PRINCIPAL_POINT, 2 * typicalTurn);
        return IntStream.range(0, cameras.size())
                .mapToObj(i -> priors(turns[i], shifts[i], focals[i]))
                .toList();
    }

    /** Each camera's standard deviation for one group of numbers: the rig's typical one, widened by its own change. */
    private static double[] deviations(List<CameraCorrection> changes, int first, int end, double floor) {
        int numbers = end - first;
        double[] squares = changes.stream()
                .mapToDouble(change -> change.length(first, end))
                .map(size -> size * size)
                .toArray();
        // The median of a chi-squared distribution is about its degrees of freedom less 0.6.
        double typical = Math.max(floor * floor, Median.of(squares) / (numbers - 0.6));
        return Arrays.stream(squares)
                .map(square -> Math.sqrt((TAIL * typical + square) / (TAIL + numbers)))
                .toArray();
    }
}

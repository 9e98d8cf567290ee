package trigs.capture.interpretation;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.stream.Stream;
import trigs.api.Internal;
import trigs.camera.Camera;
import trigs.camera.NearestCameras;
import trigs.camera.Pose;
import trigs.capture.Agreement;
import trigs.capture.Capture;
import trigs.capture.calibration.CalibratedCamera;
import trigs.capture.files.FrameSource;
import trigs.features.Features;
import trigs.features.Match;
import trigs.features.Matches;
import trigs.image.Orientation;
import trigs.image.Picture;
import trigs.image.Resampler;
import trigs.io.Heap;
import trigs.io.InputException;
import trigs.math.Vec3;
import trigs.math.Workers;

/**
 * Measures the {@link Agreement} of cameras with their pictures. Matches are found without any calibration and are kept,
 * so that trying another interpretation of the same pictures costs almost nothing.
 */
@Internal
public final class EpipolarCheck {
    /** The longer side, in pixels, to which pictures are shrunk for matching. */
    private static final int MATCHING_SIDE = 640;

    private static final int MAX_FEATURES = 1200;

    /** Up to about a dozen matches fit some epipolar geometry by chance. */
    private static final int MIN_MATCHES = 20;

    private static final double INLIER_PIXELS = 1.5;

    private final Map<StoredFrame, Optional<Features>> features = new ConcurrentHashMap<>();
    private final Map<List<StoredFrame>, List<Match>> matches = new ConcurrentHashMap<>();
    private final int threads;

    public EpipolarCheck(int threads) {
        this.threads = threads;
    }

    /** One picture of a camera, in some interpretation. */
    record View(CalibratedCamera camera, int frame, PictureGeometry geometry) {
        private FrameSource footage() {
            return Objects.requireNonNull(camera.footage());
        }

        private Pose pose() {
            return geometry.stored().pose();
        }

        private StoredFrame stored() {
            return new StoredFrame(footage().files(frame, frame + 1).get(0), frame, geometry.orientation());
        }

        /** The camera at the reduced size in which features are matched. */
        private Camera shrunk() {
            Camera shown = geometry.shown();
            double scale = Math.min(1, (double) MATCHING_SIDE / Math.max(shown.width(), shown.height()));
            return shown.resized((int) Math.max(1, Math.round(scale * shown.width())), (int)
                    Math.max(1, Math.round(scale * shown.height())));
        }

        /** The unit direction in the world of a keypoint. */
        private Vec3 ray(Match.Keypoint point, Camera shrunk) {
            double[] ideal = geometry.distortion()
                    .unbend((point.x() - shrunk.cx()) / shrunk.fx(), (point.y() - shrunk.cy()) / shrunk.fy());
            return pose().rotation()
                    .transposed()
                    .times(new Vec3(ideal[0], ideal[1], 1))
                    .unit();
        }
    }

    private record StoredFrame(Path file, int frame, Orientation orientation) {}

    /** Pairs each view with the {@code neighbours} that are most like it in place and direction. */
    EpipolarErrors measure(List<View> views, int neighbours) {
        Set<List<View>> pairs = new LinkedHashSet<>();
        for (View view : views) {
            nearest(view, views, View::pose).stream()
                    .limit(neighbours)
                    .forEach(other -> pairs.add(
                            views.indexOf(view) < views.indexOf(other) ? List.of(view, other) : List.of(other, view)));
        }
        List<List<View>> listed = List.copyOf(pairs);
        List<Optional<EpipolarErrors.PairError>> errors =
                new ArrayList<>(Collections.nCopies(listed.size(), Optional.empty()));
        try (Workers workers = new Workers(Math.max(1, Math.min(threads, views.size())))) {
            workers.forEach(views.size(), (i, worker) -> features(views.get(i)));
            workers.forEach(
                    listed.size(),
                    (i, worker) -> errors.set(
                            i, measure(listed.get(i).get(0), listed.get(i).get(1))));
        }
        return new EpipolarErrors(errors.stream().flatMap(Optional::stream).toList());
    }

    /** Up to {@code count} cameras: the first suspect, or else the middle camera, and the cameras nearest to it. */
    static List<CalibratedCamera> sample(List<CalibratedCamera> cameras, List<String> suspects, int count) {
        if (cameras.size() <= count) {
            return cameras;
        }
        CalibratedCamera first = cameras.stream()
                .filter(camera -> suspects.contains(camera.name()))
                .findFirst()
                .orElse(cameras.get(cameras.size() / 2));
        return Stream.concat(
                        Stream.of(first),
                        nearest(first, cameras, camera -> camera.pose().get()).stream())
                .limit(count)
                .toList();
    }

    /** Every item but {@code one}, ordered by how like {@code one} it is in position and direction. */
    private static <T> List<T> nearest(T one, List<T> all, Function<T, Pose> poseOf) {
        int index = all.indexOf(one);
        return NearestCameras.around(all.stream().map(poseOf).toList(), index)
                .to(index)
                .mapToObj(all::get)
                .toList();
    }

    private Optional<EpipolarErrors.PairError> measure(View a, View b) {
        List<Match> found = matches.computeIfAbsent(List.of(a.stored(), b.stored()), unmatched -> match(a, b));
        if (found.size() < MIN_MATCHES) {
            return Optional.empty();
        }
        Camera first = a.shrunk();
        Camera second = b.shrunk();
        Vec3 baseline = b.pose().centre().minus(a.pose().centre()).unit();
        double radians = found.stream()
                .mapToDouble(match -> error(a.ray(match.first(), first), b.ray(match.second(), second), baseline))
                .sorted()
                .toArray()[found.size() / 2];
        double pixels = radians * (a.geometry.shown().fy() + b.geometry.shown().fy()) / 2;
        return Optional.of(new EpipolarErrors.PairError(
                new Agreement.CameraPair(a.camera.name(), b.camera.name(), found.size(), pixels),
                radians * (first.fy() + second.fy()) / 2));
    }

    /** The angle in radians by which two rays must turn to meet in front of both cameras, to first order. */
    static double error(Vec3 a, Vec3 b, Vec3 baseline) {
        Vec3 normalA = baseline.cross(a);
        Vec3 normalB = baseline.cross(b);
        Vec3 across = a.cross(b);
        // Rays that meet behind a camera come nearest to meeting in front when they are parallel.
        boolean inFront = normalA.dot(across) > 0 && normalB.dot(across) > 0;
        double error = inFront
                ? Math.abs(normalA.dot(b)) / Math.hypot(normalA.length(), normalB.length())
                : a.minus(b).length() / Math.sqrt(2);
        return Double.isNaN(error) ? 1 : error;
    }

    private List<Match> match(View a, View b) {
        Optional<Features> first = features(a);
        Optional<Features> second = features(b);
        if (first.isEmpty() || second.isEmpty()) {
            return List.of();
        }
        // A match at the same pixel in both pictures is a logo or a time code, so it is dropped.
        List<Match> moved = Matches.between(List.of(first.get(), second.get()), 0, 1).list().stream()
                .filter(match -> Math.hypot(
                                match.first().x() - match.second().x(),
                                match.first().y() - match.second().y())
                        > INLIER_PIXELS)
                .toList();
        return moved.size() < MIN_MATCHES
                ? List.of()
                : new Matches(0, 1, moved).verified(INLIER_PIXELS).list();
    }

    private Optional<Features> features(View view) {
        Optional<Features> found = features.getOrDefault(view.stored(), Optional.empty());
        if (!features.containsKey(view.stored())) {
            found = detect(view);
            features.put(view.stored(), found);
        }
        return found;
    }

    private static Optional<Features> detect(View view) {
        try (Capture.Frames frames = view.footage().open(view.frame, Vec3.ZERO, 1)) {
            Camera size = view.shrunk();
            Picture picture = Heap.reading(
                    view.footage().path(),
                    () -> Resampler.resize(
                            view.geometry.orientation().apply(frames.next()), size.width(), size.height()));
            return Optional.of(Features.detect(picture, MAX_FEATURES));
        } catch (InputException refusedWhenItIsUsed) {
            return Optional.empty();
        }
    }
}

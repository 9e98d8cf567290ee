package trigs.features;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import trigs.features.Match.Keypoint;
import trigs.features.Track.Observation;
import trigs.math.Mat3;
import trigs.math.Median;
import trigs.math.Vec3;
import trigs.math.Workers;

/**
 * Measures still tracks again in the pictures. A blob's centre shifts with the viewpoint, by a third of a pixel or so.
 * Here the surface around each point is taken as flat, and one camera's view of it is aligned with those of other
 * cameras that should see it. Tracks become several times as exact, and longer, and wrong tracks drop out.
 */
public final class TrackAlignment {
    private static final int HALF = 7;
    private static final double MIN_CORRELATION = 0.85;

    /** The cosine of the most oblique view of a surface that is used. */
    private static final double MIN_FACING = 0.2;

    /** The error in pixels that remains without any image noise, since no surface is quite flat. */
    private static final double NOISE_FLOOR = 0.03;

    /** A track is sought in at most so many cameras, and ends at so many views. More cost time and add little. */
    private static final int MAX_TRIED = 32;

    private static final int MAX_VIEWS = 16;

    /** Where a camera should see a patch. */
    private record View(int camera, Mat3 warp) {}

    private final List<GreyImage> images;
    private final List<LensCamera> cameras;
    private final List<Integer> searched;
    private final double pixels;

    private TrackAlignment(List<Features> features, Bundle bundle, double pixels) {
        images = features.stream().map(each -> each.background().blurred(0.6)).toList();
        cameras = bundle.cameras();
        searched = bundle.tracks().stream()
                .flatMap(track -> track.observations().stream())
                .map(Observation::camera)
                .distinct()
                .sorted()
                .toList();
        this.pixels = pixels;
    }

    /**
     * The bundle's still tracks, measured again. Cameras that see no track are passed over.
     *
     * @param pixels how far a point may be found from its projection in the bundle; at most about 3
     */
    public static List<Track> aligned(List<Features> features, Bundle bundle, double pixels, Workers workers) {
        TrackAlignment alignment = new TrackAlignment(features, bundle, pixels);
        List<Track> still = bundle.tracks().stream().filter(Track::isStill).toList();
        List<Optional<Track>> results = new ArrayList<>(Collections.nCopies(still.size(), Optional.empty()));
        workers.forEach(still.size(), (index, worker) -> results.set(index, alignment.align(still.get(index), index)));
        return withTypicalNoiseOne(
                withoutRepeats(results.stream().flatMap(Optional::stream).toList()));
    }

    private Optional<Track> align(Track track, int seed) {
        Vec3 point = track.position();
        Vec3 meanView = track.observations().stream()
                .map(seen -> towards(seen.camera(), point))
                .reduce(Vec3.ZERO, Vec3::plus);
        Observation reference = Collections.max(
                track.observations(),
                Comparator.comparingDouble(seen -> towards(seen.camera(), point).dot(meanView)));
        Keypoint key = reference.keypoint();
        double radius = HALF * Math.max(1, Math.min(2, key.size() / 2));
        GreyImage image = images.get(reference.camera());
        if (!image.contains(key.x() - 0.5, key.y() - 0.5, radius)) {
            return Optional.empty();
        }
        Surface surface = new Surface(reference, radius, point);
        Vec3 normal = surface.normal(track);
        Patch patch = new Patch(image, Patch.square(key.x() - 0.5, key.y() - 0.5, radius), HALF);
        List<View> views = new ArrayList<>();
        for (int camera : searched) {
            if (camera != reference.camera()) {
                surface.warp(camera, normal)
                        .map(warp -> new View(camera, warp))
                        .filter(this::isUsable)
                        .ifPresent(views::add);
            }
        }
        // A random choice gives each camera its share of the tracks, and ties far cameras together as well as near.
        Collections.shuffle(views, new Random(seed));
        List<Observation> found = new ArrayList<>();
        for (int i = 0; i < Math.min(views.size(), MAX_TRIED) && found.size() + 1 < MAX_VIEWS; i++) {
            find(patch, views.get(i), key.size()).ifPresent(found::add);
        }
        found.sort(Comparator.comparingInt(Observation::camera));
        double least = found.stream().mapToDouble(Observation::noise).min().orElse(1);
        found.add(0, new Observation(reference.camera(), key, least));
        return Triangulation.fit(found, cameras, pixels);
    }

    /** Whether the patch lies within the camera's picture, at a size that can be compared. */
    private boolean isUsable(View view) {
        Patch.Fit expected = new Patch.Fit(view.warp, 0);
        double radius = radius(view.warp);
        return radius >= HALF / 2.5
                && radius <= HALF * 4
                && images.get(view.camera).contains(expected.x(), expected.y(), radius);
    }

    private Optional<Observation> find(Patch patch, View view, double size) {
        Patch.Fit expected = new Patch.Fit(view.warp, 0);
        double radius = radius(view.warp);
        Patch.Fit fit = patch.align(images.get(view.camera), view.warp, 0.01);
        double noise = Math.hypot(NOISE_FLOOR, patch.deviation(fit) * radius);
        return fit.correlation() > MIN_CORRELATION
                        && Math.hypot(fit.x() - expected.x(), fit.y() - expected.y()) < pixels
                        && Math.abs(radius(fit.warp()) / radius - 1) < 0.25
                ? Optional.of(new Observation(
                        view.camera, new Keypoint(fit.x() + 0.5, fit.y() + 0.5, Keypoint.STILL, size), noise))
                : Optional.empty();
    }

    /** Half the side of a square with the warped patch's area, in pixels. */
    private static double radius(Mat3 warp) {
        double z = warp.get(2, 2);
        return Math.sqrt(Math.abs(warp.determinant() / (z * z * z)));
    }

    private Vec3 towards(int camera, Vec3 point) {
        return cameras.get(camera).pose().centre().minus(point).unit();
    }

    /** The piece of surface that a square in the reference camera shows. */
    private final class Surface {
        private final Observation reference;
        private final double radius;
        private final Vec3 eye;
        private final Vec3 point;
        private final Vec3[] corners = new Vec3[4];

        Surface(Observation reference, double radius, Vec3 triangulated) {
            this.reference = reference;
            this.radius = radius;
            LensCamera camera = cameras.get(reference.camera());
            Keypoint key = reference.keypoint();
            eye = camera.pose().centre();
            point = eye.plus(camera.direction(key.x(), key.y())
                    .times(triangulated.minus(eye).length()));
            Arrays.setAll(
                    corners,
                    i -> camera.direction(
                            key.x() + (i % 2 == 0 ? -radius : radius), key.y() + (i < 2 ? -radius : radius)));
        }

        /** Where another camera sees the square, if it sees the surface from the front. */
        Optional<Mat3> warp(int camera, Vec3 normal) {
            LensCamera other = cameras.get(camera);
            // Far outside the picture a distortion polynomial folds back into it.
            Vec3 centre = other.project(point);
            if (towards(camera, point).dot(normal) < MIN_FACING
                    || !(other.direction(centre.x(), centre.y()).dot(towards(camera, point)) < -0.9999)) {
                return Optional.empty();
            }
            Vec3[] seen = new Vec3[4];
            for (int i = 0; i < 4; i++) {
                double depth = point.minus(eye).dot(normal) / corners[i].dot(normal);
                Vec3 pixel = other.project(eye.plus(corners[i].times(depth)));
                seen[i] = new Vec3(pixel.x() - 0.5, pixel.y() - 0.5, 1);
            }
            return Optional.of(Patch.through(seen[0], seen[1], seen[2], seen[3]));
        }

        /** The normal at which the track's views look most alike, by a pattern search from the head-on one. */
        Vec3 normal(Track track) {
            Keypoint key = reference.keypoint();
            Patch coarse =
                    new Patch(images.get(reference.camera()), Patch.square(key.x() - 0.5, key.y() - 0.5, radius), 4);
            List<Observation> others = track.observations().stream()
                    .filter(seen -> !seen.equals(reference))
                    .limit(3)
                    .toList();
            Vec3 headOn = eye.minus(point).unit();
            Vec3 across = corners[1].minus(corners[0]).unit();
            Vec3 down = corners[2].minus(corners[0]).unit();
            Vec3 best = headOn;
            double highest = likeness(coarse, others, best);
            for (double step : new double[] {0.8, 0.4, 0.2, 0.1}) {
                Vec3 from = best;
                for (int i = 0; i < 6; i++) {
                    Vec3 axis = across.times(StrictMath.cos(i * Math.PI / 3))
                            .plus(down.times(StrictMath.sin(i * Math.PI / 3)));
                    Vec3 normal = Mat3.ofRotationVector(axis.times(step)).times(from);
                    double likeness = normal.dot(headOn) > MIN_FACING ? likeness(coarse, others, normal) : -1;
                    if (likeness > highest) {
                        highest = likeness;
                        best = normal;
                    }
                }
            }
            return best;
        }

        private double likeness(Patch patch, List<Observation> others, Vec3 normal) {
            double sum = 0;
            for (Observation seen : others) {
                Vec3 expected = cameras.get(seen.camera()).project(point);
                double dx = seen.keypoint().x() - expected.x();
                double dy = seen.keypoint().y() - expected.y();
                sum += warp(seen.camera(), normal)
                        .map(warp -> patch.correlation(images.get(seen.camera()), Patch.shifted(warp, dx, dy)))
                        .orElse(0.0);
            }
            return sum;
        }
    }

    /** Two tracks may have grown to cover one point. Of such tracks, only the longest is kept. */
    private static List<Track> withoutRepeats(List<Track> tracks) {
        record Cell(int camera, int x, int y) {}
        Set<Cell> taken = new HashSet<>();
        List<Track> kept = new ArrayList<>();
        for (Track track : tracks.stream()
                .sorted(Comparator.comparingInt(track -> -track.observations().size()))
                .toList()) {
            List<Cell> cells = track.observations().stream()
                    .map(seen -> new Cell(seen.camera(), (int) (seen.keypoint().x() / 3), (int)
                            (seen.keypoint().y() / 3)))
                    .toList();
            if (4 * cells.stream().filter(taken::contains).count() <= cells.size()) {
                taken.addAll(cells);
                kept.add(track);
            }
        }
        return kept;
    }

    private static List<Track> withTypicalNoiseOne(List<Track> tracks) {
        double typical = Median.upper(
                tracks.stream().flatMap(track -> track.observations().stream()).mapToDouble(Observation::noise), 1);
        return tracks.stream()
                .map(track -> new Track(
                        track.position(),
                        track.observations().stream()
                                .map(seen -> new Observation(seen.camera(), seen.keypoint(), seen.noise() / typical))
                                .toList()))
                .toList();
    }
}

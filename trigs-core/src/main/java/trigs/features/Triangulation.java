package trigs.features;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import trigs.api.Internal;
import trigs.features.Match.Keypoint;
import trigs.features.Track.Observation;
import trigs.math.Mat3;
import trigs.math.Vec3;

/** Joins matches into tracks, and triangulates them. */
public final class Triangulation {
    /** Rays that meet at less than this angle, in radians, give no depth. */
    private static final double MIN_ANGLE = Math.toRadians(1);

    private Triangulation() {}

    /**
     * The tracks whose observations are all within {@code pixels} of their point under these cameras. Pairs with more
     * matches are joined first, and a match that would give a track two keypoints of one camera is left out.
     */
    public static List<Track> triangulate(List<Matches> pairs, List<LensCamera> cameras, double pixels) {
        return triangulate(pairs, cameras, pixels, cameras.size());
    }

    /** As {@link #triangulate(List, List, double)}, but leaves out a match that would make a track too long. */
    @Internal
    public static List<Track> triangulate(List<Matches> pairs, List<LensCamera> cameras, double pixels, int maxViews) {
        Map<Observation, List<Observation>> groups = new LinkedHashMap<>();
        for (Matches pair : pairs.stream()
                .sorted(Comparator.comparingInt(matches -> -matches.count()))
                .toList()) {
            for (Match match : pair.list()) {
                List<Observation> a = group(groups, pair.first(), match.first());
                List<Observation> b = group(groups, pair.second(), match.second());
                if (a != b && a.size() + b.size() <= maxViews && haveNoCameraInCommon(a, b)) {
                    a.addAll(b);
                    b.forEach(observation -> groups.put(observation, a));
                }
            }
        }
        List<Track> tracks = new ArrayList<>();
        groups.forEach((observation, group) -> {
            if (group.get(0).equals(observation)) {
                fit(group, cameras, pixels).ifPresent(tracks::add);
            }
        });
        return tracks;
    }

    /** The same tracks triangulated again, without the observations that are more than {@code pixels} off. */
    public static List<Track> filtered(List<Track> tracks, List<LensCamera> cameras, double pixels) {
        return tracks.stream()
                .flatMap(track -> fit(track.observations(), cameras, pixels).stream())
                .toList();
    }

    /** Drops the worst observation until the rest agree. */
    static Optional<Track> fit(List<Observation> observations, List<LensCamera> cameras, double pixels) {
        List<Observation> kept = new ArrayList<>(observations);
        List<Vec3> directions = new ArrayList<>();
        for (Observation seen : kept) {
            directions.add(cameras.get(seen.camera())
                    .direction(seen.keypoint().x(), seen.keypoint().y()));
        }
        while (kept.size() >= 2 && diverge(directions)) {
            Vec3 position = intersection(kept, directions, cameras, intersection(kept, directions, cameras));
            int worst = -1;
            double largest = pixels;
            for (int i = 0; i < kept.size(); i++) {
                double error = kept.get(i).error(cameras, position);
                if (!(error <= largest)) {
                    worst = i;
                    largest = error;
                }
            }
            if (worst < 0) {
                return Optional.of(new Track(position, List.copyOf(kept)));
            }
            kept.remove(worst);
            directions.remove(worst);
        }
        return Optional.empty();
    }

    private static boolean diverge(List<Vec3> directions) {
        return directions.stream()
                .anyMatch(direction -> direction.cross(directions.get(0)).length() > MIN_ANGLE);
    }

    /** The point nearest to all rays. Given an estimate, each ray is weighted so that its miss counts in pixels. */
    private static Vec3 intersection(
            List<Observation> observations, List<Vec3> directions, List<LensCamera> cameras, Vec3... estimate) {
        Vec3[] rows = {Vec3.ZERO, Vec3.ZERO, Vec3.ZERO};
        Vec3 target = Vec3.ZERO;
        for (int i = 0; i < observations.size(); i++) {
            LensCamera camera = cameras.get(observations.get(i).camera());
            Vec3 centre = camera.pose().centre();
            Vec3 d = directions.get(i);
            double scale = estimate.length == 0
                    ? 1
                    : camera.pinhole().fx() / estimate[0].minus(centre).length();
            for (int row = 0; row < 3; row++) {
                rows[row] = rows[row].plus(
                        Mat3.IDENTITY.row(row).minus(d.times(d.get(row))).times(scale * scale));
            }
            target = target.plus(centre.minus(d.times(d.dot(centre))).times(scale * scale));
        }
        return new Mat3(rows[0], rows[1], rows[2]).solve(target);
    }

    private static List<Observation> group(Map<Observation, List<Observation>> groups, int camera, Keypoint keypoint) {
        // A larger blob is located less exactly.
        Observation observation = new Observation(camera, keypoint, Math.sqrt(Math.max(1, keypoint.size() / 1.5)));
        return groups.computeIfAbsent(observation, alone -> new ArrayList<>(List.of(alone)));
    }

    private static boolean haveNoCameraInCommon(List<Observation> a, List<Observation> b) {
        for (Observation one : a) {
            for (Observation other : b) {
                if (one.camera() == other.camera()) {
                    return false;
                }
            }
        }
        return true;
    }
}

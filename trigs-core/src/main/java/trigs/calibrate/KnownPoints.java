package trigs.calibrate;

import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import trigs.features.Match;
import trigs.features.Match.Keypoint;
import trigs.features.Resection.Correspondence;
import trigs.features.Track;
import trigs.math.Vec3;

/** The scene point behind each keypoint of the placed cameras, from which further cameras are placed. */
final class KnownPoints {
    private final Map<Integer, Map<Keypoint, Vec3>> byCamera = new HashMap<>();

    KnownPoints(List<Track> tracks) {
        add(tracks);
    }

    /** A keypoint that had a point already takes the new one. */
    void add(List<Track> tracks) {
        for (Track track : tracks) {
            for (Track.Observation seen : track.observations()) {
                byCamera.computeIfAbsent(seen.camera(), camera -> new HashMap<>())
                        .put(seen.keypoint(), track.position());
            }
        }
    }

    /** The points that a camera's matches lead to. */
    List<Correspondence> seenBy(int camera, MatchGraph graph) {
        Set<Correspondence> found = new LinkedHashSet<>();
        for (MatchGraph.Edge edge : graph.of(camera)) {
            Map<Keypoint, Vec3> points = byCamera.get(edge.other(camera));
            if (points == null) {
                continue;
            }
            boolean first = edge.matches().first() == camera;
            for (Match match : edge.matches().list()) {
                Vec3 point = points.get(first ? match.second() : match.first());
                if (point != null) {
                    found.add(new Correspondence(point, first ? match.first() : match.second()));
                }
            }
        }
        return List.copyOf(found);
    }
}

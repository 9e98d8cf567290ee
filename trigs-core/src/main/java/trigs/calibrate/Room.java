package trigs.calibrate;

import java.util.List;
import trigs.camera.Pose;
import trigs.features.BoardScene.Mark;
import trigs.features.BoardScene.Sight;
import trigs.features.BoardScene.Stance;
import trigs.features.Bundle;
import trigs.features.Features;
import trigs.features.Track;
import trigs.features.TrackAlignment;
import trigs.io.Reporter;
import trigs.math.Mat3;
import trigs.math.Vec3;
import trigs.math.Workers;

/**
 * What stands still, for a rig that a board has placed. A board seldom reaches the edges of the pictures, and these
 * points shape the lenses there. They are also the cloud that training starts from.
 */
record Room(List<Features> features, MatchGraph graph, Workers workers) {
    /** The standard deviation of a typical still point's position, in pixels. */
    private static final double NOISE = 0.3;

    /** How far off a point may be, in pixels, for its surface to be aligned. */
    private static final double MAX_ALIGNED = 3;

    static Room of(List<RigCamera> cameras, Workers workers, Reporter reporter) {
        List<Features> features =
                cameras.stream().map(camera -> camera.view().features()).toList();
        return new Room(features, MatchGraph.of(features, "Matching what stands still", workers, reporter), workers);
    }

    /** The points that agree with a rig to within some pixels. */
    List<Track> tracks(Reconstruction rig, double pixels) {
        return TrackAlignment.aligned(
                features,
                new Bundle(rig.cameras(), rig.triangulate(graph, pixels)),
                Math.min(pixels, MAX_ALIGNED),
                workers);
    }

    /**
     * Those points, each as a board of one mark.
     *
     * @param cornerNoise the standard deviation of a board's corner, in pixels
     */
    List<Stance> stances(Reconstruction rig, double pixels, double cornerNoise) {
        return tracks(rig, pixels).stream()
                .map(track -> new Stance(
                        new Pose(Mat3.IDENTITY, track.position()),
                        track.observations().stream()
                                .map(seen -> new Sight(
                                        seen.camera(),
                                        List.of(new Mark(
                                                Vec3.ZERO,
                                                seen.keypoint().x(),
                                                seen.keypoint().y(),
                                                0,
                                                0)),
                                        0,
                                        Math.max(1, seen.noise() * NOISE / cornerNoise)))
                                .toList()))
                .toList();
    }
}

package trigs.calibrate;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.DoubleStream;
import trigs.features.Bundle;
import trigs.features.Features;
import trigs.features.Track;
import trigs.features.Track.Observation;
import trigs.features.TrackAlignment;
import trigs.features.Triangulation;
import trigs.math.Median;
import trigs.math.Workers;

/** Refines a rig that is right to about a degree, until it is as exact as its pictures allow. */
final class Refinement {
    /** The errors of one moving point at successive instants are correlated, so its noise is taken this much larger. */
    private static final double MOVING_NOISE_FACTOR = 1.5;

    private static final long MOVING_TRACKS_PER_CAMERA = 150;
    private static final double MIN_NOISE = 0.02;

    private Refinement() {}

    /**
     * Aligns the still tracks in the pictures, adds the moving tracks, and adjusts the rig with the unknown lenses free.
     *
     * @param pixels the reprojection error that a moving point may have in the given rig
     */
    static Reconstruction aligned(
            Reconstruction rig,
            LensModel lenses,
            List<Features> features,
            MatchGraph still,
            MatchGraph moving,
            double pixels,
            Workers workers) {
        List<Track> tracks = new ArrayList<>(TrackAlignment.aligned(
                features, new Bundle(rig.cameras(), rig.triangulate(still, Mapper.PIXELS)), Mapper.PIXELS, workers));
        rig.triangulate(moving, pixels).stream()
                .sorted(Comparator.comparingInt(track -> -track.observations().size()))
                .limit(MOVING_TRACKS_PER_CAMERA * rig.placed().size())
                .forEach(tracks::add);
        Reconstruction result = rig.with(
                new Bundle(rig.cameras().stream().map(Lenses::inBetterModel).toList(), tracks));
        for (int pass = 0; pass < 2; pass++) {
            result = balanced(result);
            result = lenses.fit(result, noise(result)).rig();
            result = result.withTracks(Triangulation.filtered(result.tracks(), result.cameras(), pixels * 0.75));
        }
        return result;
    }

    /** The standard deviation of a typical observation in pixels, from the median error. */
    static double noise(Reconstruction rig) {
        return noise(rig, rig.tracks());
    }

    /** Scales the noise of moving observations by the ratio of their errors to those of still observations. */
    private static Reconstruction balanced(Reconstruction rig) {
        List<Track> still = rig.tracks().stream().filter(Track::isStill).toList();
        List<Track> moving =
                rig.tracks().stream().filter(track -> !track.isStill()).toList();
        if (still.isEmpty() || moving.isEmpty()) {
            return rig;
        }
        double factor = MOVING_NOISE_FACTOR * noise(rig, moving) / noise(rig, still);
        List<Track> tracks = new ArrayList<>(still);
        for (Track track : moving) {
            tracks.add(new Track(
                    track.position(),
                    track.observations().stream()
                            .map(seen -> new Observation(seen.camera(), seen.keypoint(), seen.noise() * factor))
                            .toList()));
        }
        return rig.withTracks(tracks);
    }

    private static double noise(Reconstruction rig, List<Track> tracks) {
        // A point takes up three of its track's 2 n residuals, and a Gaussian's median radius is 1.18 deviations.
        DoubleStream errors = tracks.stream()
                .flatMapToDouble(track -> track.observations().stream()
                        .mapToDouble(seen -> seen.error(rig.cameras(), track.position())
                                / seen.noise()
                                / Math.sqrt(1 - 1.5 / track.observations().size())));
        return Math.max(MIN_NOISE, Median.upper(errors.map(error -> error / 1.18), 1));
    }
}

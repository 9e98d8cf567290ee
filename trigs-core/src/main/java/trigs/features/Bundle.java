package trigs.features;

import java.util.List;
import trigs.math.Median;

/** Cameras, and the tracks that they see. */
public record Bundle(List<LensCamera> cameras, List<Track> tracks) {
    /** The reprojection errors of one camera's observations in pixels, ascending. */
    public double[] errors(int camera) {
        return tracks.stream()
                .flatMapToDouble(track -> track.observations().stream()
                        .filter(observation -> observation.camera() == camera)
                        .mapToDouble(observation -> observation.error(cameras, track.position())))
                .sorted()
                .toArray();
    }

    /** The median reprojection error of all observations in pixels; NaN if there are none. */
    public double medianError() {
        return Median.upper(
                tracks.stream()
                        .flatMapToDouble(track -> track.observations().stream()
                                .mapToDouble(seen -> seen.error(cameras, track.position()))),
                Double.NaN);
    }
}

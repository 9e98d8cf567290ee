package trigs.features;

import java.util.List;
import trigs.features.Match.Keypoint;
import trigs.math.Vec3;

/** A scene point, and where two or more cameras see it. */
public record Track(Vec3 position, List<Observation> observations) {
    /**
     * @param camera its number in the rig
     * @param noise the position's standard deviation, as a multiple of that of a typical observation
     */
    public record Observation(int camera, Keypoint keypoint, double noise) {
        /** The reprojection error in pixels. */
        public double error(List<LensCamera> cameras, Vec3 position) {
            return cameras.get(camera).error(position, keypoint.x(), keypoint.y());
        }
    }

    public boolean isStill() {
        return observations.get(0).keypoint().instant() == Keypoint.STILL;
    }
}

package trigs.render;

import java.util.List;
import trigs.math.Vec3;

/**
 * The region from which a rig saw its scene, about its pivot. Angles are in radians.
 *
 * @param left the azimuth of one end of the rig's arc, counted from the home camera
 * @param right that of the other end: 2 pi more if the rig surrounds the scene
 * @param low the lowest elevation to visit
 * @param high the highest
 */
record ViewingBounds(double left, double right, double low, double high, double distance) {
    /** A ring with a wider gap than this is an arc: a camera in the gap would see what none did. */
    private static final double WIDEST_GAP = Math.toRadians(100);
    /** The outermost views of an arc are the worst, so paths turn back before them. */
    private static final double ARC_SHARE = 0.8;

    /** The guess for an object whose cameras are unknown: a full circle. */
    static ViewingBounds around(double distance) {
        return new ViewingBounds(0, 2 * Math.PI, Math.toRadians(5), Math.toRadians(25), distance);
    }

    /** The guess for a scene that was filmed from the front: a small range around the home camera. */
    static ViewingBounds near(double elevation, double distance) {
        double halfAngle = Math.toRadians(8);
        return new ViewingBounds(-halfAngle, halfAngle, elevation - halfAngle / 2, elevation + halfAngle / 2, distance);
    }

    /** Each offset leads from the pivot to a camera, in a frame whose x points at the home camera and z is up. */
    static ViewingBounds of(List<Vec3> offsets) {
        double[] azimuths = offsets.stream()
                .mapToDouble(offset -> Math.atan2(offset.y(), offset.x()))
                .sorted()
                .toArray();
        // The arc is the circle without its widest gap between two cameras.
        double left = azimuths[0];
        double right = azimuths[azimuths.length - 1];
        for (int i = 1; i < azimuths.length; i++) {
            double span = 2 * Math.PI - (azimuths[i] - azimuths[i - 1]);
            if (span < right - left) {
                left = azimuths[i];
                right = left + span;
            }
        }
        boolean ring = 2 * Math.PI - (right - left) <= WIDEST_GAP;
        double margin = (right - left) * (1 - ARC_SHARE) / 2;
        Quantiles elevations = Quantiles.of(
                offsets.stream().mapToDouble(offset -> Math.asin(offset.unit().z())));
        // Paths stay nearer than most cameras, since whatever stands beside a camera is seen by few others.
        double distance =
                0.95 * Quantiles.of(offsets.stream().mapToDouble(Vec3::length)).at(0.25, 1);
        return new ViewingBounds(
                ring ? 0 : left + margin,
                ring ? 2 * Math.PI : right - margin,
                elevations.at(0.2, 0),
                elevations.at(0.8, 0),
                distance);
    }

    boolean isRing() {
        return right - left > 2 * Math.PI - 1e-3;
    }

    /** The azimuth at a share of a closed path: once round a ring, or to and fro along an arc. */
    double azimuth(double phase) {
        return isRing() ? 2 * Math.PI * phase : (left + right) / 2 + (right - left) / 2 * Math.sin(2 * Math.PI * phase);
    }

    /** From the lowest elevation at -1 to the highest at 1. */
    double elevation(double height) {
        return (low + high) / 2 + (high - low) / 2 * height;
    }
}

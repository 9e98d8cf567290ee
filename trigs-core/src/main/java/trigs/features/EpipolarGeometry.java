package trigs.features;

import trigs.math.Mat3;
import trigs.math.Vec3;

/** The constraint that two known cameras put on a match: both rays lie in one plane with the baseline. */
final class EpipolarGeometry {
    private final LensCamera first;
    private final LensCamera second;
    private final Mat3 essential;

    EpipolarGeometry(LensCamera first, LensCamera second) {
        this.first = first;
        this.second = second;
        Vec3 t = second.pose().toCamera(first.pose().centre()).unit();
        Mat3 cross = new Mat3(new Vec3(0, -t.z(), t.y()), new Vec3(t.z(), 0, -t.x()), new Vec3(-t.y(), t.x(), 0));
        essential = cross.times(
                second.pose().rotation().times(first.pose().rotation().transposed()));
    }

    double distance(Match match) {
        return Math.abs(error(
                first.ray(match.first().x(), match.first().y()),
                second.ray(match.second().x(), match.second().y())));
    }

    /** The signed Sampson distance in pixels of a {@link LensCamera#ray} of each camera. */
    double error(Vec3 a, Vec3 b) {
        return sampson(essential, a, b, first.pinhole().fx(), second.pinhole().fx());
    }

    /** The distance, to first order, by which a and b must move for b' M a = 0, in units of 1 / focal length. */
    static double sampson(Mat3 m, Vec3 a, Vec3 b, double focalA, double focalB) {
        double bx = m.row0().dot(a);
        double by = m.row1().dot(a);
        double ax = m.row0().x() * b.x() + m.row1().x() * b.y() + m.row2().x() * b.z();
        double ay = m.row0().y() * b.x() + m.row1().y() * b.y() + m.row2().y() * b.z();
        return (bx * b.x() + by * b.y() + m.row2().dot(a) * b.z())
                / Math.sqrt((ax * ax + ay * ay) / (focalA * focalA) + (bx * bx + by * by) / (focalB * focalB));
    }
}

package trigs.calibrate.outline;

import static trigs.calibrate.outline.Region.CORNERS;

import java.util.IdentityHashMap;
import java.util.Map;
import java.util.function.IntUnaryOperator;
import trigs.math.Mat3;
import trigs.math.Vec3;

/**
 * The planes through two cameras' centres. The two that graze a body touch it at points which both cameras see on its
 * outline, whatever the angle between them (Sinha and Pollefeys).
 */
final class Pencil {
    /** Each turns a point of a camera's plane into a direction: two components across the baseline, and one along it. */
    private final Mat3 first;

    private final Mat3 second;
    private final double firstPixel;
    private final double secondPixel;
    private final double zoomRatio;

    /** For each trail, [frame][side]: its tangent corner plus two, or zero until that is found. */
    private final Map<Trail, byte[]> found = new IdentityHashMap<>(0);

    /** A camera's focal length is that of its first guess, in pixels. */
    Pencil(Eye a, double focalA, Eye b, double focalB) {
        Vec3 along = b.pose().centre().minus(a.pose().centre()).unit();
        Vec3 across = along.cross(Math.abs(along.x()) < 0.7 ? new Vec3(1, 0, 0) : new Vec3(0, 1, 0))
                .unit();
        Mat3 axes = new Mat3(across, along.cross(across), along);
        first = axes.times(a.toWorld());
        second = axes.times(b.toWorld());
        firstPixel = 1 / (focalA * focalA);
        secondPixel = 1 / (focalB * focalB);
        zoomRatio = b.zoom() / a.zoom();
    }

    /** The signed Sampson distance in pixels. It is infinite for rays on opposite sides of the baseline. */
    double error(Vec3 a, Vec3 b) {
        double pa = first.row0().dot(a);
        double qa = first.row1().dot(a);
        double pb = second.row0().dot(b);
        double qb = second.row1().dot(b);
        if (pa * pb + qa * qb <= 0) {
            return Double.POSITIVE_INFINITY;
        }
        double ax = qb * first.row0().x() - pb * first.row1().x();
        double ay = qb * first.row0().y() - pb * first.row1().y();
        double bx = pa * second.row1().x() - qa * second.row0().x();
        double by = pa * second.row1().y() - qa * second.row0().y();
        return (pa * qb - qa * pb) / Math.sqrt((ax * ax + ay * ay) * firstPixel + (bx * bx + by * by) * secondPixel);
    }

    /** How many times larger a body looks in the second camera; 0 if the rays meet behind the cameras. */
    double growth(Vec3 a, Vec3 b) {
        Vec3 u = first.times(a);
        Vec3 v = second.times(b);
        double outA = Math.sqrt(u.x() * u.x() + u.y() * u.y());
        double outB = Math.sqrt(v.x() * v.x() + v.y() * v.y());
        // A point is equally far from the baseline in both views, so its depth goes with 1 / out.
        return u.z() * outB > v.z() * outA ? zoomRatio * outB / outA : 0;
    }

    /** The {@link #tangent} corners of a trail on one side, by frame. Each is found when first asked for. */
    IntUnaryOperator tangents(Trail trail, boolean inSecond, int side) {
        byte[] known = found.computeIfAbsent(
                trail, unused -> new byte[2 * trail.regions().size()]);
        return frame -> {
            int at = 2 * (frame - trail.first()) + (side > 0 ? 1 : 0);
            if (known[at] == 0) {
                known[at] = (byte) (2 + tangent(trail.at(frame), inSecond, side));
            }
            return known[at] - 2;
        };
    }

    /** The corner at which a plane grazes a region on one side, +1 or -1; -1 if there is no firm one. */
    int tangent(Region region, boolean inSecond, int side) {
        Mat3 view = inSecond ? second : first;
        double p = view.row0().dot(region.centre());
        double q = view.row1().dot(region.centre());
        Vec3 outwards = view.row0().times(p).plus(view.row1().times(q));
        Vec3 sideways = view.row1().times(side * p).minus(view.row0().times(side * q));
        float[] hull = region.hull();
        int best = -1;
        double bestAside = -1;
        double bestOut = 0;
        for (int i = 0; i < CORNERS; i++) {
            double out = outwards.x() * hull[2 * i] + outwards.y() * hull[2 * i + 1] + outwards.z();
            double aside = sideways.x() * hull[2 * i] + sideways.y() * hull[2 * i + 1] + sideways.z();
            if (out <= 0) {
                return -1;
            }
            if (aside * bestOut > bestAside * out) {
                best = i;
                bestAside = aside;
                bestOut = out;
            }
        }
        return best >= 0 && region.isFirm(best) ? best : -1;
    }
}

package trigs.capture;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import trigs.capture.calibration.CalibratedCamera;
import trigs.io.Reporter;
import trigs.math.Vec3;

/** Chooses the point that training counts positions from. Floats are 0.25 m apart at a northing of 4,000 km. */
final class WorldOrigin {
    /** Beyond this many radii of the rig from zero, floats are too coarse for the last steps of training. */
    private static final double FAR = 50;

    private WorldOrigin() {}

    /** Zero, or a round point near the cameras where they lie far from zero. */
    static Vec3 of(List<CalibratedCamera> cameras, ReaderOptions options, Reporter reporter) {
        return options.get(ReaderOptions.Key.ORIGIN).map(WorldOrigin::parse).orElseGet(() -> near(cameras, reporter));
    }

    private static Vec3 parse(String text) {
        double[] xyz =
                Arrays.stream(text.split(",")).mapToDouble(Double::parseDouble).toArray();
        return new Vec3(xyz[0] + 0.0, xyz[1] + 0.0, xyz[2] + 0.0);
    }

    private static Vec3 near(List<CalibratedCamera> cameras, Reporter reporter) {
        List<Vec3> centres =
                cameras.stream().map(camera -> camera.pose().get().centre()).toList();
        Vec3 middle = centres.stream().reduce(Vec3.ZERO, Vec3::plus).times(1.0 / centres.size());
        double radius = centres.stream()
                .mapToDouble(centre -> centre.minus(middle).length())
                .max()
                .orElse(0);
        if (middle.length() <= FAR * (radius > 1e-12 * middle.length() ? radius : 1)) {
            return Vec3.ZERO;
        }
        double unit = Math.pow(10, Math.floor(Math.log10(radius > 0 ? radius : 1)));
        Vec3 origin = new Vec3(
                        Math.round(middle.x() / unit), Math.round(middle.y() / unit), Math.round(middle.z() / unit))
                .times(unit);
        reporter.note(String.format(
                Locale.ROOT,
                "The rig lies far from zero, so training counts positions from (%.3f, %.3f, %.3f). 'origin:' in a scene file chooses.",
                origin.x(),
                origin.y(),
                origin.z()));
        return origin;
    }
}

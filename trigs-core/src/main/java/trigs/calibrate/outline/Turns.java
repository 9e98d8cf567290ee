package trigs.calibrate.outline;

import java.util.Collection;
import java.util.function.IntFunction;
import trigs.api.Internal;
import trigs.camera.Pose;
import trigs.math.Mat3;
import trigs.math.Median;

/** Compares cameras' orientations, in radians, whatever the world's frame. */
@Internal
public final class Turns {
    private Turns() {}

    /** The median angle by which two rigs of the same cameras differ on one's turn against each of the others. */
    public static double difference(
            Collection<Integer> cameras, IntFunction<Pose> one, IntFunction<Pose> other, int camera) {
        return Median.upper(
                cameras.stream()
                        .filter(rest -> rest != camera)
                        .mapToDouble(rest -> angle(
                                turn(one.apply(camera), one.apply(rest)),
                                turn(other.apply(camera), other.apply(rest)))),
                0);
    }

    static double angle(Mat3 a, Mat3 b) {
        return 2 * StrictMath.acos(Math.min(1, Math.abs(a.times(b.transposed()).quaternion()[0])));
    }

    private static Mat3 turn(Pose to, Pose from) {
        return to.rotation().times(from.rotation().transposed());
    }
}

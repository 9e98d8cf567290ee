package trigs.calibrate;

import java.util.List;
import java.util.stream.IntStream;
import trigs.camera.Pose;
import trigs.math.Mat3;

/** Compares a rig with the true one, whatever its world frame. */
final class RigAccuracy {
    private RigAccuracy() {}

    /** Each camera's rotation error in degrees, ascending, after the turn of the world that fits best. */
    static double[] rotationErrors(List<Pose> found, List<Pose> truth) {
        List<Mat3> turns = IntStream.range(0, found.size())
                .mapToObj(i ->
                        truth.get(i).rotation().transposed().times(found.get(i).rotation()))
                .toList();
        double[] sum = new double[4];
        for (Mat3 turn : turns) {
            double[] q = turn.times(turns.get(0).transposed()).quaternion();
            for (int i = 0; i < 4; i++) {
                sum[i] += Math.signum(q[0]) * q[i];
            }
        }
        Mat3 back = Mat3.ofQuaternion(sum[0], sum[1], sum[2], sum[3])
                .times(turns.get(0))
                .transposed();
        return turns.stream()
                .mapToDouble(turn -> Math.toDegrees(
                        2 * Math.acos(Math.min(1, Math.abs(turn.times(back).quaternion()[0])))))
                .sorted()
                .toArray();
    }
}

package trigs.camera;

import java.util.List;
import java.util.Optional;
import trigs.math.Mat3;
import trigs.math.Vec3;

/** Finds the point that a rig's cameras look at. */
public final class OpticalAxes {
    /** The determinant, about the squared angle in radians, below which axes count as parallel. */
    private static final double PARALLEL = 0.005;

    private OpticalAxes() {}

    /**
     * The least-squares meeting point of the optical axes, which may lie behind the cameras. Empty if the axes are
     * nearly parallel.
     */
    public static Optional<Vec3> crossing(List<Pose> poses) {
        Vec3[] rows = {Vec3.ZERO, Vec3.ZERO, Vec3.ZERO};
        Vec3 pull = Vec3.ZERO;
        for (Pose pose : poses) {
            for (int row = 0; row < 3; row++) {
                rows[row] = rows[row].plus(across(Mat3.IDENTITY.row(row), pose).times(1.0 / poses.size()));
            }
            pull = pull.plus(across(pose.centre(), pose).times(1.0 / poses.size()));
        }
        Mat3 normal = new Mat3(rows[0], rows[1], rows[2]);
        return normal.determinant() > PARALLEL ? Optional.of(normal.solve(pull)) : Optional.empty();
    }

    private static Vec3 across(Vec3 vector, Pose pose) {
        return vector.minus(pose.forward().times(vector.dot(pose.forward())));
    }
}

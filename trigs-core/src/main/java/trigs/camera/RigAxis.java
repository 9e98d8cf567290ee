package trigs.camera;

import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import trigs.api.Internal;
import trigs.math.Mat3;
import trigs.math.Median;
import trigs.math.Vec3;

/** Finds which way is up for a rig, in any world frame. There must be at least one pose. */
@Internal
public final class RigAxis {
    /** A ridge term. It keeps a solution at its first guess along directions that the cameras do not determine. */
    private static final double GUESS_WEIGHT = 0.003;
    /** The sine of the median roll up to which cameras count as level. */
    private static final double MAX_ROLL = 0.25;
    /** The share of the mean viewing direction that the plane's fit leaves in, so that a narrow arc's axis is not its heading. */
    private static final double HEADING_SHARE = 0.5;

    private RigAxis() {}

    /**
     * Cameras are tilted but seldom rolled, so up is the direction most nearly perpendicular to all their x axes. Where
     * most are rolled against that direction, their viewing directions decide.
     */
    public static Vec3 up(List<Pose> poses) {
        Vec3 guess = mean(poses, pose -> pose.rotation().row1().times(-1));
        Vec3 fit = solve(v -> mean(poses, pose -> along(v, pose.rotation().row0())), guess)
                .unit();
        double roll = Median.of(poses.stream()
                .mapToDouble(pose -> Math.abs(pose.rotation().row0().dot(fit))));
        return roll <= MAX_ROLL && guess.dot(fit) > 0.5 ? fit : normal(poses, guess);
    }

    /** The axis round which the cameras spread. It is up, unless they spread from foot to head, as a rolled arc seems to. */
    static Vec3 ofSpread(List<Pose> poses) {
        Vec3 up = up(poses);
        Vec3 normal = normal(poses, up);
        return tiltVariance(poses, up) > 4 * tiltVariance(poses, normal) + 0.02 ? normal : up;
    }

    /** The x for which symmetric(x) + GUESS_WEIGHT x = b. */
    public static Vec3 solve(UnaryOperator<Vec3> symmetric, Vec3 b) {
        Vec3[] rows = new Vec3[3];
        Arrays.setAll(
                rows,
                i -> symmetric
                        .apply(Mat3.IDENTITY.row(i))
                        .plus(Mat3.IDENTITY.row(i).times(GUESS_WEIGHT)));
        return new Mat3(rows[0], rows[1], rows[2]).solve(b);
    }

    /** The normal of the plane that fits the viewing directions, by inverse iteration. */
    private static Vec3 normal(List<Pose> poses, Vec3 guess) {
        Vec3 heading = mean(poses, Pose::forward);
        Vec3 middle = heading.times(1 - HEADING_SHARE);
        // A start with a part along each of a camera's axes is not perpendicular to the answer.
        Vec3 normal = guess.plus(poses.get(0).rotation().transposed().times(new Vec3(0.03, -0.02, 0.01)));
        for (int pass = 0; pass < 20; pass++) {
            normal = solve(v -> mean(poses, pose -> along(v, pose.forward().minus(middle))), normal)
                    .unit();
        }
        // The pictures' tops choose the sign. Where they cancel, cameras are taken to look down.
        return normal.dot(guess.minus(heading.times(0.25))) < 0 ? normal.times(-1) : normal;
    }

    private static double tiltVariance(List<Pose> poses, Vec3 axis) {
        Vec3 heading = mean(poses, Pose::forward);
        return mean(poses, pose -> along(axis, pose.forward().minus(heading))).dot(axis);
    }

    private static Vec3 mean(List<Pose> poses, Function<Pose, Vec3> value) {
        return poses.stream().map(value).reduce(Vec3.ZERO, Vec3::plus).times(1.0 / poses.size());
    }

    private static Vec3 along(Vec3 v, Vec3 axis) {
        return axis.times(v.dot(axis));
    }
}

package trigs.calibrate;

import java.util.List;
import trigs.camera.OpticalAxes;
import trigs.camera.Pose;
import trigs.features.Bundle;
import trigs.features.Track;
import trigs.math.Mat3;
import trigs.math.Median;
import trigs.math.Vec3;

/** Stands a rig upright, with -y up as in COLMAP and 3DGS, and with the origin where the cameras look. */
final class WorldFrame {
    /** In finding down, the weight of the cameras' tilt relative to that of their roll. */
    private static final double LEVEL_WEIGHT = 0.002;

    private WorldFrame() {}

    /** The distance between the two cameras that are farthest apart. */
    static double span(List<Pose> poses) {
        return poses.stream()
                .flatMapToDouble(a -> poses.stream()
                        .mapToDouble(b -> a.centre().minus(b.centre()).length()))
                .max()
                .orElseThrow();
    }

    /** The rig in the upright frame, with every length multiplied by {@code scale}. */
    static Reconstruction upright(Reconstruction rig, double scale) {
        List<Pose> poses = rig.placed().stream()
                .sorted()
                .map(camera -> rig.cameras().get(camera).pose())
                .toList();
        Vec3 down = down(poses);
        Vec3 ahead =
                poses.stream().map(Pose::forward).reduce(poses.get(0).forward().times(0.01), Vec3::plus);
        Vec3 right = down.cross(ahead).unit();
        Mat3 axes = new Mat3(right, down, right.cross(down));
        Vec3 origin = OpticalAxes.crossing(poses)
                .filter(point ->
                        poses.stream().allMatch(pose -> pose.toCamera(point).z() > 0))
                .orElseGet(() -> new Vec3(median(rig, 0), median(rig, 1), median(rig, 2)));
        return rig.with(new Bundle(
                rig.cameras().stream()
                        .map(camera -> camera.withPose(Pose.at(
                                axes.times(camera.pose().centre().minus(origin)).times(scale),
                                camera.pose().rotation().times(axes.transposed()))))
                        .toList(),
                rig.tracks().stream()
                        .map(track -> new Track(
                                axes.times(track.position().minus(origin)).times(scale), track.observations()))
                        .toList()));
    }

    /**
     * Cameras tilt up and down freely but are mounted level, so down is the direction most nearly at right angles to
     * their x axes. If the axes are parallel, the pictures' mean down decides. Reweighting sets a rolled camera aside.
     */
    private static Vec3 down(List<Pose> poses) {
        Vec3 mean = poses.stream()
                .map(pose -> pose.rotation().row1())
                .reduce(poses.get(0).rotation().row1().times(0.01), Vec3::plus)
                .unit();
        Vec3 down = mean;
        for (int pass = 0; pass < 10; pass++) {
            Vec3[] rows = {Vec3.ZERO, Vec3.ZERO, Vec3.ZERO};
            for (Pose pose : poses) {
                Vec3 across = pose.rotation().row0();
                double roll = across.dot(down) / 0.2;
                double weight = 1 / ((1 + roll * roll) * (1 + roll * roll));
                for (int row = 0; row < 3; row++) {
                    rows[row] = rows[row]
                            .plus(across.times(weight * across.get(row)))
                            .plus(Mat3.IDENTITY.row(row).times(LEVEL_WEIGHT));
                }
            }
            down = new Mat3(rows[0], rows[1], rows[2]).solve(mean).unit();
        }
        return down;
    }

    private static double median(Reconstruction rig, int axis) {
        return Median.upper(
                rig.tracks().stream().mapToDouble(track -> track.position().get(axis)), 0);
    }
}

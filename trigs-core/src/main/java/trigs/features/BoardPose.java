package trigs.features;

import boofcv.alg.geo.pose.PnPInfinitesimalPlanePoseEstimation;
import boofcv.struct.geo.AssociatedPair;
import georegression.struct.se.Se3_F64;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import trigs.api.Internal;
import trigs.camera.Pose;
import trigs.features.BoardScene.Mark;
import trigs.features.Match.Keypoint;
import trigs.features.Resection.Correspondence;
import trigs.math.Vec3;

/** Where a flat board stands before one camera, by BoofCV's solver for planes. */
@Internal
public final class BoardPose {
    private BoardPose() {}

    /** The pose that takes the board's points to the camera's axes. The camera's own pose is not used. */
    public static Optional<Pose> of(List<Mark> marks, LensCamera camera) {
        List<AssociatedPair> pairs = new ArrayList<>();
        for (Mark mark : marks) {
            Vec3 ray = camera.ray(mark.x(), mark.y());
            pairs.add(new AssociatedPair(mark.point().x(), mark.point().y(), ray.x() / ray.z(), ray.y() / ray.z()));
        }
        PnPInfinitesimalPlanePoseEstimation solver = new PnPInfinitesimalPlanePoseEstimation();
        Stream<Se3_F64> both = solver.process(pairs)
                ? Stream.of(solver.getWorldToCamera0(), solver.getWorldToCamera1())
                : Stream.empty();
        // The solver divides by zero for a board that faces the camera exactly, and three points then serve.
        return both.map(TwoViews::pose)
                .filter(pose -> Double.isFinite(error(marks, camera.withPose(pose))))
                .min(Comparator.comparingDouble(pose -> error(marks, camera.withPose(pose))))
                .or(() -> Resection.solve(
                                marks.stream()
                                        .map(mark -> new Correspondence(
                                                mark.point(), new Keypoint(mark.x(), mark.y(), Keypoint.STILL, 1)))
                                        .toList(),
                                camera,
                                4)
                        .map(LensCamera::pose));
    }

    private static double error(List<Mark> marks, LensCamera camera) {
        return marks.stream()
                .mapToDouble(mark -> camera.error(mark.point(), mark.x(), mark.y()))
                .sum();
    }
}

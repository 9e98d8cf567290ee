package trigs.features;

import boofcv.abst.geo.EstimateNofPnP;
import boofcv.factory.geo.EnumPNP;
import boofcv.factory.geo.FactoryMultiView;
import boofcv.struct.geo.Point2D3D;
import georegression.struct.point.Point2D_F64;
import georegression.struct.point.Point3D_F64;
import georegression.struct.se.Se3_F64;
import java.util.List;
import java.util.Optional;
import org.ddogleg.struct.DogArray;
import trigs.features.Match.Keypoint;
import trigs.math.Vec3;

/** A camera's pose from known points that it sees, by BoofCV's three-point solver. */
public final class Resection {
    private static final int MAX_SAMPLES = 300;

    /** A known point, and where the camera seems to see it. */
    public record Correspondence(Vec3 point, Keypoint keypoint) {
        public double error(LensCamera camera) {
            return camera.error(point, keypoint.x(), keypoint.y());
        }
    }

    private Resection() {}

    /** The camera at the pose that puts the most points within {@code pixels}. The given pose is not used. */
    public static Optional<LensCamera> solve(List<Correspondence> all, LensCamera camera, double pixels) {
        EstimateNofPnP estimator = FactoryMultiView.pnp_N(EnumPNP.P3P_FINSTERWALDER, 1);
        DogArray<Se3_F64> solutions = new DogArray<>(Se3_F64::new);
        return new Ransac<Correspondence, LensCamera>(
                        3,
                        sample -> {
                            solutions.reset();
                            return estimator.process(
                                            sample.stream()
                                                    .map(each -> normalised(each, camera))
                                                    .toList(),
                                            solutions)
                                    ? solutions.toList().stream()
                                            .map(motion -> camera.withPose(TwoViews.pose(motion)))
                                            .toList()
                                    : List.of();
                        },
                        (placed, correspondence) -> correspondence.error(placed),
                        pixels)
                .best(all, MAX_SAMPLES);
    }

    private static Point2D3D normalised(Correspondence correspondence, LensCamera camera) {
        Vec3 ray = camera.ray(correspondence.keypoint.x(), correspondence.keypoint.y());
        Vec3 point = correspondence.point;
        return new Point2D3D(
                new Point2D_F64(ray.x() / ray.z(), ray.y() / ray.z()),
                new Point3D_F64(point.x(), point.y(), point.z()));
    }
}

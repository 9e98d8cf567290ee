package trigs.features;

import boofcv.abst.geo.EstimateNofPnP;
import boofcv.factory.geo.EnumPNP;
import boofcv.factory.geo.FactoryMultiView;
import boofcv.struct.geo.Point2D3D;
import georegression.struct.point.Point2D_F64;
import georegression.struct.point.Point3D_F64;
import georegression.struct.se.Se3_F64;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.ddogleg.struct.DogArray;
import trigs.api.Internal;
import trigs.camera.Pose;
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
        ThreePoints solver = new ThreePoints();
        return new Ransac<Correspondence, LensCamera>(
                        3,
                        sample -> solver
                                .poses(
                                        sample.stream()
                                                .map(Correspondence::point)
                                                .toList(),
                                        sample.stream()
                                                .map(each -> camera.ray(each.keypoint.x(), each.keypoint.y()))
                                                .toList())
                                .stream()
                                .map(camera::withPose)
                                .toList(),
                        (placed, correspondence) -> correspondence.error(placed),
                        pixels)
                .best(all, MAX_SAMPLES);
    }

    /** The minimal solver. An instance serves one thread. */
    @Internal
    public static final class ThreePoints {
        private final EstimateNofPnP estimator = FactoryMultiView.pnp_N(EnumPNP.P3P_FINSTERWALDER, 1);
        private final DogArray<Se3_F64> solutions = new DogArray<>(Se3_F64::new);

        /** The poses at which three points of the world lie on three rays of the camera. */
        public List<Pose> poses(List<Vec3> points, List<Vec3> rays) {
            List<Point2D3D> pairs = new ArrayList<>();
            for (int i = 0; i < points.size(); i++) {
                Vec3 ray = rays.get(i);
                Vec3 point = points.get(i);
                pairs.add(new Point2D3D(
                        new Point2D_F64(ray.x() / ray.z(), ray.y() / ray.z()),
                        new Point3D_F64(point.x(), point.y(), point.z())));
            }
            solutions.reset();
            return estimator.process(pairs, solutions)
                    ? solutions.toList().stream().map(TwoViews::pose).toList()
                    : List.of();
        }
    }
}

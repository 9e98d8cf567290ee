package trigs.features;

import boofcv.abst.geo.EstimateNofEpipolar;
import boofcv.alg.geo.DecomposeEssential;
import boofcv.factory.geo.EnumEssential;
import boofcv.factory.geo.EnumFundamental;
import boofcv.factory.geo.FactoryMultiView;
import boofcv.struct.geo.AssociatedPair;
import georegression.struct.se.Se3_F64;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.ddogleg.struct.DogArray;
import org.ejml.data.DMatrixRMaj;
import trigs.api.Internal;
import trigs.camera.Pose;
import trigs.features.Match.Keypoint;
import trigs.math.Mat3;
import trigs.math.Vec3;

/** The geometry of two views from their matches, by BoofCV's seven-point and five-point solvers. */
public final class TwoViews {
    private static final int MAX_SAMPLES = 1000;

    private record Rays(Match match, Vec3 a, Vec3 b) {}

    /** The minimal solver, for a search with a score of its own. An instance serves one thread. */
    @Internal
    public static final class FivePoints {
        private final Function<List<Rays>, List<Mat3>> essentials =
                solver(FactoryMultiView.essential_N(EnumEssential.NISTER_5));

        /** The poses of the second camera, as in {@link #relativePose}, at which five pairs of rays meet in front. */
        public List<Pose> poses(List<Vec3> first, List<Vec3> second) {
            Keypoint unused = new Keypoint(0, 0, 0, 0);
            List<Rays> rays = IntStream.range(0, first.size())
                    .mapToObj(i -> new Rays(new Match(unused, unused), first.get(i), second.get(i)))
                    .toList();
            return essentials.apply(rays).stream()
                    .flatMap(essential -> decompose(essential, rays).stream())
                    .filter(pose -> rays.stream().allMatch(pair -> isInFront(pose, pair)))
                    .toList();
        }
    }

    private TwoViews() {}

    static List<Match> verified(List<Match> matches, double pixels) {
        List<Rays> rays = matches.stream()
                .map(match -> new Rays(
                        match,
                        new Vec3(match.first().x(), match.first().y(), 1),
                        new Vec3(match.second().x(), match.second().y(), 1)))
                .toList();
        Ransac<Rays, Mat3> ransac = new Ransac<>(
                7,
                solver(FactoryMultiView.fundamental_N(EnumFundamental.LINEAR_7)),
                (fundamental, pair) -> EpipolarGeometry.sampson(fundamental, pair.a, pair.b, 1, 1),
                pixels);
        return ransac.best(rays, MAX_SAMPLES).stream()
                .flatMap(fundamental -> ransac.inliers(fundamental, rays).stream())
                .map(Rays::match)
                .toList();
    }

    /** The second camera's pose, one unit from the first, which stands at the origin. The given poses are not used. */
    public static Optional<Pose> relativePose(List<Match> matches, LensCamera first, LensCamera second, double pixels) {
        List<Rays> rays = matches.stream()
                .map(match -> new Rays(
                        match,
                        first.ray(match.first().x(), match.first().y()),
                        second.ray(match.second().x(), match.second().y())))
                .toList();
        Function<List<Rays>, List<Mat3>> essentials = solver(FactoryMultiView.essential_N(EnumEssential.NISTER_5));
        Ransac<Rays, Mat3> ransac = new Ransac<>(
                5,
                essentials,
                (essential, pair) -> EpipolarGeometry.sampson(
                        essential,
                        pair.a,
                        pair.b,
                        first.pinhole().fx(),
                        second.pinhole().fx()),
                pixels);
        return ransac.best(rays, MAX_SAMPLES)
                .flatMap(essential -> decompose(essential, ransac.inliers(essential, rays)));
    }

    static Pose pose(Se3_F64 motion) {
        return new Pose(matrix(motion.R), new Vec3(motion.T.x, motion.T.y, motion.T.z));
    }

    /** Of the four poses that an essential matrix allows, the one with the most points in front of both cameras. */
    private static Optional<Pose> decompose(Mat3 essential, List<Rays> rays) {
        DMatrixRMaj matrix = new DMatrixRMaj(3, 3);
        for (int i = 0; i < 9; i++) {
            matrix.set(i, essential.get(i / 3, i % 3));
        }
        DecomposeEssential decomposition = new DecomposeEssential();
        if (!decomposition.decompose(matrix)) {
            return Optional.empty();
        }
        return decomposition.getSolutions().stream()
                .map(TwoViews::pose)
                .map(pose -> new Pose(pose.rotation(), pose.translation().unit()))
                .max(Comparator.comparingLong(pose ->
                        rays.stream().filter(pair -> isInFront(pose, pair)).count()));
    }

    /** The depths s and u solve s R a + t = u b. Crossing that with b, and with R a, gives their signs. */
    private static boolean isInFront(Pose pose, Rays pair) {
        Vec3 a = pose.rotation().times(pair.a);
        Vec3 normal = a.cross(pair.b);
        return pair.b.cross(pose.translation()).dot(normal) > 0
                && a.cross(pose.translation()).dot(normal) > 0;
    }

    private static Function<List<Rays>, List<Mat3>> solver(EstimateNofEpipolar estimator) {
        DogArray<DMatrixRMaj> solutions = new DogArray<>(() -> new DMatrixRMaj(3, 3));
        return sample -> {
            List<AssociatedPair> pairs = new ArrayList<>();
            for (Rays pair : sample) {
                Vec3 a = pair.a.times(1 / pair.a.z());
                Vec3 b = pair.b.times(1 / pair.b.z());
                pairs.add(new AssociatedPair(a.x(), a.y(), b.x(), b.y()));
            }
            solutions.reset();
            return estimator.process(pairs, solutions)
                    ? solutions.toList().stream().map(TwoViews::matrix).toList()
                    : List.of();
        };
    }

    private static Mat3 matrix(DMatrixRMaj matrix) {
        double[] m = matrix.data;
        return new Mat3(new Vec3(m[0], m[1], m[2]), new Vec3(m[3], m[4], m[5]), new Vec3(m[6], m[7], m[8]));
    }
}

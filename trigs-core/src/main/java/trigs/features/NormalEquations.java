package trigs.features;

import static trigs.features.CameraParameters.COUNT;

import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.factory.LinearSolverFactory_DDRM;
import org.ejml.interfaces.linsol.LinearSolverDense;
import org.jspecify.annotations.Nullable;
import trigs.features.Track.Observation;
import trigs.math.Mat3;
import trigs.math.Vec3;

/**
 * One damped Gauss-Newton step of bundle adjustment. With U the cameras' block, V a point's and W their coupling, each
 * point is eliminated as it is added, which leaves the Schur complement U - W V^-1 W' over the cameras' unknowns.
 */
final class NormalEquations {
    /**
     * A point's step is {@code alone} less, for each unknown, its row of {@code coupling} times its step.
     *
     * @param coupling [unknown][3]: W V^-1
     */
    private record Point(Vec3 alone, int[] unknowns, double[] coupling) {}

    /** The matrix of up to this many unknowns stays in the processor's cache, whatever the order of the tracks. */
    private static final int CACHED_SIZE = 400;

    private final int[][] unknowns;
    private final int size;
    private final double damping;

    /** Half of the matrix: the whole is this plus its transpose. */
    private final double[] half;

    private final double[] diagonal;
    private final double[] target;
    private final Map<Integer, Point> points = new HashMap<>();
    private final double[] jacobian = new double[2 * COUNT];
    private @Nullable LinearSolverDense<DMatrixRMaj> factors;

    NormalEquations(int[][] unknowns, int size, double damping) {
        this.unknowns = unknowns;
        this.size = size;
        this.damping = damping;
        half = new double[size * size];
        diagonal = new double[size];
        target = new double[size];
    }

    /** Adds every track. Those of one camera touch the same part of a large matrix, so they are added together. */
    void add(Bundle bundle, double noise) {
        int[] keys = bundle.tracks().stream()
                .mapToInt(track -> size <= CACHED_SIZE
                        ? 0
                        : track.observations().stream()
                                .mapToInt(Observation::camera)
                                .min()
                                .orElse(0))
                .toArray();
        IntStream.range(0, keys.length)
                .boxed()
                .sorted(Comparator.comparingInt(index -> keys[index]))
                .forEachOrdered(index -> points.put(index, add(bundle.tracks().get(index), bundle.cameras(), noise)));
    }

    private Point add(Track track, List<LensCamera> cameras, double noise) {
        int[] touched = new int[COUNT * track.observations().size()];
        double[] w = new double[3 * touched.length];
        int count = 0;
        Vec3[] v = {Vec3.ZERO, Vec3.ZERO, Vec3.ZERO};
        Vec3 pull = Vec3.ZERO;
        for (Observation seen : track.observations()) {
            LensCamera camera = cameras.get(seen.camera());
            Vec3 projected = camera.project(track.position());
            if (!(projected.z() > 0)) {
                continue;
            }
            double dx = seen.keypoint().x() - projected.x();
            double dy = seen.keypoint().y() - projected.y();
            double sigma = noise * seen.noise();
            double weight =
                    1 / (sigma * sigma + (dx * dx + dy * dy) / (BundleAdjustment.CAUCHY * BundleAdjustment.CAUCHY));
            CameraParameters.differentiate(camera, track.position(), jacobian);
            Vec3 byU = new Vec3(-jacobian[3], -jacobian[4], -jacobian[5]);
            Vec3 byV = new Vec3(-jacobian[COUNT + 3], -jacobian[COUNT + 4], -jacobian[COUNT + 5]);
            for (int row = 0; row < 3; row++) {
                v[row] = v[row].plus(byU.times(weight * byU.get(row))).plus(byV.times(weight * byV.get(row)));
            }
            pull = pull.plus(byU.times(weight * dx)).plus(byV.times(weight * dy));
            int[] own = unknowns[seen.camera()];
            addCameraBlock(own, weight, dx, dy);
            for (int i = 0; i < COUNT; i++) {
                if (own[i] >= 0) {
                    touched[count] = own[i];
                    for (int axis = 0; axis < 3; axis++) {
                        w[3 * count + axis] = -weight
                                * (jacobian[3 + axis] * jacobian[i] + jacobian[COUNT + 3 + axis] * jacobian[COUNT + i]);
                    }
                    count++;
                }
            }
        }
        double ridge = damping * (v[0].x() + v[1].y() + v[2].z()) / 3 + 1e-30;
        for (int row = 0; row < 3; row++) {
            v[row] = v[row].plus(Mat3.IDENTITY.row(row).times(ridge));
        }
        return eliminate(new Mat3(v[0], v[1], v[2]), pull, Arrays.copyOf(touched, count), w);
    }

    void addPrior(int unknown, double off, double deviation) {
        double weight = 1 / (deviation * deviation);
        half[unknown * size + unknown] += weight / 2;
        target[unknown] -= weight * off;
    }

    /** The step of each unknown; nothing if the matrix is not positive definite. */
    Optional<double[]> solve() {
        return solve(target);
    }

    /** The variance of a weighted sum of the unknowns. */
    double variance(double[] weights) {
        return solve(weights)
                .map(solution -> {
                    double sum = 0;
                    for (int i = 0; i < size; i++) {
                        sum += weights[i] * solution[i];
                    }
                    return sum;
                })
                .orElse(Double.POSITIVE_INFINITY);
    }

    /** The step of the point of the track with this index, given the cameras' step. */
    Vec3 pointStep(int index, double[] solution) {
        Point point = Objects.requireNonNull(points.get(index));
        double[] sum = new double[3];
        for (int i = 0; i < 3 * point.unknowns.length; i++) {
            sum[i % 3] += point.coupling[i] * solution[point.unknowns[i / 3]];
        }
        return point.alone.minus(new Vec3(sum[0], sum[1], sum[2]));
    }

    private void addCameraBlock(int[] own, double weight, double dx, double dy) {
        for (int i = 0; i < COUNT; i++) {
            if (own[i] < 0) {
                continue;
            }
            double u = weight * jacobian[i];
            double v = weight * jacobian[COUNT + i];
            target[own[i]] += u * dx + v * dy;
            diagonal[own[i]] += u * jacobian[i] + v * jacobian[COUNT + i];
            for (int j = 0; j <= i; j++) {
                if (own[j] >= 0) {
                    half[own[i] * size + own[j]] += (u * jacobian[j] + v * jacobian[COUNT + j]) * (j == i ? 0.5 : 1);
                }
            }
        }
    }

    private Point eliminate(Mat3 v, Vec3 pull, int[] touched, double[] w) {
        Mat3 inverse =
                new Mat3(v.solve(Mat3.IDENTITY.row0()), v.solve(Mat3.IDENTITY.row1()), v.solve(Mat3.IDENTITY.row2()));
        double[] coupling = new double[3 * touched.length];
        for (int i = 0; i < touched.length; i++) {
            Vec3 own = new Vec3(w[3 * i], w[3 * i + 1], w[3 * i + 2]);
            Vec3 scaled = inverse.times(own);
            target[touched[i]] -= scaled.dot(pull);
            half[touched[i] * size + touched[i]] -= scaled.dot(own) / 2;
            coupling[3 * i] = scaled.x();
            coupling[3 * i + 1] = scaled.y();
            coupling[3 * i + 2] = scaled.z();
        }
        int row = touched.length;
        for (; row >= 3; row -= 3) {
            subtractThreeRows(row - 3, touched, coupling, w);
            subtractRow(row - 2, row - 3, touched, coupling, w);
            subtractRow(row - 1, row - 3, touched, coupling, w);
        }
        if (row == 2) {
            subtractRow(1, 0, touched, coupling, w);
        }
        return new Point(inverse.times(pull), touched, coupling);
    }

    /** Subtracts row i of W V^-1 W', from a first column up to the diagonal. */
    private void subtractRow(int i, int from, int[] touched, double[] c, double[] w) {
        for (int j = from; j < i; j++) {
            half[touched[i] * size + touched[j]] -=
                    c[3 * i] * w[3 * j] + c[3 * i + 1] * w[3 * j + 1] + c[3 * i + 2] * w[3 * j + 2];
        }
    }

    /** Subtracts the first i columns of rows i to i + 2. This loop is most of a step, and three rows share its loads. */
    private void subtractThreeRows(int i, int[] touched, double[] c, double[] w) {
        double[] matrix = half;
        int rowA = touched[i] * size;
        int rowB = touched[i + 1] * size;
        int rowC = touched[i + 2] * size;
        Vec3 a = new Vec3(c[3 * i], c[3 * i + 1], c[3 * i + 2]);
        Vec3 b = new Vec3(c[3 * i + 3], c[3 * i + 4], c[3 * i + 5]);
        Vec3 d = new Vec3(c[3 * i + 6], c[3 * i + 7], c[3 * i + 8]);
        for (int j = 0; j < i; j++) {
            Vec3 column = new Vec3(w[3 * j], w[3 * j + 1], w[3 * j + 2]);
            matrix[rowA + touched[j]] -= a.dot(column);
            matrix[rowB + touched[j]] -= b.dot(column);
            matrix[rowC + touched[j]] -= d.dot(column);
        }
    }

    private Optional<double[]> solve(double[] rightSide) {
        if (size == 0) {
            return Optional.of(rightSide);
        }
        if (factors == null) {
            DMatrixRMaj matrix = new DMatrixRMaj(size, size);
            for (int i = 0; i < size; i++) {
                for (int j = 0; j < size; j++) {
                    matrix.data[i * size + j] = half[i * size + j] + half[j * size + i];
                }
                // The constant keeps a camera with no observations where it is.
                matrix.data[i * size + i] += damping * diagonal[i] + 1e-9;
            }
            LinearSolverDense<DMatrixRMaj> cholesky = LinearSolverFactory_DDRM.chol(size);
            if (!cholesky.setA(matrix)) {
                return Optional.empty();
            }
            factors = cholesky;
        }
        DMatrixRMaj solution = new DMatrixRMaj(size, 1);
        factors.solve(new DMatrixRMaj(size, 1, true, rightSide), solution);
        return Optional.of(solution.data);
    }
}

package trigs.features;

import static trigs.features.CameraParameters.COUNT;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import trigs.features.BoardScene.Mark;
import trigs.features.BoardScene.Sight;
import trigs.features.BoardScene.Stance;
import trigs.math.Vec3;

/**
 * The normal equations of a {@link BoardAdjustment}. Each stance's turn and move are eliminated as it is added, which
 * leaves the cameras' unknowns.
 */
final class BoardEquations {
    /** A camera's unknowns: those of {@link CameraParameters}, and then its delay. */
    static final int UNKNOWNS = COUNT + 1;

    /** A row holds the derivatives by the camera's unknowns, those by the stance's six, and the residual. */
    static final int RESIDUAL = UNKNOWNS + 6;

    /** A stance's step is {@code -gain} times the steps of the listed unknowns followed by a 1. */
    private record Eliminated(int[] unknowns, DMatrixRMaj gain) {}

    private final int size;
    private final double damping;

    /** [size + 1][size + 1]: the matrix, with the gradient as its last column. */
    private final DMatrixRMaj system;

    private final List<Eliminated> eliminated = new ArrayList<>();

    BoardEquations(int cameras, double damping) {
        size = cameras * UNKNOWNS;
        this.damping = damping;
        system = new DMatrixRMaj(size + 1, size + 1);
    }

    /** Two rows for each mark, in standard deviations. */
    static double[][] rows(BoardScene scene, Stance stance, Sight sight, double noise) {
        LensCamera camera = scene.cameras().get(sight.camera());
        double delay = scene.delays()[sight.camera()];
        double[][] rows = new double[2 * sight.marks().size()][RESIDUAL + 1];
        double[] jacobian = new double[2 * COUNT];
        for (int n = 0; n < sight.marks().size(); n++) {
            Mark mark = sight.marks().get(n);
            Vec3 world = stance.pose().toCamera(mark.point());
            Vec3 seen = camera.project(world);
            CameraParameters.differentiate(camera, world, jacobian);
            for (int axis = 0; axis < 2; axis++) {
                double[] row = rows[2 * n + axis];
                System.arraycopy(jacobian, axis * COUNT, row, 0, COUNT);
                row[COUNT] = axis == 0 ? -mark.speedX() : -mark.speedY();
                Vec3 byMove = new Vec3(-row[3], -row[4], -row[5]);
                Vec3 byTurn = world.minus(stance.pose().translation()).cross(byMove);
                for (int i = 0; i < 3; i++) {
                    row[UNKNOWNS + i] = byTurn.get(i);
                    row[UNKNOWNS + 3 + i] = byMove.get(i);
                }
                row[RESIDUAL] =
                        seen.z() > 0 ? seen.get(axis) - (axis == 0 ? mark.x() : mark.y()) + row[COUNT] * delay : 1e4;
            }
        }
        whiten(rows, noise * sight.noise(), sight.jitter());
        return rows;
    }

    /** Multiplies by C^(-1/2), where C = noise^2 I + jitter^2 v v' and v holds the marks' speeds. */
    private static void whiten(double[][] rows, double noise, double jitter) {
        double[] along = new double[RESIDUAL + 1];
        for (double[] row : rows) {
            for (int i = 0; i <= RESIDUAL; i++) {
                along[i] += row[COUNT] * row[i];
            }
        }
        double square = along[COUNT] + 1e-12;
        double share = (1 - 1 / Math.sqrt(1 + square * jitter * jitter / (noise * noise))) / square;
        for (double[] row : rows) {
            double speed = row[COUNT];
            for (int i = 0; i <= RESIDUAL; i++) {
                row[i] = (row[i] - share * speed * along[i]) / noise;
            }
        }
    }

    /** The square of a mark's error, as a share of the square at which the Cauchy loss halves its weight. */
    static double excess(double[][] rows, int mark) {
        double x = rows[2 * mark][RESIDUAL];
        double y = rows[2 * mark + 1][RESIDUAL];
        return (x * x + y * y) / (BundleAdjustment.CAUCHY * BundleAdjustment.CAUCHY);
    }

    void add(BoardScene scene, Stance stance, double noise) {
        int[] unknowns = new int[stance.sights().size() * UNKNOWNS + 1];
        unknowns[unknowns.length - 1] = size;
        DMatrixRMaj own = new DMatrixRMaj(6, 6);
        DMatrixRMaj mixed = new DMatrixRMaj(6, unknowns.length);
        for (int s = 0; s < stance.sights().size(); s++) {
            Sight sight = stance.sights().get(s);
            double[][] sums = products(rows(scene, stance, sight, noise));
            int first = sight.camera() * UNKNOWNS;
            for (int i = 0; i < UNKNOWNS; i++) {
                unknowns[s * UNKNOWNS + i] = first + i;
                for (int j = 0; j < UNKNOWNS; j++) {
                    system.add(first + i, first + j, sums[i][j] * (i == j ? 1 + damping : 1));
                }
                system.add(first + i, size, sums[i][RESIDUAL]);
            }
            for (int i = 0; i < 6; i++) {
                double[] row = sums[UNKNOWNS + i];
                for (int j = 0; j < 6; j++) {
                    own.add(i, j, row[UNKNOWNS + j] + (i == j ? row[UNKNOWNS + j] * damping + 1e-6 : 0));
                }
                for (int j = 0; j < UNKNOWNS; j++) {
                    mixed.set(i, s * UNKNOWNS + j, row[j]);
                }
                mixed.add(i, unknowns.length - 1, row[RESIDUAL]);
            }
        }
        CommonOps_DDRM.invert(own);
        DMatrixRMaj gain = CommonOps_DDRM.mult(own, mixed, null);
        DMatrixRMaj taken = CommonOps_DDRM.multTransA(mixed, gain, null);
        for (int i = 0; i < unknowns.length; i++) {
            for (int j = 0; j < unknowns.length; j++) {
                system.add(unknowns[i], unknowns[j], -taken.get(i, j));
            }
        }
        eliminated.add(new Eliminated(unknowns, gain));
    }

    /** The weighted sum of each row times itself. */
    private static double[][] products(double[][] rows) {
        double[][] sums = new double[RESIDUAL][RESIDUAL + 1];
        for (int n = 0; n < rows.length; n++) {
            double weight = 1 / (1 + excess(rows, n / 2));
            double[] row = rows[n];
            for (int i = 0; i < RESIDUAL; i++) {
                for (int j = 0; j <= RESIDUAL; j++) {
                    sums[i][j] += weight * row[i] * row[j];
                }
            }
        }
        return sums;
    }

    /** Call after the stances are added. A deviation of zero fixes the unknown. */
    void addPrior(int unknown, double off, double deviation) {
        if (deviation == 0) {
            for (int other = 0; other <= size; other++) {
                system.set(unknown, other, 0);
                system.set(other, unknown, 0);
            }
            system.set(unknown, unknown, 1e30);
        } else {
            system.add(unknown, unknown, 1 / (deviation * deviation) + 1e-9);
            system.add(unknown, size, off / (deviation * deviation));
        }
    }

    /** The covariance of the cameras' unknowns; empty if the marks do not decide them. */
    Optional<DMatrixRMaj> covariance() {
        DMatrixRMaj inverse = new DMatrixRMaj(size, size);
        return CommonOps_DDRM.invertSPD(CommonOps_DDRM.extract(system, 0, size, 0, size), inverse)
                ? Optional.of(inverse)
                : Optional.empty();
    }

    /** The steps of the cameras' unknowns. */
    Optional<double[]> solve() {
        return covariance().map(inverse -> {
            DMatrixRMaj step = new DMatrixRMaj(size, 1);
            return CommonOps_DDRM.mult(-1, inverse, CommonOps_DDRM.extract(system, 0, size, size, size + 1), step).data;
        });
    }

    /** The turn and the move of a stance, in the order of adding, that go with the cameras' steps. */
    double[] stanceStep(int stance, double[] solution) {
        Eliminated own = eliminated.get(stance);
        double[] step = new double[6];
        for (int i = 0; i < 6; i++) {
            for (int j = 0; j < own.unknowns.length; j++) {
                step[i] -= own.gain.get(i, j) * (own.unknowns[j] == size ? 1 : solution[own.unknowns[j]]);
            }
        }
        return step;
    }
}

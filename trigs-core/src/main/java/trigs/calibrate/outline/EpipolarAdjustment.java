package trigs.calibrate.outline;

import static trigs.calibrate.outline.Eye.OFFSET;
import static trigs.calibrate.outline.Eye.PARAMETERS;
import static trigs.calibrate.outline.Eye.ZOOM;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import trigs.math.Mat3;
import trigs.math.Vec3;

/**
 * One Gauss-Newton step on the Sampson distances of contacts. It has no points for unknowns, and sums each pair of
 * cameras over the nine entries of its F and its lead, so it is quick enough to try on many guesses.
 */
final class EpipolarAdjustment {
    /** A contact's error in pixels, allowing for how alike those of successive frames are. */
    private static final double NOISE = 2;

    /** The standard deviation of the logarithm of an unknown lens's zoom. */
    private static final double ZOOM_PRIOR = 0.25;

    private static final double DAMPING = 1e-5;
    private static final double TICK = 1e-6;
    private static final int TERMS = 10;

    private final Views views;
    private final Map<Integer, Eye> eyes;
    private final List<Integer> order;
    private final DMatrixRMaj matrix;
    private final DMatrixRMaj pull;
    private double totalWeight;
    private double totalSquaredSpeed;

    EpipolarAdjustment(Views views, Map<Integer, Eye> eyes) {
        this.views = views;
        this.eyes = eyes;
        order = new ArrayList<>(eyes.keySet());
        matrix = new DMatrixRMaj(PARAMETERS * order.size(), PARAMETERS * order.size());
        pull = new DMatrixRMaj(matrix.numRows, 1);
    }

    /** @param pixels the error at which a contact has half its weight */
    void add(int first, int second, List<Contact> contacts, double pixels) {
        Eye a = Rigs.eye(eyes, first);
        Eye b = Rigs.eye(eyes, second);
        Mat3 f = a.fundamental(b);
        DMatrixRMaj sums = new DMatrixRMaj(TERMS, TERMS);
        DMatrixRMaj errors = new DMatrixRMaj(TERMS, 1);
        double[] slope = new double[TERMS];
        double weights = 0;
        for (Contact contact : contacts) {
            double error = differentiate(f, contact, views.focal(first), views.focal(second), slope);
            double weight = contact.weight() / (NOISE * NOISE * (1 + error * error / (pixels * pixels)));
            weights += weight;
            for (int i = 0; i < TERMS; i++) {
                errors.data[i] -= weight * error * slope[i];
                for (int j = 0; j < TERMS; j++) {
                    sums.data[i * TERMS + j] += weight * slope[i] * slope[j];
                }
            }
        }
        totalWeight += weights;
        totalSquaredSpeed += sums.get(9, 9);
        DMatrixRMaj chain = new DMatrixRMaj(TERMS, 2 * PARAMETERS);
        for (int column = 0; column < 2 * PARAMETERS; column++) {
            double[] change = new double[2 * PARAMETERS];
            change[column] = TICK;
            Mat3 moved = a.changed(change, 0).fundamental(b.changed(change, PARAMETERS));
            for (int i = 0; i < 9; i++) {
                chain.set(i, column, (moved.get(i / 3, i % 3) - f.get(i / 3, i % 3)) / TICK);
            }
        }
        chain.set(9, OFFSET, -1);
        chain.set(9, PARAMETERS + OFFSET, 1);
        DMatrixRMaj block = CommonOps_DDRM.multTransA(chain, CommonOps_DDRM.mult(sums, chain, null), null);
        DMatrixRMaj target = CommonOps_DDRM.multTransA(chain, errors, null);
        int[] starts = {PARAMETERS * order.indexOf(first), PARAMETERS * order.indexOf(second)};
        for (int i = 0; i < 2 * PARAMETERS; i++) {
            int row = starts[i / PARAMETERS] + i % PARAMETERS;
            pull.add(row, 0, target.get(i));
            for (int j = 0; j < 2 * PARAMETERS; j++) {
                matrix.add(row, starts[j / PARAMETERS] + j % PARAMETERS, block.get(i, j));
            }
        }
    }

    /** The root mean square speed at which the contacts cross their epipolar lines, in pixels a second. */
    double speed() {
        return Math.sqrt(totalSquaredSpeed / totalWeight);
    }

    /** The cameras after the step. Only the {@code free} ones move, and their clocks only if {@code timed}. */
    Map<Integer, Eye> step(List<Integer> free, boolean timed) {
        for (int i = 0; i < matrix.numRows; i++) {
            int camera = order.get(i / PARAMETERS);
            int parameter = i % PARAMETERS;
            double stiffness = DAMPING * matrix.get(i, i) + 1;
            if (!free.contains(camera)
                    || (parameter == ZOOM && views.known().get(camera))
                    || (parameter == OFFSET && !timed)) {
                stiffness = 1e18;
            } else if (parameter == ZOOM) {
                stiffness += 1 / (ZOOM_PRIOR * ZOOM_PRIOR);
                pull.add(i, 0, -StrictMath.log(Rigs.eye(eyes, camera).zoom()) / (ZOOM_PRIOR * ZOOM_PRIOR));
            } else if (parameter == OFFSET) {
                stiffness += 1 / Math.pow(views.outlines().get(camera).frameSeconds(), 2);
            }
            matrix.add(i, i, stiffness);
        }
        DMatrixRMaj change = new DMatrixRMaj(matrix.numRows, 1);
        if (!CommonOps_DDRM.solve(matrix, pull, change) || !Double.isFinite(CommonOps_DDRM.elementSum(change))) {
            return eyes;
        }
        Map<Integer, Eye> moved = new TreeMap<>();
        eyes.forEach((camera, eye) -> moved.put(camera, eye.changed(change.data, PARAMETERS * order.indexOf(camera))));
        return moved;
    }

    /** The error b' F a / sqrt(g), where g is its squared gradient by the pixels. Writes its slopes by F and the lead. */
    private static double differentiate(Mat3 f, Contact contact, double focalA, double focalB, double[] slope) {
        Vec3 a = contact.first();
        Vec3 b = contact.second();
        Vec3 lineB = f.times(a);
        Vec3 lineA = f.transposed().times(b);
        Vec3 byB = new Vec3(lineB.x(), lineB.y(), 0).times(1 / (focalB * focalB));
        Vec3 byA = new Vec3(lineA.x(), lineA.y(), 0).times(1 / (focalA * focalA));
        double g = byB.dot(lineB) + byA.dot(lineA);
        double root = Math.sqrt(g);
        double product = b.dot(lineB);
        for (int i = 0; i < 9; i++) {
            double fromA = a.get(i % 3);
            double fromB = b.get(i / 3);
            slope[i] = (fromB * fromA - product / g * (byB.get(i / 3) * fromA + fromB * byA.get(i % 3))) / root;
        }
        slope[9] = contact.velocity().dot(lineB) / root;
        return product / root;
    }
}

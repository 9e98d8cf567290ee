package trigs.correct;

import static trigs.correct.CameraCorrection.DELAY;
import static trigs.correct.CameraCorrection.LOG_FOCAL;
import static trigs.correct.CameraCorrection.SHIFT;
import static trigs.correct.CameraCorrection.SIZE;
import static trigs.correct.CameraCorrection.TURN;

import java.util.List;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import trigs.camera.Pose;
import trigs.math.Mat3;
import trigs.math.Vec3;

/**
 * Keeps a corrected rig in its calibration's frame, scale and clock. Pictures cannot tell a similarity of the whole
 * rig or a common delay, and hardly a common change of intrinsics, so those parts are taken out of the corrections.
 * They are fitted robustly, so that a camera that was bumped does not drag the others.
 */
final class WorldFrame {
    /** Three rotations, three translations and the scale. */
    private static final int SIMILARITY = 7;

    // Corrections below these count as equally small: radians or extents, and frames.
    private static final double ANGLE_FLOOR = 2e-4;
    private static final double DELAY_FLOOR = 0.1;

    private final List<CameraCorrection> cameras;

    /** [camera][direction][turn, shift]: what a small similarity of the world adds to a correction. */
    private final double[][][] directions;

    WorldFrame(List<CameraCorrection> cameras, double extent) {
        this.cameras = cameras;
        List<Pose> poses = cameras.stream()
                .map(camera -> camera.calibrated.camera().pose())
                .toList();
        Vec3 middle =
                poses.stream().map(Pose::centre).reduce(Vec3.ZERO, Vec3::plus).times(1.0 / poses.size());
        directions = new double[poses.size()][SIMILARITY][LOG_FOCAL];
        for (int i = 0; i < poses.size(); i++) {
            Mat3 axes = poses.get(i).rotation();
            Vec3 place = poses.get(i).centre().minus(middle).times(1 / extent);
            for (int axis = 0; axis < 3; axis++) {
                Vec3 unit = Mat3.IDENTITY.row(axis);
                CameraCorrection.put(directions[i][axis], TURN, axes.times(unit));
                CameraCorrection.put(directions[i][axis], SHIFT, axes.times(unit.cross(place)));
                CameraCorrection.put(directions[i][3 + axis], SHIFT, axes.times(unit));
            }
            CameraCorrection.put(directions[i][6], SHIFT, axes.times(place));
        }
    }

    /** @param timed which cameras have a delay that is learned */
    void hold(boolean[] timed) {
        removeSimilarity();
        for (int k = LOG_FOCAL; k < SIZE; k++) {
            double[] weights = weights(k, k + 1, k == DELAY ? DELAY_FLOOR : ANGLE_FLOOR);
            double sum = 0;
            double total = 0;
            for (int i = 0; i < weights.length; i++) {
                weights[i] *= k < DELAY || timed[i] ? 1 : 0;
                sum += weights[i] * cameras.get(i).values[k];
                total += weights[i];
            }
            for (int i = 0; i < weights.length; i++) {
                cameras.get(i).values[k] -= weights[i] > 0 ? sum / total : 0;
            }
        }
    }

    private double[] weights(int first, int end, double floor) {
        return Robust.weights(
                cameras.stream()
                        .mapToDouble(camera -> camera.length(first, end))
                        .toArray(),
                floor);
    }

    /** Weighted least squares. Whichever of turns and shifts the calibration had the better decides the more. */
    private void removeSimilarity() {
        double[] ofTurn = weights(TURN, SHIFT, ANGLE_FLOOR);
        double[] ofShift = weights(SHIFT, LOG_FOCAL, ANGLE_FLOOR);
        // The identity is far below any weight. It only settles the scale of cameras that share a centre.
        DMatrixRMaj normal = CommonOps_DDRM.identity(SIMILARITY);
        CommonOps_DDRM.scale(1e-6, normal);
        DMatrixRMaj target = new DMatrixRMaj(SIMILARITY, 1);
        for (int i = 0; i < directions.length; i++) {
            for (int k = 0; k < LOG_FOCAL; k++) {
                for (int row = 0; row < SIMILARITY; row++) {
                    double weighted = (k < SHIFT ? ofTurn[i] : ofShift[i]) * directions[i][row][k];
                    target.data[row] += weighted * cameras.get(i).values[k];
                    for (int column = 0; column < SIMILARITY; column++) {
                        normal.data[row * SIMILARITY + column] += weighted * directions[i][column][k];
                    }
                }
            }
        }
        DMatrixRMaj similarity = new DMatrixRMaj(SIMILARITY, 1);
        if (!CommonOps_DDRM.solve(normal, target, similarity)) {
            return;
        }
        for (int i = 0; i < directions.length; i++) {
            for (int row = 0; row < SIMILARITY; row++) {
                for (int k = 0; k < LOG_FOCAL; k++) {
                    cameras.get(i).values[k] -= similarity.data[row] * directions[i][row][k];
                }
            }
        }
    }
}

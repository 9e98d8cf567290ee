package trigs.correct;

import static trigs.correct.CameraCorrection.DELAY;
import static trigs.correct.CameraCorrection.LOG_FOCAL;
import static trigs.correct.CameraCorrection.SHIFT;
import static trigs.correct.CameraCorrection.TURN;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import trigs.camera.Pose;
import trigs.math.Mat3;
import trigs.math.Median;
import trigs.math.Vec3;

/**
 * Keeps a corrected rig in its calibration's frame, scale and clock. Pictures cannot tell a similarity of the whole
 * rig or a common delay, and hardly a change that all cameras share, so those parts are taken out of the corrections.
 * The parts are fitted robustly, so that a camera that was bumped does not drag the others.
 */
final class CalibrationFrame {
    /** Three rotations, three translations and the scale. */
    private static final int SIMILARITY = 7;

    // Corrections below a floor count as equally small. The first is in radians or extents, the second in frames.
    private static final double ANGLE_FLOOR = 2e-4;
    private static final double DELAY_FLOOR = 0.1;

    private static final double STANDARD_ERRORS = 2.5;

    /** Delays are whole frames apart if the mean of exp(2 pi i delay) is this long: a scatter of 0.1 frames. */
    private static final double MIN_PHASE_AGREEMENT = 0.8;

    private final List<CameraCorrection> cameras;

    /** [camera][direction][turn, shift]: what a small similarity of the world adds to a correction. */
    private final double[][][] directions;

    CalibrationFrame(List<CameraCorrection> cameras, double extent) {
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

    /**
     * Moves the rig back into its calibration's frame.
     *
     * @param timed which cameras have a delay that is learned
     */
    void restore(boolean[] timed) {
        removeSimilarity();
        for (int k = 0; k < DELAY; k++) {
            double[] values = numbers(cameras, k);
            double mean = Robust.mean(values, ANGLE_FLOOR);
            double chance = chanceMean(values);
            subtract(cameras, k, mean - Math.max(-chance, Math.min(chance, mean)));
        }
        List<CameraCorrection> videos = IntStream.range(0, timed.length)
                .filter(i -> timed[i])
                .mapToObj(cameras::get)
                .toList();
        if (!videos.isEmpty()) {
            subtract(videos, DELAY, commonDelay(numbers(videos, DELAY)));
        }
    }

    /** The largest mean that independent errors of the cameras could have by chance. */
    private static double chanceMean(double[] values) {
        double median = Median.of(values);
        double deviation = 1.48
                * Median.of(Arrays.stream(values)
                        .map(value -> Math.abs(value - median))
                        .toArray());
        return STANDARD_ERRORS * deviation / Math.sqrt(values.length);
    }

    /** The delay common to all cameras. With a shared shutter pulse, each camera's rest is whole frames. */
    private static double commonDelay(double[] delays) {
        double mean = Robust.trimmedMean(delays, DELAY_FLOOR);
        double cos = Arrays.stream(delays)
                .map(delay -> StrictMath.cos(2 * Math.PI * (delay - mean)))
                .sum();
        double sin = Arrays.stream(delays)
                .map(delay -> StrictMath.sin(2 * Math.PI * (delay - mean)))
                .sum();
        boolean wholeFrames = Math.hypot(cos, sin) > MIN_PHASE_AGREEMENT * delays.length;
        return mean + (wholeFrames ? StrictMath.atan2(sin, cos) / (2 * Math.PI) : 0);
    }

    private static double[] numbers(List<CameraCorrection> cameras, int number) {
        return cameras.stream().mapToDouble(camera -> camera.values[number]).toArray();
    }

    private static void subtract(List<CameraCorrection> cameras, int number, double common) {
        cameras.forEach(camera -> camera.values[number] -= common);
    }

    private double[] weights(int first, int end, double floor) {
        return Robust.weights(
                cameras.stream()
                        .mapToDouble(camera -> camera.length(first, end))
                        .toArray(),
                floor);
    }

    /** Least squares, in which turns and shifts are each weighted by how accurate their calibration was. */
    private void removeSimilarity() {
        double[] ofTurn = weights(TURN, SHIFT, ANGLE_FLOOR);
        double[] ofShift = weights(SHIFT, LOG_FOCAL, ANGLE_FLOOR);
        // This damping is far below any weight, and only settles the scale where all cameras share a centre.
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

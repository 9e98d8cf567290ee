package trigs.web;

import java.util.Arrays;
import java.util.List;
import trigs.math.Mat3;
import trigs.math.Vec3;
import trigs.model.Group;
import trigs.model.Layout;
import trigs.motion.Trajectory;

/**
 * Rounds a Gaussian's path as a curve along which it does not turn: position + (nu + slope u + bend u^2) dt. Omega and the
 * anchor are then zero, and take almost no bits. An instance is for one thread.
 */
final class Glide {
    private static final List<Field> UNUSED = List.of(Field.OMEGA, Field.OMEGA_SLOPE, Field.OMEGA_BEND, Field.ANCHOR);

    private static final List<Field> TERMS = List.of(Field.POSITION, Field.NU, Field.NU_SLOPE, Field.NU_BEND);
    private static final int SAMPLES = 11;

    /** The path is sampled up to this many temporal scales from its central time. */
    private static final double REACH = 2.5;

    /** A term with less than this share of dt's square is left out: it would need values that cancel in floats. */
    private static final double MIN_SHARE = 1e-6;

    /**
     * Root mean squares over the Gaussian's life.
     *
     * @param distance from the true path
     * @param angle of the turn that is left out, in radians
     */
    record Miss(double distance, double angle) {}

    private final Segment segment;
    private final int terms;
    private final FieldValues fitted;
    private final double[] weights = new double[SAMPLES];
    private final Vec3[] remainders = new Vec3[SAMPLES];

    /** [term][sample]: 1, dt, u dt and u^2 dt. */
    private final double[][] basis = new double[TERMS.size()][SAMPLES];

    /** The same, each without its parts along the earlier terms. */
    private final double[][] orthogonal = new double[TERMS.size()][SAMPLES];

    Glide(Segment segment) {
        this.segment = segment;
        Layout layout = segment.gaussians().layout();
        terms = layout.has(Group.BEZIER_NU) ? TERMS.size() : layout.has(Group.NU) ? 2 : 1;
        fitted = new FieldValues(layout);
    }

    /**
     * Sets the position and the motion of a Gaussian whose time and duration are rounded already. The last term is rounded
     * first, and the earlier ones make up for its error as far as they can (Babai's nearest plane).
     */
    Miss round(Trajectory path, double positionStep, RoundedGaussian rounded) {
        double angle = sample(path, rounded.values());
        orthogonalise();
        for (int term = terms - 1; term >= 0; term--) {
            double[] direction = orthogonal[term];
            double square = dot(direction, direction);
            Vec3 sum = Vec3.ZERO;
            for (int k = 0; k < SAMPLES; k++) {
                sum = sum.plus(remainders[k].times(weights[k] * direction[k]));
            }
            Field field = TERMS.get(term);
            fitted.put(field, 0, square > 0 ? sum.times(1 / square) : Vec3.ZERO);
            rounded.round(
                    field,
                    fitted,
                    positionStep / Math.sqrt(square),
                    field.predictionRate() > 0 ? RoundedGaussian.NEAREST : RoundedGaussian.FAVOUR_ZERO);
            Vec3 value = rounded.values().vector(field);
            for (int k = 0; k < SAMPLES; k++) {
                remainders[k] = remainders[k].minus(value.times(basis[term][k]));
            }
        }
        UNUSED.forEach(rounded::clear);
        double squaredDistance = 0;
        for (int k = 0; k < SAMPLES; k++) {
            squaredDistance += weights[k] * remainders[k].dot(remainders[k]);
        }
        return new Miss(Math.sqrt(squaredDistance), angle);
    }

    /** Fills the samples, and returns the root mean square of the turn. The weights are squared opacities, and add up to 1. */
    private double sample(Trajectory path, FieldValues rounded) {
        double centre = rounded.of(Field.TIME)[0];
        double duration = Math.exp(rounded.of(Field.LOG_DURATION)[0]);
        double nearest = segment.clamp(path.centralTime());
        double from = segment.clamp(nearest - REACH * path.duration());
        double to = segment.clamp(nearest + REACH * path.duration());
        double total = 0;
        double squaredTurn = 0;
        for (int k = 0; k < SAMPLES; k++) {
            double time = from + (to - from) * k / (SAMPLES - 1);
            double u = Math.max(-1, Math.min(1, (time - centre) / (2 * duration)));
            basis[0][k] = 1;
            basis[1][k] = time - centre;
            basis[2][k] = u * basis[1][k];
            basis[3][k] = u * basis[2][k];
            remainders[k] = path.mean(time);
            weights[k] = Math.pow(path.opacity(time), 2);
            total += weights[k];
            // 3 - trace is 2 - 2 cos(angle), the squared chord of the angle.
            Mat3 turn = path.turn(time);
            squaredTurn += weights[k]
                    * Math.max(
                            0,
                            3 - turn.row0().x() - turn.row1().y() - turn.row2().z());
        }
        for (int k = 0; k < SAMPLES; k++) {
            weights[k] /= total;
        }
        return Math.sqrt(squaredTurn / total);
    }

    private void orthogonalise() {
        for (int term = 0; term < terms; term++) {
            double[] direction = orthogonal[term];
            System.arraycopy(basis[term], 0, direction, 0, SAMPLES);
            for (int earlier = 0; earlier < term; earlier++) {
                double square = dot(orthogonal[earlier], orthogonal[earlier]);
                double share = square > 0 ? dot(direction, orthogonal[earlier]) / square : 0;
                for (int k = 0; k < SAMPLES; k++) {
                    direction[k] -= share * orthogonal[earlier][k];
                }
            }
            if (term > 0 && dot(direction, direction) < MIN_SHARE * dot(basis[1], basis[1])) {
                Arrays.fill(direction, 0);
            }
        }
    }

    private double dot(double[] first, double[] second) {
        double sum = 0;
        for (int k = 0; k < SAMPLES; k++) {
            sum += weights[k] * first[k] * second[k];
        }
        return sum;
    }
}

package trigs.train;

import java.util.Arrays;
import java.util.stream.IntStream;
import trigs.backend.OptimiserState;
import trigs.math.Mat3;
import trigs.math.Vec3;
import trigs.model.Gaussians;
import trigs.model.Group;
import trigs.model.Layout;

/**
 * One round of splitting. The moving Gaussians that matter least to the pictures are pruned, and those that matter most are
 * each split in two in the rows that came free. It works on the host, alike for every back end.
 */
final class Splitting {
    /** A split gains only a part of a Gaussian's importance, and pruning loses all of it. */
    private static final double MIN_RATIO = 8;

    /** With fewer updates Adam's moments say too little. A Gaussian that no training camera sees is thus kept. */
    private static final int MIN_UPDATES = 10;

    /** The halves lie this many standard deviations each way along the longest axis, and are this share as long. */
    private static final double HALF = 0.68;

    /** The halves overlap, so each lets through this power of the light that the whole did. */
    private static final double TRANSMITTANCE_POWER = 0.75;

    /** A half's squared gradients, as a share of the whole's. */
    private static final float SECOND_MOMENT_SHARE = 0.35f;

    /** The bounds of the measure of contrast, which stand for differences of colour of about 0.05 and 0.2. */
    private static final double MIN_CONTRAST = 0.05;

    private static final double MAX_CONTRAST = 1;

    private final OptimiserState state;
    private final Gaussians gaussians;
    private final double beta2;

    /** {@code beta2} is the decay of the state's second moments. */
    Splitting(OptimiserState state, double beta2) {
        this.state = state;
        this.beta2 = beta2;
        gaussians = state.gaussians();
    }

    /** Recycles up to a share of the moving Gaussians in place, and returns how many. */
    int run(double share) {
        // Floats that are not negative sort as their bits do, so one sort of longs orders the rows by importance.
        long[] ranked = IntStream.range(0, gaussians.count())
                .filter(row -> !gaussians.isStill(row) && updates(row) >= MIN_UPDATES && gaussians.isSound(row))
                .mapToLong(row -> (long) Float.floatToIntBits((float) importance(row)) << 32 | row)
                .filter(key -> Float.isFinite(importanceOf(key)))
                .sorted()
                .toArray();
        int count = 0;
        while (count < (int) (share * ranked.length)
                && importanceOf(ranked[ranked.length - 1 - count]) > MIN_RATIO * importanceOf(ranked[count])) {
            count++;
        }
        // Rows are in the order of time. Pairing both lists in that order keeps those that are drawn together near.
        int[] pruned = rowsOf(ranked, 0, count);
        int[] donors = rowsOf(ranked, ranked.length - count, ranked.length);
        for (int i = 0; i < count; i++) {
            split(donors[i], pruned[i]);
        }
        return count;
    }

    private static float importanceOf(long key) {
        return Float.intBitsToFloat((int) (key >> 32));
    }

    private static int[] rowsOf(long[] ranked, int from, int to) {
        return Arrays.stream(ranked, from, to)
                .mapToInt(key -> (int) key)
                .sorted()
                .toArray();
    }

    private float updates(int row) {
        return state.tallies()[row * OptimiserState.TALLIES + OptimiserState.UPDATES];
    }

    /**
     * The squared gradient by the Gaussian's size, summed over its updates. It grows with its area, its opacity, its life and
     * its contrast. SSIM's gradient slights strong edges, where most of the squared error is, so contrast counts once more:
     * the gradient by size has the difference of colour as a factor, and the gradient by colour does not.
     */
    private double importance(int row) {
        double bySize = secondMoment(row, Layout.LOG_SCALE);
        double contrast = bySize / (secondMoment(row, Layout.SH_DC) + Float.MIN_NORMAL);
        double bias = 1 - StrictMath.pow(beta2, updates(row));
        return updates(row) * bySize / bias * Math.sqrt(MIN_CONTRAST + Math.min(MAX_CONTRAST, contrast));
    }

    /** The sum over the three columns from {@code column}. */
    private double secondMoment(int row, int column) {
        Vec3 moments = Vec3.at(state.secondMoments(), row * gaussians.stride() + column);
        return moments.x() + moments.y() + moments.z();
    }

    /** Both halves keep the donor's twist and anchor, so they move as one body. */
    private void split(int donor, int free) {
        float[] rows = gaussians.rows();
        int stride = gaussians.stride();
        int at = donor * stride;
        Vec3 logScale = gaussians.vector(donor, Group.LOG_SCALE);
        int axis = logScale.y() > logScale.x() ? 1 : 0;
        axis = logScale.z() > logScale.get(axis) ? 2 : axis;
        int turn = at + Layout.ROTATION;
        Vec3 offset = Mat3.ofQuaternion(rows[turn], rows[turn + 1], rows[turn + 2], rows[turn + 3])
                .transposed()
                .row(axis)
                .times(HALF * StrictMath.exp(logScale.get(axis)));
        gaussians.set(donor, Group.LOG_SCALE, axis, logScale.get(axis) + StrictMath.log(HALF));
        // The odds of an opacity are 1 / transmittance - 1. They are kept below those of 0.99, the cap on alpha.
        double odds = StrictMath.exp(rows[at + Layout.OPACITY]);
        double halfOdds = StrictMath.expm1(TRANSMITTANCE_POWER * StrictMath.log1p(odds));
        gaussians.set(donor, Group.OPACITY, 0, StrictMath.log(Math.min(99, halfOdds)));
        for (int column = at; column < at + stride; column++) {
            state.firstMoments()[column] = 0;
            state.secondMoments()[column] *= SECOND_MOMENT_SHARE;
        }
        copy(rows, stride, donor, free);
        copy(state.firstMoments(), stride, donor, free);
        copy(state.secondMoments(), stride, donor, free);
        copy(state.tallies(), OptimiserState.TALLIES, donor, free);
        Vec3 centre = gaussians.vector(donor, Group.POSITION);
        gaussians.set(donor, Group.POSITION, centre.plus(offset));
        gaussians.set(free, Group.POSITION, centre.minus(offset));
    }

    private static void copy(float[] values, int width, int from, int to) {
        System.arraycopy(values, from * width, values, to * width, width);
    }
}

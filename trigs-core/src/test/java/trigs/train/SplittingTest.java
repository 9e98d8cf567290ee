package trigs.train;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import trigs.backend.OptimiserState;
import trigs.math.Vec3;
import trigs.model.Gaussians;
import trigs.model.Group;
import trigs.model.Layout;
import trigs.model.MotionModel;
import trigs.motion.Trajectory;

class SplittingTest {
    private static final int COUNT = 20;

    private final Gaussians gaussians = new Gaussians(new Layout(MotionModel.TRIGS, true, 0), COUNT);
    private final OptimiserState state = OptimiserState.fresh(gaussians);

    /** Needles of equal importance along x = row. Their own y axis is the longest, and points along the world's -x. */
    SplittingTest() {
        for (int row = 0; row < COUNT; row++) {
            gaussians.set(row, Group.POSITION, new Vec3(row, 0, 0));
            gaussians.set(row, Group.LOG_SCALE, new Vec3(-5, Math.log(0.1), -5));
            gaussians.set(row, Group.ROTATION, 0, 1);
            gaussians.set(row, Group.ROTATION, 3, 1);
            gaussians.set(row, Group.OMEGA, new Vec3(0, 0, 1));
            setGradients(row, 1, 1);
            setUpdates(row, 1000);
        }
    }

    private void setGradients(int row, float bySize, float byColour) {
        state.secondMoments()[row * gaussians.stride() + Layout.LOG_SCALE] = bySize;
        state.secondMoments()[row * gaussians.stride() + Layout.SH_DC] = byColour;
    }

    private void setUpdates(int row, int updates) {
        state.tallies()[row * OptimiserState.TALLIES + OptimiserState.UPDATES] = updates;
    }

    /** The rows that a round changes. */
    private int[] changedBy(double share) {
        float[] before = gaussians.rows().clone();
        int recycled = new Splitting(state, 0.99).run(share);
        int stride = gaussians.stride();
        int[] changed = IntStream.range(0, COUNT)
                .filter(row -> !Arrays.equals(
                        before, row * stride, (row + 1) * stride, gaussians.rows(), row * stride, (row + 1) * stride))
                .toArray();
        assertThat(changed).hasSize(2 * recycled);
        return changed;
    }

    @Test
    void theHalvesLieAlongTheLongestAxisAndMoveAsOne() {
        setGradients(3, 0.1f, 0.1f);
        setGradients(12, 2, 2);

        assertThat(changedBy(0.05)).containsExactly(3, 12);
        assertThat(gaussians.get(12, Group.POSITION, 0)).isCloseTo(12 - 0.068f, within(1e-5f));
        assertThat(gaussians.get(3, Group.POSITION, 0)).isCloseTo(12 + 0.068f, within(1e-5f));
        Trajectory half = new Trajectory(gaussians, 3);
        assertThat(half.mean(2).minus(new Trajectory(gaussians, 12).mean(2)).length())
                .isCloseTo(0.136, within(1e-5));
        assertThat(half.opacity(0)).isCloseTo(1 - Math.pow(0.5, 0.75), within(1e-6));
        assertThat(Math.exp(gaussians.get(3, Group.LOG_SCALE, 1))).isCloseTo(0.068, within(1e-6));
    }

    @Test
    void nothingIsRecycledAmongNearEquals() {
        setGradients(12, 7, 7);

        assertThat(changedBy(0.5)).isEmpty();
    }

    @Test
    void aLongLifeAndAStrongEdgeCount() {
        setUpdates(5, 3000);
        setGradients(9, 1, 100);

        assertThat(changedBy(0.5)).containsExactly(5, 9);
    }

    @Test
    void stillUnseenAndUnsoundGaussiansAreLeftAlone() {
        setGradients(0, 1e-6f, 1e-6f);
        gaussians.set(0, Group.LOG_DURATION, 0, Gaussians.STILL_LOG_DURATION);
        setGradients(1, 0, 0);
        setUpdates(1, 0);
        setGradients(2, Float.NaN, 1);
        setGradients(3, 1e6f, 1e6f);
        gaussians.set(3, Group.SH_DC, 0, Float.NaN);

        assertThat(changedBy(0.5)).isEmpty();
    }
}

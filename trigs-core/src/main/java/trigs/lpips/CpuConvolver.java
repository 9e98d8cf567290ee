package trigs.lpips;

import java.util.Arrays;
import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.VectorSpecies;
import trigs.backend.Convolver;
import trigs.math.Simd;
import trigs.math.Workers;

/**
 * Convolutions on the host's threads. A tile of a few positions by two vectors of outputs stays in registers for a
 * whole row of the filter, and the input is read where it lies.
 */
final class CpuConvolver implements Convolver {
    private static final VectorSpecies<Float> FLOATS = Simd.FLOATS;
    private static final int LANES = Simd.LANES;
    private static final int PANEL = 2 * LANES;

    /** AVX2 has 16 registers, and the compiler spills the taller tile there. */
    private static final int TILE = LANES == 8 ? 4 : 6;

    private static final int POSITIONS_PER_TASK = 32 * TILE;

    private final Workers workers;

    CpuConvolver(Workers workers) {
        this.workers = workers;
    }

    @Override
    public Filter load(float[] weights, int taps, int inputs, int outputs) {
        int depth = taps * inputs;
        float[][] panels = new float[outputs / PANEL][depth * PANEL];
        for (int panel = 0; panel < panels.length; panel++) {
            for (int k = 0; k < depth; k++) {
                System.arraycopy(weights, k * outputs + panel * PANEL, panels[panel], k * PANEL, PANEL);
            }
        }
        return (in, shifts, positions, out) -> {
            Product product = new Product(in, inputs, shifts, runLength(shifts), positions, out, outputs);
            int stretches = (positions + POSITIONS_PER_TASK - 1) / POSITIONS_PER_TASK;
            workers.forEach(stretches * panels.length, (task, worker) -> {
                int panel = task % panels.length;
                int first = task / panels.length * POSITIONS_PER_TASK;
                product.block(first, Math.min(positions, first + POSITIONS_PER_TASK), panels[panel], panel * PANEL);
            });
        };
    }

    /** The taps of a filter's row read neighbouring positions, and can be summed in one unbroken loop. */
    private static int runLength(int[] shifts) {
        int run = 1;
        while (run < shifts.length && shifts[run] == run) {
            run++;
        }
        for (int tap = 0; tap < shifts.length; tap++) {
            if (shifts.length % run != 0 || shifts[tap] != shifts[tap - tap % run] + tap % run) {
                return 1;
            }
        }
        return run;
    }

    @Override
    public void close() {}

    private record Product(float[] in, int inputs, int[] shifts, int run, int positions, float[] out, int outputs) {
        void block(int first, int end, float[] panel, int firstOutput) {
            for (int p = first; p < end; p++) {
                Arrays.fill(out, p * outputs + firstOutput, p * outputs + firstOutput + PANEL, 0);
            }
            for (int tap = 0; tap < shifts.length; tap += run) {
                for (int p = first; p < end; p += TILE) {
                    addTile(p, tap, panel, firstOutput);
                }
            }
        }

        /**
         * Adds one run of taps. Java 17 boxes vectors that live across nested loops, so this method has one loop. The
         * last tile repeats the last position rather than pass the row's end.
         */
        private void addTile(int p0, int tap, float[] panel, int firstOutput) {
            int p1 = Math.min(p0 + 1, positions - 1);
            int p2 = Math.min(p0 + 2, positions - 1);
            int p3 = Math.min(p0 + 3, positions - 1);
            int p4 = Math.min(p0 + 4, positions - 1);
            int p5 = Math.min(p0 + 5, positions - 1);
            FloatVector left0 = FloatVector.fromArray(FLOATS, out, p0 * outputs + firstOutput);
            FloatVector right0 = FloatVector.fromArray(FLOATS, out, p0 * outputs + firstOutput + LANES);
            FloatVector left1 = FloatVector.fromArray(FLOATS, out, p1 * outputs + firstOutput);
            FloatVector right1 = FloatVector.fromArray(FLOATS, out, p1 * outputs + firstOutput + LANES);
            FloatVector left2 = FloatVector.fromArray(FLOATS, out, p2 * outputs + firstOutput);
            FloatVector right2 = FloatVector.fromArray(FLOATS, out, p2 * outputs + firstOutput + LANES);
            FloatVector left3 = FloatVector.fromArray(FLOATS, out, p3 * outputs + firstOutput);
            FloatVector right3 = FloatVector.fromArray(FLOATS, out, p3 * outputs + firstOutput + LANES);
            FloatVector left4 = FloatVector.fromArray(FLOATS, out, p4 * outputs + firstOutput);
            FloatVector right4 = FloatVector.fromArray(FLOATS, out, p4 * outputs + firstOutput + LANES);
            FloatVector left5 = FloatVector.fromArray(FLOATS, out, p5 * outputs + firstOutput);
            FloatVector right5 = FloatVector.fromArray(FLOATS, out, p5 * outputs + firstOutput + LANES);
            int at0 = (p0 + shifts[tap]) * inputs;
            int at1 = (p1 + shifts[tap]) * inputs;
            int at2 = (p2 + shifts[tap]) * inputs;
            int at3 = (p3 + shifts[tap]) * inputs;
            int at4 = (p4 + shifts[tap]) * inputs;
            int at5 = (p5 + shifts[tap]) * inputs;
            int weights = tap * inputs * PANEL;
            int depth = run * inputs;
            for (int k = 0; k < depth; k++) {
                FloatVector left = FloatVector.fromArray(FLOATS, panel, weights + k * PANEL);
                FloatVector right = FloatVector.fromArray(FLOATS, panel, weights + k * PANEL + LANES);
                FloatVector value = FloatVector.broadcast(FLOATS, in[at0 + k]);
                left0 = value.fma(left, left0);
                right0 = value.fma(right, right0);
                value = FloatVector.broadcast(FLOATS, in[at1 + k]);
                left1 = value.fma(left, left1);
                right1 = value.fma(right, right1);
                value = FloatVector.broadcast(FLOATS, in[at2 + k]);
                left2 = value.fma(left, left2);
                right2 = value.fma(right, right2);
                value = FloatVector.broadcast(FLOATS, in[at3 + k]);
                left3 = value.fma(left, left3);
                right3 = value.fma(right, right3);
                if (TILE == 6) {
                    value = FloatVector.broadcast(FLOATS, in[at4 + k]);
                    left4 = value.fma(left, left4);
                    right4 = value.fma(right, right4);
                    value = FloatVector.broadcast(FLOATS, in[at5 + k]);
                    left5 = value.fma(left, left5);
                    right5 = value.fma(right, right5);
                }
            }
            left0.intoArray(out, p0 * outputs + firstOutput);
            right0.intoArray(out, p0 * outputs + firstOutput + LANES);
            left1.intoArray(out, p1 * outputs + firstOutput);
            right1.intoArray(out, p1 * outputs + firstOutput + LANES);
            left2.intoArray(out, p2 * outputs + firstOutput);
            right2.intoArray(out, p2 * outputs + firstOutput + LANES);
            left3.intoArray(out, p3 * outputs + firstOutput);
            right3.intoArray(out, p3 * outputs + firstOutput + LANES);
            if (TILE == 6) {
                left4.intoArray(out, p4 * outputs + firstOutput);
                right4.intoArray(out, p4 * outputs + firstOutput + LANES);
                left5.intoArray(out, p5 * outputs + firstOutput);
                right5.intoArray(out, p5 * outputs + firstOutput + LANES);
            }
        }
    }
}

package trigs.lpips;

import java.util.stream.IntStream;
import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.VectorSpecies;
import trigs.math.Simd;
import trigs.math.Workers;

/** The largest value under a window that moves two positions at a time. */
final class MaxPool extends SlidingWindow {
    private static final VectorSpecies<Float> FLOATS = Simd.FLOATS;

    private final Band output;
    private final int[] offsets;

    /** With {@code pastEdge} a row and a column of zeros follow the input, so that the last window may hang over. */
    MaxPool(Shape input, int size, boolean pastEdge, int bandRows, Workers workers) {
        super(input, size, 2, 0, pastEdge ? 1 : 0, bandRows, workers);
        output = new Band(this.bandRows, outputWidth, input.channels());
        offsets = IntStream.range(0, size * size)
                .map(tap -> window.at(tap / size, 0, tap % size))
                .toArray();
    }

    @Override
    Band compute(int rows) {
        workers.forEach(2 * rows, (task, worker) -> pool(task / 2, task % 2));
        return output;
    }

    private void pool(int row, int picture) {
        for (int x = 0; x < outputWidth; x++) {
            int from = window.at(2 * row, picture, 2 * x);
            int to = output.at(row, picture, x);
            for (int channel = 0; channel < output.channels(); channel += Simd.LANES) {
                // The input comes from a ReLU, so nothing is below zero.
                FloatVector largest = FloatVector.zero(FLOATS);
                for (int offset : offsets) {
                    FloatVector value = FloatVector.fromArray(FLOATS, window.values(), from + offset + channel);
                    largest = largest.blend(value, largest.lt(value));
                }
                largest.intoArray(output.values(), to + channel);
            }
        }
    }
}

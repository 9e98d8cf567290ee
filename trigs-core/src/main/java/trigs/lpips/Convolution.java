package trigs.lpips;

import java.util.stream.IntStream;
import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.VectorSpecies;
import trigs.backend.Convolver;
import trigs.math.Simd;
import trigs.math.Workers;

/** A convolution of stride 1, its bias and its ReLU. */
final class Convolution extends SlidingWindow {
    private static final VectorSpecies<Float> FLOATS = Simd.FLOATS;

    private final Convolver.Filter filter;
    private final float[] bias;
    private final int[] shifts;
    private final Band output;

    Convolution(
            Shape input, int size, int padding, Convolver.Filter filter, float[] bias, int bandRows, Workers workers) {
        super(input, size, 1, padding, padding, bandRows, workers);
        this.filter = filter;
        this.bias = bias;
        shifts = IntStream.range(0, size * size)
                .map(tap -> tap / size * 2 * window.span() + tap % size)
                .toArray();
        // The window's rows are convolved as one long row. Outputs that straddle two rows are computed but never read.
        output = new Band(this.bandRows, window.span(), bias.length);
    }

    @Override
    Band compute(int rows) {
        filter.apply(window.values(), shifts, rows * 2 * window.span() - (size - 1), output.values());
        workers.forEach(2 * rows, (task, worker) -> activate(output.at(task / 2, task % 2, 0)));
        return output;
    }

    private void activate(int row) {
        float[] values = output.values();
        FloatVector zero = FloatVector.zero(FLOATS);
        for (int x = 0, at = row; x < outputWidth; x++, at += bias.length) {
            for (int channel = 0; channel < bias.length; channel += Simd.LANES) {
                FloatVector value = FloatVector.fromArray(FLOATS, values, at + channel)
                        .add(FloatVector.fromArray(FLOATS, bias, channel));
                value.blend(zero, value.lt(zero)).intoArray(values, at + channel);
            }
        }
    }
}

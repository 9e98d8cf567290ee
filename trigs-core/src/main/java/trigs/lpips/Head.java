package trigs.lpips;

import java.util.Arrays;
import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.VectorOperators;
import jdk.incubator.vector.VectorSpecies;
import trigs.math.Simd;
import trigs.math.Workers;
import trigs.metrics.Pair;

/** One layer's term of LPIPS: the weighted squared distance between unit feature vectors, averaged over positions. */
final class Head implements NetworkLayer {
    private static final VectorSpecies<Float> FLOATS = Simd.FLOATS;

    private final float[] weights;
    private final int width;
    private final boolean[][] scored;
    private final double[] rowDistances;
    private final int[] rowCounts;
    private final Workers workers;

    Head(SlidingWindow.Shape shape, float[] weights, Workers workers) {
        this.scored = new boolean[shape.height()][shape.width()];
        this.weights = weights;
        this.width = shape.width();
        this.rowDistances = new double[shape.height()];
        this.rowCounts = new int[shape.height()];
        this.workers = workers;
    }

    /** A position of the feature map counts if the picture's pixel at that position's centre is valid. */
    void maskAs(Pair pair) {
        for (int y = 0; y < scored.length; y++) {
            int pixelY = (2 * y + 1) * pair.height() / (2 * scored.length);
            for (int x = 0; x < width; x++) {
                scored[y][x] = pair.isScored((2 * x + 1) * pair.width() / (2 * width), pixelY);
            }
        }
    }

    double mean() {
        return Arrays.stream(rowDistances).sum() / Arrays.stream(rowCounts).sum();
    }

    @Override
    public void accept(Band band, int top, int rows) {
        workers.forEach(rows, (row, worker) -> {
            double total = 0;
            int count = 0;
            for (int x = 0; x < width; x++) {
                if (scored[top + row][x]) {
                    total += distance(band.values(), band.at(row, 0, x), band.at(row, 1, x));
                    count++;
                }
            }
            rowDistances[top + row] = total;
            rowCounts[top + row] = count;
        });
    }

    private float distance(float[] values, int render, int truth) {
        float renderScale = inverseLength(values, render);
        float truthScale = inverseLength(values, truth);
        FloatVector total = FloatVector.zero(FLOATS);
        for (int channel = 0; channel < weights.length; channel += Simd.LANES) {
            FloatVector difference = FloatVector.fromArray(FLOATS, values, render + channel)
                    .mul(renderScale)
                    .sub(FloatVector.fromArray(FLOATS, values, truth + channel).mul(truthScale));
            total = difference.mul(difference).fma(FloatVector.fromArray(FLOATS, weights, channel), total);
        }
        return total.reduceLanes(VectorOperators.ADD);
    }

    private float inverseLength(float[] values, int at) {
        FloatVector squares = FloatVector.zero(FLOATS);
        for (int channel = 0; channel < weights.length; channel += Simd.LANES) {
            FloatVector value = FloatVector.fromArray(FLOATS, values, at + channel);
            squares = value.fma(value, squares);
        }
        return 1 / ((float) Math.sqrt(squares.reduceLanes(VectorOperators.ADD)) + 1e-10f);
    }
}

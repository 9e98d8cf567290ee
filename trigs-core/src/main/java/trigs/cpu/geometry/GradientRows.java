package trigs.cpu.geometry;

import java.util.Arrays;
import trigs.api.Internal;
import trigs.cpu.simd.Columns;
import trigs.cpu.simd.Triple;

/** The gradient of a batch, laid out as its Gaussians' rows so that Adam can run along both. */
@Internal
public final class GradientRows {
    public final float[] values;
    public final int stride;
    private final Batch batch;

    public GradientRows(Batch batch) {
        this.batch = batch;
        stride = batch.layout.stride();
        values = new float[Columns.WIDTH * stride];
    }

    public void clear() {
        Arrays.fill(values, 0);
    }

    void set(int column, float[] gradient) {
        for (int lane = 0; lane < batch.count; lane++) {
            values[lane * stride + column] = gradient[lane];
        }
    }

    void set(int column, Triple gradient) {
        for (int lane = 0; lane < batch.count; lane++) {
            gradient.write(lane, values, lane * stride + column);
        }
    }
}

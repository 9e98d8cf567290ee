package trigs.cpu.raster;

import trigs.api.Internal;
import trigs.backend.ViewGradient;

/** A run of a view's candidates that one task projects, bins and later updates. */
@Internal
public final class SplatRange {
    /** Its candidates run from here to {@link #candidatesEnd}, and its splats from here to {@link #splatsEnd}. */
    public int start;

    public int candidatesEnd;
    public int splatsEnd;

    /** Whether none of its Gaussians moves or fades. */
    public boolean fixed;

    /** Whether its Gaussians are only drawn, and not updated. */
    public boolean held;

    /** How many of them the step updated. */
    public int updated;

    /** For each tile, the range's count of entries there; then where in the tile's bin its next one goes. */
    int[] cursors = new int[0];

    /** Where its instances start, and how many there are. */
    public int firstInstance;

    long instances;

    /** Its share of the gradient by the view. */
    public final double[] byView = new double[ViewGradient.SIZE];

    /** Never read. Storing a prefetched value keeps the JIT from dropping the loads. */
    public float prefetched;

    // Its sums of the regularisers.
    public double opacityLoss;
    public double motionLoss;
    public double rigidLoss;
}

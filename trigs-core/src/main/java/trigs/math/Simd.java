package trigs.math;

import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.VectorShape;
import jdk.incubator.vector.VectorSpecies;
import trigs.api.Internal;

/**
 * The vector width of every SIMD loop: the processor's own, unless {@code -Dtrigs.lanes=4|8|16} sets it. No other width
 * may be used anywhere: a second one spoils the JIT's type profiles inside the Vector API, and loops start to box.
 */
public final class Simd {
    public static final int LANES =
            Integer.getInteger("trigs.lanes", Math.max(4, Math.min(16, FloatVector.SPECIES_PREFERRED.length())));
    public static final VectorSpecies<Float> FLOATS =
            VectorSpecies.of(float.class, VectorShape.forBitSize(LANES * Float.SIZE));

    @Internal
    public static final VectorSpecies<Integer> INTS = FLOATS.withLanes(int.class);

    /**
     * The index at which a float array's contents meet a cache line, given a header of 16 bytes and the launcher's
     * -XX:ObjectAlignmentInBytes=64. Elsewhere it costs nothing but these few floats.
     */
    public static final int ALIGNED = 12;

    private Simd() {}

    /** {@code count} rounded up to whole vectors. */
    public static int padded(int count) {
        return (count + LANES - 1) & -LANES;
    }
}

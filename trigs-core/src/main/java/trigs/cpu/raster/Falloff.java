package trigs.cpu.raster;

/**
 * The constants of a splat's alpha. Its exponent is kept as e = -log2(255 alpha) / 8, which lies between -1 and 0 wherever
 * the splat shows. There the eighth root of alpha is a short polynomial in e, and three squarings give alpha to 3e-5 of its
 * value.
 *
 * <p>Limits are given as the bits of their floats. Positive floats order as their bits do, and JDK 17 compiles integer
 * minima and sign masks to half the instructions of a float comparison and a blend.
 */
final class Falloff {
    /** From a natural logarithm to the exponent's units. */
    static final float SCALE = (float) (1 / (8 * Math.log(2)));

    static final int MAX_ALPHA = Float.floatToRawIntBits(0.99f);
    static final int MIN_TRANSMITTANCE = Float.floatToRawIntBits(1e-4f);

    static final float C0 = 0.50024593f;
    static final float C1 = -0.34667237f;
    static final float C2 = 0.12077647f;
    static final float C3 = -0.026024837f;
    static final float C4 = 0.0067670837f;

    private Falloff() {}
}

package trigs.cpu.raster;

import trigs.cpu.geometry.Project;

/**
 * The constants of a splat's alpha. Its exponent is kept as e = 1 + log2(alpha) / 8, which lies between 0 and 1 wherever
 * the splat shows. There 2^(e - 1) is a short polynomial, and three squarings give alpha to 3e-5 of its value.
 */
final class Falloff {
    /** From a natural logarithm to the exponent's units. */
    static final float SCALE = (float) (1 / (8 * Math.log(2)));

    /** The exponent of an alpha of 1/255. */
    static final float FAINTEST = 1 - SCALE * Project.LOG_255;

    static final float MAX_ALPHA = 0.99f;
    static final float MIN_TRANSMITTANCE = 1e-4f;

    static final float C0 = 0.5000013f;
    static final float C1 = 0.34650192f;
    static final float C2 = 0.12072138f;
    static final float C3 = 0.026005732f;
    static final float C4 = 0.0067670837f;

    private Falloff() {}
}

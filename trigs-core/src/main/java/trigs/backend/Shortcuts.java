package trigs.backend;

import trigs.api.Internal;

/**
 * The work that a step leaves to other steps.
 *
 * @param holdsHarmonics the harmonics above the constant one are drawn, but they and their moments do not change, and no
 *     gradient passes through the direction of view
 * @param pixelStride the step's pixels are this many of the full picture's apart
 * @param hidesStill the still Gaussians are not drawn, so the background shows in their place
 */
@Internal
public record Shortcuts(boolean holdsHarmonics, SsimRows ssimRows, int pixelStride, boolean hidesStill) {

    public static final Shortcuts NONE = new Shortcuts(false, SsimRows.ALL, 1);

    /** What 3DGS adds to the diagonal of a splat's covariance, in square pixels of the full picture. */
    private static final float BLUR = 0.3f;

    /** With the still Gaussians drawn. */
    public Shortcuts(boolean holdsHarmonics, SsimRows ssimRows, int pixelStride) {
        this(holdsHarmonics, ssimRows, pixelStride, false);
    }

    /** The blur in the square pixels of the step's own picture. */
    public float blur() {
        return BLUR / (pixelStride * pixelStride);
    }

    /**
     * The rows of the SSIM map that count. Where half of them count, each counts twice, so the loss and its gradient
     * with {@link #EVEN} and with {@link #ODD} have those with {@link #ALL} as their mean.
     */
    public enum SsimRows {
        ALL,
        EVEN,
        ODD;

        /** The distance between the rows that count, which is also their weight. */
        public int stride() {
            return this == ALL ? 1 : 2;
        }

        public int weightOf(int row) {
            return has(row) ? stride() : 0;
        }

        public boolean has(int row) {
            return this == ALL || (this == ODD) == ((row & 1) == 1);
        }
    }
}

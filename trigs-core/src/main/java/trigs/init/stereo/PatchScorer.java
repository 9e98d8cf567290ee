package trigs.init.stereo;

import trigs.init.views.ImagePyramid;

/**
 * Scores a plane for one patch of a reference view, by normalised cross-correlation with a source view and by colour.
 * A plane is given as {@link DepthMap} stores it.
 */
final class PatchScorer {
    /** The cost of a patch that matches nothing, or that the source view does not see. A perfect match costs 0. */
    static final float NO_MATCH = 1;

    /** The variance of luma for noise of half an 8-bit level in each channel. Adding it keeps noise from correlating. */
    private static final float NOISE_VARIANCE = 36;

    private static final float MAX_COLOUR_PENALTY = 0.6f;

    // The samples' offsets from the patch's centre, in pixels. None is larger than RADIUS.
    private static final int[] OFFSET_X = {-3, -1, 1, 3, -3, -1, 1, 3, -3, -1, 1, 3, -3, -1, 1, 3};
    private static final int[] OFFSET_Y = {-3, -3, -3, -3, -1, -1, -1, -1, 1, 1, 1, 1, 3, 3, 3, 3};
    private static final int SAMPLES = 16;
    private static final int RADIUS = 3;

    /** One pixel in the fixed-point positions, which pack u into the low half of a long and v into the high half. */
    private static final float PIXEL = 1 << 16;

    /** Lumas are interpolated at sixteenths of a pixel each way, which multiplies them by this. */
    private static final float LUMA_SCALE = 256;

    private final ImagePyramid image;
    private final float inverseFx;
    private final float inverseFy;
    private final float[] weights = new float[SAMPLES];

    /** Each sample's weight times its luma's difference from the mean. */
    private final float[] weightedLuma = new float[SAMPLES];

    private float variance;
    private int scaledMeanLuma;
    private float colourWeight;
    private int centreColour;
    private float x;
    private float y;

    PatchScorer(ImagePyramid image) {
        this.image = image;
        inverseFx = (float) (1 / image.projection.camera.fx());
        inverseFy = (float) (1 / image.projection.camera.fy());
    }

    /** Loads a node's patch. Samples unlike the centre in colour weigh less, since they may lie on another surface. */
    void begin(DepthMap map, int node) {
        int width = image.projection.width;
        int height = image.projection.height;
        int centreX = map.pixelX(node);
        int centreY = map.pixelY(node);
        x = map.x(node);
        y = map.y(node);
        centreColour = image.colours[centreY * width + centreX];
        float total = Float.MIN_NORMAL;
        float sum = 0;
        for (int i = 0; i < SAMPLES; i++) {
            int column = centreX + OFFSET_X[i];
            int row = centreY + OFFSET_Y[i];
            weights[i] = 0;
            if (column >= 0 && column < width && row >= 0 && row < height) {
                int colour = image.colours[row * width + column];
                weights[i] = (image.mask[row * width + column] ? 1 : 0.03f)
                        / (120 + ImagePyramid.difference(colour, centreColour));
                weightedLuma[i] = ImagePyramid.luma(colour);
                total += weights[i];
                sum += weights[i] * weightedLuma[i];
            }
        }
        float normaliser = 1 / total;
        float mean = sum * normaliser;
        float squares = NOISE_VARIANCE;
        for (int i = 0; i < SAMPLES; i++) {
            float centred = weightedLuma[i] - mean;
            weights[i] *= normaliser;
            weightedLuma[i] = weights[i] * centred;
            squares += weightedLuma[i] * centred;
        }
        variance = squares;
        scaledMeanLuma = (int) (LUMA_SCALE * mean);
        colourWeight = 1.5f / (mean + 400);
    }

    /** Whether the source view sees the patch's centre on a plane, inside its mask and from the front. */
    boolean sees(SourceView source, float inverseDepth, float slopeX, float slopeY) {
        float[] eye = source.eye;
        if (slopeX * eye[0] + slopeY * eye[1] + (inverseDepth - slopeX * x - slopeY * y) * eye[2] >= 0.85f) {
            return false;
        }
        float[] h = source.homography;
        float scale = 1 / (h[8] * x + h[9] * y + h[10] + h[11] * inverseDepth);
        float u = (h[0] * x + h[1] * y + h[2] + h[3] * inverseDepth) * scale;
        float v = (h[4] * x + h[5] * y + h[6] + h[7] * inverseDepth) * scale;
        return maskedPixel(source, u, v, scale) >= 0;
    }

    /**
     * Returns 1 - correlation + a penalty for the centre's colour, and at most NO_MATCH.
     *
     * @param limit a higher cost is of no interest to the caller, and may be returned as NO_MATCH
     */
    float cost(SourceView source, float inverseDepth, float slopeX, float slopeY, float limit) {
        float[] h = source.homography;
        float scale = 1 / (h[8] * x + h[9] * y + h[10] + h[11] * inverseDepth);
        float u = (h[0] * x + h[1] * y + h[2] + h[3] * inverseDepth) * scale;
        float v = (h[4] * x + h[5] * y + h[6] + h[7] * inverseDepth) * scale;
        int pixel = maskedPixel(source, u, v, scale);
        if (pixel < 0) {
            return NO_MATCH;
        }
        float penalty = colourPenalty(source.colours[pixel], source.gain);
        if (penalty > limit || penalty >= MAX_COLOUR_PENALTY) {
            return NO_MATCH;
        }
        // This is the homography's Jacobian. A patch is small enough for the warp to be taken as affine across it.
        float zByX = slopeX * h[11] + h[8];
        float zByY = slopeY * h[11] + h[9];
        float uByX = (slopeX * h[3] + h[0] - u * zByX) * scale * inverseFx;
        float vByX = (slopeX * h[7] + h[4] - v * zByX) * scale * inverseFx;
        float uByY = (slopeY * h[3] + h[1] - u * zByY) * scale * inverseFy;
        float vByY = (slopeY * h[7] + h[5] - v * zByY) * scale * inverseFy;
        float area = uByX * vByY - vByX * uByY;
        if (!(area > 0.15f * source.zoom && area < 7 * source.zoom)) {
            return NO_MATCH;
        }
        float reachU = 0.6f + RADIUS * (Math.abs(uByX) + Math.abs(uByY));
        float reachV = 0.6f + RADIUS * (Math.abs(vByX) + Math.abs(vByY));
        boolean clipped = u < reachU || v < reachV || u + reachU > source.width || v + reachV > source.height;
        // Half a pixel is subtracted for the pixel centres, and a 32nd is added to round to sixteenths.
        long centre = packed(u - 15f / 32, v - 15f / 32);
        float cost = 1 + penalty - correlation(source, centre, packed(uByX, vByX), packed(uByY, vByY), clipped);
        return cost < NO_MATCH ? cost : NO_MATCH;
    }

    /** The pixel at (u, v), or -1 if it is behind the camera or outside the picture or the mask. */
    private static int maskedPixel(SourceView source, float u, float v, float inverseZ) {
        if (!(inverseZ > 0 && u >= 0 && u < source.width && v >= 0 && v < source.height)) {
            return -1;
        }
        int pixel = (int) v * source.width + (int) u;
        return source.mask[pixel] ? pixel : -1;
    }

    /** Correlation ignores the mean colour, which is all that tells one textureless surface from another. */
    private float colourPenalty(int colour, float[] gain) {
        float difference = Math.abs(ImagePyramid.channel(colour, 0) - gain[0] * ImagePyramid.channel(centreColour, 0))
                + Math.abs(ImagePyramid.channel(colour, 1) - gain[1] * ImagePyramid.channel(centreColour, 1))
                + Math.abs(ImagePyramid.channel(colour, 2) - gain[2] * ImagePyramid.channel(centreColour, 2));
        float excess = difference * colourWeight - 0.075f;
        // This is max(excess, 0) without a branch, which would often be mispredicted.
        return 0.5f * (excess + Math.abs(excess));
    }

    private static long packed(float u, float v) {
        return (long) (u * PIXEL) + ((long) (v * PIXEL) << 32);
    }

    /** The weighted correlation with the source's samples at centre + offsetX byX + offsetY byY. */
    private float correlation(SourceView source, long centre, long byX, long byY, boolean clipped) {
        int[] pairs = source.lumaPairs;
        int width = source.width;
        float sum = 0;
        float squares = 0;
        float products = 0;
        for (int i = 0; i < SAMPLES; i++) {
            long position = centre + OFFSET_X[i] * byX + OFFSET_Y[i] * byY;
            int u = (int) position;
            int v = (int) (position >> 32);
            int column = u >>> 16;
            int row = v >>> 16;
            if (clipped) {
                column = Math.max(0, Math.min(width - 2, u >> 16));
                row = Math.max(0, Math.min(source.height - 2, v >> 16));
            }
            // One product interpolates both lumas of a pair between the rows. Neither half can pass 16 bits.
            int upper = pairs[row * width + column];
            int pair = (upper << 4) + (pairs[row * width + column + width] - upper) * (v >> 12 & 15);
            int left = pair & 0xffff;
            float luma = (left << 4) + ((pair >>> 16) - left) * (u >> 12 & 15) - scaledMeanLuma;
            float weighted = weights[i] * luma;
            sum += weighted;
            squares += weighted * luma;
            products += weightedLuma[i] * luma;
        }
        float sourceVariance = Math.abs(squares - sum * sum) / (LUMA_SCALE * LUMA_SCALE) + NOISE_VARIANCE;
        return (products / LUMA_SCALE + NOISE_VARIANCE / 2) / (float) Math.sqrt(sourceVariance * variance);
    }
}

package trigs.init.stereo;

import java.util.Arrays;
import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.IntVector;
import jdk.incubator.vector.VectorOperators;
import jdk.incubator.vector.VectorSpecies;
import trigs.init.views.ImagePyramid;
import trigs.init.views.Projection;
import trigs.math.Mat3;
import trigs.math.Simd;
import trigs.math.Vec3;

/**
 * Scores {@link #PLANES} candidate planes for one patch at once, a plane to a vector lane, by normalised
 * cross-correlation with other views. No sum runs across lanes, so the vector width does not change a result.
 */
final class PatchScorer {
    static final int PLANES = 16;

    private static final VectorSpecies<Float> FLOATS = Simd.FLOATS;
    private static final VectorSpecies<Integer> INTS = FLOATS.withLanes(int.class);

    /** Adding 1.5 x 2^23 leaves a float's nearest integer in its low bits; Java 17 has no fast vector conversion. */
    private static final float ROUNDING_BIAS = 3 << 22;

    private static final int ROUNDING_BIAS_BITS = Float.floatToRawIntBits(ROUNDING_BIAS);

    /** The variance of luma for noise of half an 8-bit level in each channel. Adding it keeps noise from correlating. */
    private static final float NOISE_VARIANCE = 36;

    /** The pixels between a patch's samples. */
    private static final int SAMPLE_SPACING = 2;

    /** The candidate planes, in the form that {@link DepthMap} stores. */
    final float[] inverseDepth = new float[PLANES];

    final float[] slopeX = new float[PLANES];
    final float[] slopeY = new float[PLANES];

    private final int samples;
    private final float[] offsetX;
    private final float[] offsetY;
    private final float[] weights;
    private final float[] weightedLuma;
    private float variance;
    private float meanLuma;
    private float x;
    private float y;
    private int centreColour;
    private float inverseFocal;
    private float aspect;

    /** [6][PLANES]: the patch's centre u, v in the other view, then du/dx, dv/dx, du/dy, dv/dy. */
    private final float[] warp = new float[6 * PLANES];

    private final float[] inverseZ = new float[PLANES];
    private final int[] centres = new int[PLANES];
    private final float[] penalty = new float[PLANES];
    private final float[] correlation = new float[PLANES];

    /** [3][PLANES]: the lowest costs so far, ascending. */
    private final float[] best = new float[3 * PLANES];

    // [samples][PLANES]: each bilinear sample's top left pixel and fractions, then its upper and lower row as luma
    // pairs, then each row interpolated along x.
    private final int[] texelX;
    private final int[] texelY;
    private final float[] fractionX;
    private final float[] fractionY;
    private final int[] upper;
    private final int[] lower;
    private final float[] upperLuma;
    private final float[] lowerLuma;

    /** Works on one vector of candidates, from {@code lane} on. */
    private interface Stage {
        void run(int lane, SourceView source);
    }

    private final Stage[] warpStages = {
        (lane, other) -> project(lane, other.homography()), (lane, other) -> differentiate(lane, other.homography())
    };
    private final Stage[] sampleStages = {
        (lane, other) -> addColourPenalty(lane, other.gain()),
        (lane, other) -> locate(lane, 0, other.image().projection.width),
        (lane, other) -> locate(lane, 1, other.image().projection.height)
    };
    private final Stage[] costStages = {
        (lane, other) -> blendRow(lane, true),
        (lane, other) -> blendRow(lane, false),
        (lane, other) -> correlate(lane),
        (lane, other) -> keepBestCosts(lane)
    };

    /**
     * A view that the reference view is matched against.
     *
     * @param homography [3][4]: from the reference view's (x / z, y / z, 1, 1 / z) to the source's homogeneous pixels
     * @param eye the source camera's centre in the reference camera's frame
     * @param gain the source camera's colour gain divided by the reference camera's
     */
    record SourceView(ImagePyramid image, float[] homography, Vec3 eye, Vec3 gain) {
        static SourceView of(Projection reference, ImagePyramid image, Vec3 gain) {
            Mat3 rotation = image.projection.toPixels.times(reference.toWorld);
            Vec3 shift = image.projection.toPixels.times(reference.eye.minus(image.projection.eye));
            float[] homography = new float[12];
            for (int row = 0; row < 3; row++) {
                rotation.row(row).store(homography, 4 * row);
                homography[4 * row + 3] = (float) shift.get(row);
            }
            return new SourceView(image, homography, reference.camera.pose().toCamera(image.projection.eye), gain);
        }
    }

    /** A patch is {@code 2 * radius + 1} samples each way. */
    PatchScorer(int radius) {
        int side = 2 * radius + 1;
        samples = side * side;
        offsetX = new float[samples];
        offsetY = new float[samples];
        for (int i = 0; i < samples; i++) {
            int row = i / side;
            offsetX[i] = SAMPLE_SPACING * (i % side - radius);
            offsetY[i] = SAMPLE_SPACING * (row - radius);
        }
        weights = new float[samples];
        weightedLuma = new float[samples];
        texelX = new int[samples * PLANES];
        texelY = new int[texelX.length];
        fractionX = new float[texelX.length];
        fractionY = new float[texelX.length];
        upper = new int[texelX.length];
        lower = new int[texelX.length];
        upperLuma = new float[texelX.length];
        lowerLuma = new float[texelX.length];
    }

    /** Loads a node's patch. Samples unlike the centre in colour weigh less, since they may lie on another surface. */
    void begin(ImagePyramid image, DepthMap map, int node) {
        int width = image.projection.width;
        int centreX = map.pixelX(node);
        int centreY = map.pixelY(node);
        x = map.x(node);
        y = map.y(node);
        inverseFocal = (float) (1 / image.projection.camera.fx());
        aspect = (float) (image.projection.camera.fx() / image.projection.camera.fy());
        centreColour = image.colours[centreY * width + centreX];
        float total = 0;
        float sum = 0;
        for (int i = 0; i < samples; i++) {
            int column = centreX + (int) offsetX[i];
            int row = centreY + (int) offsetY[i];
            weights[i] = 0;
            if (column >= 0 && column < width && row >= 0 && row < image.projection.height) {
                int colour = image.colours[row * width + column];
                weights[i] = (image.mask[row * width + column] ? 1 : 0.03f)
                        / (120 + ImagePyramid.difference(colour, centreColour));
                weightedLuma[i] = ImagePyramid.luma(colour);
                total += weights[i];
                sum += weights[i] * weightedLuma[i];
            }
        }
        meanLuma = sum / total;
        variance = NOISE_VARIANCE;
        for (int i = 0; i < samples; i++) {
            float centred = weightedLuma[i] - meanLuma;
            weights[i] /= total;
            weightedLuma[i] = weights[i] * centred;
            variance += weightedLuma[i] * centred;
        }
        Arrays.fill(best, 1);
    }

    /** Whether the source view sees the first candidate's patch from the front. */
    boolean sees(SourceView source) {
        float[] h = source.homography();
        float z = h[8] * x + h[9] * y + h[10] + h[11] * inverseDepth[0];
        float u = (h[0] * x + h[1] * y + h[2] + h[3] * inverseDepth[0]) / z;
        float v = (h[4] * x + h[5] * y + h[6] + h[7] * inverseDepth[0]) / z;
        int pixel = source.image().projection.pixel(new Vec3(u, v, z));
        Vec3 plane = new Vec3(slopeX[0], slopeY[0], inverseDepth[0] - slopeX[0] * x - slopeY[0] * y);
        return pixel >= 0 && source.image().mask[pixel] && plane.dot(source.eye()) < 0.85;
    }

    void compare(SourceView source) {
        run(warpStages, source);
        if (fetchCentres(source.image())) {
            run(sampleStages, source);
            fetch(source.image().lumaPairs(), source.image().projection.width);
            run(costStages, source);
        }
    }

    /**
     * All stages pass through this one call, which the JIT therefore cannot inline. Inlined together, the stages would
     * pass the JIT's size limits, and their vectors would be boxed. Each stage is also small, because a method
     * takes more of the limits once other code has used the Vector API.
     */
    private static void run(Stage[] stages, SourceView source) {
        for (Stage stage : stages) {
            for (int lane = 0; lane < PLANES; lane += Simd.LANES) {
                stage.run(lane, source);
            }
        }
    }

    /** A weighted mean of the three lowest costs, since the other views may not see the surface. */
    float cost(int plane) {
        return 0.45f * best[plane] + 0.35f * best[PLANES + plane] + 0.2f * best[2 * PLANES + plane];
    }

    private void project(int lane, float[] h) {
        FloatVector inverseDepths = FloatVector.fromArray(FLOATS, inverseDepth, lane);
        FloatVector scale =
                FloatVector.broadcast(FLOATS, 1).div(inverseDepths.mul(h[11]).add(h[8] * x + h[9] * y + h[10]));
        inverseDepths.mul(h[3]).add(h[0] * x + h[1] * y + h[2]).mul(scale).intoArray(warp, lane);
        inverseDepths.mul(h[7]).add(h[4] * x + h[5] * y + h[6]).mul(scale).intoArray(warp, PLANES + lane);
        scale.intoArray(inverseZ, lane);
    }

    /** Computes the homography's Jacobian. A patch is small enough for the warp to be taken as affine across it. */
    private void differentiate(int lane, float[] h) {
        FloatVector scale = FloatVector.fromArray(FLOATS, inverseZ, lane).mul(inverseFocal);
        for (int i = 0; i < 4; i++) {
            int output = i % 2;
            int input = i / 2;
            FloatVector position = FloatVector.fromArray(FLOATS, warp, output * PLANES + lane);
            FloatVector slope = FloatVector.fromArray(FLOATS, input == 0 ? slopeX : slopeY, lane);
            FloatVector own = slope.mul(h[4 * output + 3]).add(h[4 * output + input]);
            FloatVector depth = slope.mul(h[11]).add(h[8 + input]);
            own.sub(position.mul(depth))
                    .mul(scale)
                    .mul(input == 0 ? 1 : aspect)
                    .intoArray(warp, (2 + i) * PLANES + lane);
        }
    }

    /** Rejects the candidates that the view cannot see or sees too foreshortened. Returns whether any is left. */
    private boolean fetchCentres(ImagePyramid image) {
        int width = image.projection.width;
        float zoom = (float) (image.projection.focal * image.projection.focal) * inverseFocal * inverseFocal;
        boolean any = false;
        for (int i = 0; i < PLANES; i++) {
            float u = warp[i];
            float v = warp[PLANES + i];
            float area = warp[2 * PLANES + i] * warp[5 * PLANES + i] - warp[3 * PLANES + i] * warp[4 * PLANES + i];
            penalty[i] = 2;
            if (inverseZ[i] > 0
                    && u >= 0
                    && u < width
                    && v >= 0
                    && v < image.projection.height
                    && area > 0.15f * zoom
                    && area < 7 * zoom) {
                int pixel = (int) v * width + (int) u;
                centres[i] = image.colours[pixel];
                penalty[i] = image.mask[pixel] ? 0 : 2;
                any |= image.mask[pixel];
            } else {
                for (int row = 0; row < 6; row++) {
                    warp[row * PLANES + i] = 0;
                }
            }
        }
        return any;
    }

    /** Correlation ignores the mean colour, which is all that tells one textureless surface from another. */
    private void addColourPenalty(int lane, Vec3 gain) {
        IntVector colours = IntVector.fromArray(INTS, centres, lane);
        FloatVector difference = FloatVector.zero(FLOATS);
        for (int channel = 0; channel < 3; channel++) {
            FloatVector value = colours.lanewise(VectorOperators.LSHR, 10 * channel)
                    .and(1023)
                    .or(ROUNDING_BIAS_BITS)
                    .reinterpretAsFloats();
            difference = difference.add(
                    value.sub(ROUNDING_BIAS + (float) gain.get(channel) * ImagePyramid.channel(centreColour, channel))
                            .abs());
        }
        difference
                .mul(1.5f / (meanLuma + 400))
                .sub(0.075f)
                .max(0)
                .min(0.6f)
                .add(FloatVector.fromArray(FLOATS, penalty, lane))
                .intoArray(penalty, lane);
    }

    /** Finds the samples along one axis of the other view, which has {@code size} pixels. */
    private void locate(int lane, int axis, int size) {
        int[] texels = axis == 0 ? texelX : texelY;
        float[] fractions = axis == 0 ? fractionX : fractionY;
        // Half a pixel is subtracted for the pixel centres, and another half so that rounding gives the floor.
        FloatVector centre =
                FloatVector.fromArray(FLOATS, warp, axis * PLANES + lane).sub(1);
        FloatVector byX = FloatVector.fromArray(FLOATS, warp, (2 + axis) * PLANES + lane);
        FloatVector byY = FloatVector.fromArray(FLOATS, warp, (4 + axis) * PLANES + lane);
        for (int i = 0; i < samples; i++) {
            FloatVector position = byX.mul(offsetX[i]).add(byY.mul(offsetY[i])).add(centre);
            FloatVector rounded = position.add(ROUNDING_BIAS);
            position.sub(rounded.sub(ROUNDING_BIAS)).add(0.5f).intoArray(fractions, i * PLANES + lane);
            rounded.reinterpretAsInts()
                    .sub(ROUNDING_BIAS_BITS)
                    .max(0)
                    .min(size - 2)
                    .intoArray(texels, i * PLANES + lane);
        }
    }

    /** Scalar loads are as fast as the Vector API's gather, and far faster on processors that have no gather. */
    private void fetch(int[] lumaPairs, int width) {
        for (int i = 0; i < upper.length; i++) {
            int texel = texelY[i] * width + texelX[i];
            upper[i] = lumaPairs[texel];
            lower[i] = lumaPairs[texel + width];
        }
    }

    /** Blends along the upper or lower row. An int becomes a float by ORing in the bias's bits and subtracting it. */
    private void blendRow(int lane, boolean isUpper) {
        int[] pairs = isUpper ? upper : lower;
        float[] blended = isUpper ? upperLuma : lowerLuma;
        float bias = ROUNDING_BIAS + meanLuma;
        for (int at = lane; at < pairs.length; at += PLANES) {
            IntVector pair = IntVector.fromArray(INTS, pairs, at);
            FloatVector left = pair.and(0xffff).or(ROUNDING_BIAS_BITS).reinterpretAsFloats();
            FloatVector right = pair.lanewise(VectorOperators.LSHR, 16)
                    .or(ROUNDING_BIAS_BITS)
                    .reinterpretAsFloats();
            right.sub(left)
                    .mul(FloatVector.fromArray(FLOATS, fractionX, at))
                    .add(left.sub(bias))
                    .intoArray(blended, at);
        }
    }

    /** Computes the weighted correlation. */
    private void correlate(int lane) {
        FloatVector sum = FloatVector.zero(FLOATS);
        FloatVector squares = FloatVector.zero(FLOATS);
        FloatVector products = FloatVector.zero(FLOATS);
        for (int i = 0; i < samples; i++) {
            int at = i * PLANES + lane;
            FloatVector top = FloatVector.fromArray(FLOATS, upperLuma, at);
            FloatVector luma = FloatVector.fromArray(FLOATS, lowerLuma, at)
                    .sub(top)
                    .mul(FloatVector.fromArray(FLOATS, fractionY, at))
                    .add(top);
            FloatVector weighted = luma.mul(weights[i]);
            sum = sum.add(weighted);
            squares = squares.add(weighted.mul(luma));
            products = products.add(luma.mul(weightedLuma[i]));
        }
        FloatVector deviations = squares.sub(sum.mul(sum))
                .abs()
                .add(NOISE_VARIANCE)
                .mul(variance)
                .sqrt();
        products.add(NOISE_VARIANCE / 2).div(deviations).intoArray(correlation, lane);
    }

    /** Inserts this view's cost, 1 - correlation + penalty, among the three lowest. */
    private void keepBestCosts(int lane) {
        FloatVector cost = FloatVector.fromArray(FLOATS, penalty, lane)
                .add(1)
                .sub(FloatVector.fromArray(FLOATS, correlation, lane));
        FloatVector first = FloatVector.fromArray(FLOATS, best, lane);
        FloatVector second = FloatVector.fromArray(FLOATS, best, PLANES + lane);
        FloatVector third = FloatVector.fromArray(FLOATS, best, 2 * PLANES + lane);
        first.min(cost).intoArray(best, lane);
        second.min(first.max(cost)).intoArray(best, PLANES + lane);
        third.min(second.max(cost)).intoArray(best, 2 * PLANES + lane);
    }
}

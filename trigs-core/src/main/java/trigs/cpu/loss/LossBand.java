package trigs.cpu.loss;

import static jdk.incubator.vector.FloatVector.broadcast;
import static jdk.incubator.vector.FloatVector.fromArray;
import static trigs.cpu.loss.WindowBlur.FIRST;
import static trigs.cpu.loss.WindowBlur.RADIUS;
import static trigs.cpu.loss.WindowBlur.TAPS;
import static trigs.math.Simd.FLOATS;
import static trigs.math.Simd.LANES;

import java.util.Arrays;
import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.VectorMask;
import jdk.incubator.vector.VectorOperators;
import org.jspecify.annotations.Nullable;
import trigs.api.Internal;
import trigs.backend.Focus;
import trigs.backend.Shortcuts.SsimRows;
import trigs.backend.Step;
import trigs.image.Image;
import trigs.image.Picture;
import trigs.image.Vignetting;
import trigs.math.Simd;

/** L1, SSIM and their gradient for a band of rows of one channel, in one sweep. x is the render and y the target. */
@Internal
public final class LossBand {
    // The places of a band's sums.
    public static final int L1 = 0;
    /** Of 1 - SSIM, which is zero for black against black and so wherever no band reaches. */
    public static final int DISSIMILARITY = 1;

    static final int BY_GAIN = 2;
    static final int BY_OFFSET = 3;
    static final int SUMS = 4;

    private static final float C1 = 0.01f * 0.01f;
    private static final float C2 = 0.03f * 0.03f;
    private static final float[] UNIT_OF_BYTE = new float[256];

    static {
        for (int i = 0; i < 256; i++) {
            UNIT_OF_BYTE[i] = i / 255f;
        }
    }

    final int width;

    @Nullable
    Vignetting vignetting;

    private final ColumnSpans spans;

    /** The spans' width in whole vectors. */
    private int padded;

    // The means of x, y, x x + y y and x y.
    private final WindowBlur[] moments = new WindowBlur[4];

    // SSIM's derivatives by the first, third and fourth of those.
    private final WindowBlur[] slopes = new WindowBlur[3];

    /** 1 within the spans' width, and 0 in the padding. */
    private final float[] inside;

    // Rings of the last rows: the render before the camera's response, and 1 where gradient flows.
    private final float[][] renders;

    private final float[][] counted;

    /** [sum][column]. */
    private final float[][] columnSums;

    private final float[] truth;
    private final float[] gradientRow;

    LossBand(int width) {
        this.width = width;
        spans = new ColumnSpans(width);
        padded = Simd.padded(width);
        Arrays.setAll(moments, i -> new WindowBlur(padded));
        Arrays.setAll(slopes, i -> new WindowBlur(padded));
        inside = new float[FIRST + padded];

        renders = new float[TAPS][FIRST + padded];

        counted = new float[TAPS][FIRST + padded];
        columnSums = new float[SUMS][FIRST + padded];
        truth = new float[FIRST + padded];
        gradientRow = new float[FIRST + padded];
    }

    void run(Step step, Image rendered, int channel, int top, int bottom, Image gradient, double[] sums) {
        int height = rendered.height();
        float gain = (float) step.response().gain().get(channel);
        float offset = (float) step.response().offset().get(channel);
        float perValue = 1f / (3f * rendered.pixels());
        narrow(step.focus(), top, bottom);
        for (float[] sum : columnSums) {
            Arrays.fill(sum, 0);
        }
        // A row's SSIM trails the input by one radius, and its gradient by two.
        SsimRows rows = step.shortcuts().ssimRows();
        int stride = rows.stride();
        for (int y = top - 2 * RADIUS; y < bottom + 2 * RADIUS; y++) {
            if (y >= 0 && y < height) {
                readRow(rendered, step, channel, y);
                formMoments(y, gain, offset, step.clipLevel());
            } else {
                pushZeros(moments, y, 1);
            }
            int mapRow = y - RADIUS;
            if (mapRow >= top - RADIUS && rows.has(mapRow)) {
                if (mapRow >= 0 && mapRow < height) {
                    pushSlopes(mapRow, stride, mapRow >= top && mapRow < bottom);
                } else {
                    pushZeros(slopes, mapRow, stride);
                }
            }
            int row = y - 2 * RADIUS;
            if (row >= top) {
                for (WindowBlur blur : slopes) {
                    blur.pull(row, row - RADIUS + (rows.has(row - RADIUS) ? 0 : 1), stride);
                }
                formGradient(
                        row,
                        gain,
                        step.weights().l1() * perValue,
                        -stride * step.weights().ssim() * perValue);
                writeRow(gradient.rgb(), (channel * height + row) * width, row);
            }
        }
        for (int sum = 0; sum < SUMS; sum++) {
            double total = 0;
            for (float value : columnSums[sum]) {
                total += value;
            }
            sums[sum] = total;
        }
    }

    private void narrow(@Nullable Focus focus, int top, int bottom) {
        spans.find(focus, width, top - 2 * RADIUS, bottom + 2 * RADIUS);
        padded = Simd.padded(spans.width());
        Arrays.fill(inside, FIRST, FIRST + spans.width(), 1);
        Arrays.fill(inside, FIRST + spans.width(), FIRST + padded, 0);
        for (WindowBlur blur : moments) {
            blur.narrow(padded);
        }
        for (WindowBlur blur : slopes) {
            blur.narrow(padded);
        }
    }

    private static void pushZeros(WindowBlur[] blurs, int y, int stride) {
        for (WindowBlur blur : blurs) {
            blur.pushZeros(y, stride);
        }
    }

    /** A row of the SSIM map adds to the loss only in the band that owns it. */
    private void pushSlopes(int y, int stride, boolean own) {
        for (WindowBlur blur : moments) {
            blur.blur(y);
        }
        formSlopes(own ? stride : 0);
        for (WindowBlur blur : slopes) {
            blur.push(y, stride);
        }
    }

    private void readRow(Image rendered, Step step, int channel, int y) {
        float[] counts = counted[y % TAPS];
        System.arraycopy(inside, FIRST, counts, FIRST, padded);
        Arrays.fill(truth, FIRST + spans.width(), FIRST + padded, 0);
        for (int span = 0; span < spans.count; span++) {
            int first = spans.first[span];
            int start = (channel * rendered.height() + y) * width + first;
            int to = FIRST + spans.packed[span];
            int length = spans.packed[span + 1] - spans.packed[span];
            System.arraycopy(rendered.rgb(), start, renders[y % TAPS], to, length);
            if (vignetting != null) {
                vignetting.apply(renders[y % TAPS], to, length, first, y);
            }
            if (step.target() instanceof Picture picture) {
                byte[] bytes = picture.rgb();
                for (int x = 0; x < length; x++) {
                    truth[to + x] = UNIT_OF_BYTE[bytes[start + x] & 0xff];
                }
                byte[] valid = picture.valid();
                for (int x = 0; valid != null && x < length; x++) {
                    if (valid[y * width + first + x] == 0) {
                        counts[to + x] = 0;
                        truth[to + x] = 0;
                    }
                }
            } else {
                System.arraycopy(((Image) step.target()).rgb(), start, truth, to, length);
            }
            Focus focus = step.focus();
            for (int x = 0; focus != null && x < length; x += Focus.CELL) {
                if (!focus.has((first + x) / Focus.CELL, y / Focus.CELL)) {
                    Arrays.fill(counts, to + x, to + Math.min(length, x + Focus.CELL), 0);
                    Arrays.fill(truth, to + x, to + Math.min(length, x + Focus.CELL), 0);
                }
            }
        }
    }

    private void writeRow(float[] gradient, int start, int y) {
        for (int span = 0; span < spans.count; span++) {
            int from = FIRST + spans.packed[span];
            int length = spans.packed[span + 1] - spans.packed[span];
            if (vignetting != null) {
                vignetting.apply(gradientRow, from, length, spans.first[span], y);
            }
            System.arraycopy(gradientRow, from, gradient, start + spans.first[span], length);
        }
    }

    private void formMoments(int row, float gain, float offset, float clipLevel) {
        float[] render = renders[row % TAPS];
        float[] target = truth;
        float[] counts = counted[row % TAPS];
        int inRing = moments[0].rowStart(row, 1) - FIRST;
        float[] xs = moments[0].ring;
        float[] ys = moments[1].ring;
        float[] squares = moments[2].ring;
        float[] products = moments[3].ring;
        for (int i = FIRST, end = FIRST + padded; i < end; i += LANES) {
            FloatVector x = fromArray(FLOATS, render, i)
                    .fma(broadcast(FLOATS, gain), broadcast(FLOATS, offset))
                    .mul(fromArray(FLOATS, counts, i));
            FloatVector y = fromArray(FLOATS, target, i);
            VectorMask<Float> clipped = y.lt(x).and(y.compare(VectorOperators.GE, clipLevel));
            x = x.blend(y, clipped);
            fromArray(FLOATS, counts, i).blend(broadcast(FLOATS, 0f), clipped).intoArray(counts, i);

            x.intoArray(xs, inRing + i);
            y.intoArray(ys, inRing + i);
            x.fma(x, y.mul(y)).intoArray(squares, inRing + i);
            x.mul(y).intoArray(products, inRing + i);
        }
    }

    /** {@code share} is the row's weight in the band's sum. */
    private void formSlopes(float share) {
        float[] total = columnSums[DISSIMILARITY];
        float[] meansX = moments[0].output;
        float[] meansY = moments[1].output;
        float[] squares = moments[2].output;
        float[] products = moments[3].output;
        float[] byMean = slopes[0].row;
        float[] bySquares = slopes[1].row;
        float[] byProduct = slopes[2].row;
        for (int i = FIRST, end = FIRST + padded; i < end; i += LANES) {
            FloatVector meanX = fromArray(FLOATS, meansX, i);
            FloatVector meanY = fromArray(FLOATS, meansY, i);
            FloatVector both = meanX.mul(meanY);
            FloatVector each = meanX.fma(meanX, meanY.mul(meanY));
            // SSIM is a luminance fraction times a structure fraction.
            FloatVector luminanceTop = both.add(both).add(C1);
            FloatVector luminanceBottom = each.add(C1);
            FloatVector structureTop =
                    fromArray(FLOATS, products, i).sub(both).mul(2f).add(C2);
            FloatVector structureBottom =
                    fromArray(FLOATS, squares, i).sub(each).add(C2);
            FloatVector inverse = fromArray(FLOATS, inside, i).div(luminanceBottom.mul(structureBottom));
            FloatVector ssim = luminanceTop.mul(structureTop).mul(inverse);
            fromArray(FLOATS, inside, i)
                    .sub(ssim)
                    .fma(broadcast(FLOATS, share), fromArray(FLOATS, total, i))
                    .intoArray(total, i);
            // All three carry a factor of 2 that formGradient applies.
            FloatVector throughBottom = meanX.mul(ssim).mul(luminanceBottom.sub(structureBottom));
            meanY.fma(structureTop.sub(luminanceTop), throughBottom)
                    .mul(inverse)
                    .intoArray(byMean, i);
            ssim.mul(luminanceBottom).mul(inverse).intoArray(bySquares, i);
            luminanceTop.mul(inverse).intoArray(byProduct, i);
        }
    }

    private void formGradient(int row, float gain, float l1Weight, float ssimWeight) {
        float[] render = renders[row % TAPS];
        float[] counts = counted[row % TAPS];
        float[] xs = moments[0].ring;
        float[] ys = moments[1].ring;
        int inRing = moments[0].rowStart(row, 1) - FIRST;
        float[] byMean = slopes[0].output;
        float[] bySquares = slopes[1].output;
        float[] byProduct = slopes[2].output;
        float[] l1 = columnSums[L1];
        float[] byGain = columnSums[BY_GAIN];
        float[] byOffset = columnSums[BY_OFFSET];
        for (int i = FIRST, end = FIRST + padded; i < end; i += LANES) {
            FloatVector raw = fromArray(FLOATS, render, i);
            FloatVector counting = fromArray(FLOATS, counts, i);
            FloatVector x = fromArray(FLOATS, xs, inRing + i);
            FloatVector y = fromArray(FLOATS, ys, inRing + i);
            FloatVector ofL1 = broadcast(FLOATS, 0f)
                    .blend(broadcast(FLOATS, l1Weight), y.lt(x))
                    .blend(broadcast(FLOATS, -l1Weight), x.lt(y));

            FloatVector slope = y.fma(fromArray(FLOATS, byProduct, i), fromArray(FLOATS, byMean, i))
                    .sub(x.mul(fromArray(FLOATS, bySquares, i)))
                    .fma(broadcast(FLOATS, 2 * ssimWeight), ofL1)
                    .mul(counting);
            slope.mul(gain).intoArray(gradientRow, i);
            x.sub(y).abs().add(fromArray(FLOATS, l1, i)).intoArray(l1, i);
            slope.fma(raw, fromArray(FLOATS, byGain, i)).intoArray(byGain, i);
            slope.add(fromArray(FLOATS, byOffset, i)).intoArray(byOffset, i);
        }
    }
}

package trigs.features;

import static trigs.math.Simd.FLOATS;
import static trigs.math.Simd.LANES;

import java.util.Arrays;
import jdk.incubator.vector.FloatVector;
import trigs.image.Picture;

/**
 * Brightness from 0 to 1. Positions in it are array indices: the first pixel's centre is at (0, 0).
 *
 * @param values [height][width]
 */
record GreyImage(int width, int height, float[] values) {
    GreyImage(int width, int height) {
        this(width, height, new float[width * height]);
    }

    static GreyImage of(Picture picture) {
        GreyImage grey = new GreyImage(picture.width(), picture.height());
        byte[] rgb = picture.rgb();
        int n = picture.pixels();
        for (int i = 0; i < n; i++) {
            grey.values[i] = (77 * (rgb[i] & 0xff) + 150 * (rgb[n + i] & 0xff) + 29 * (rgb[2 * n + i] & 0xff))
                    * (1f / (256 * 255));
        }
        return grey;
    }

    /** Interpolates bilinearly; the edge pixels continue outwards. */
    float at(double x, double y) {
        return inside((float) (x < 0 ? 0 : x < width - 1.001 ? x : width - 1.001), (float)
                (y < 0 ? 0 : y < height - 1.001 ? y : height - 1.001));
    }

    /** As {@link #at}, for a position that is known to lie between pixels of the image. */
    float inside(float cx, float cy) {
        int left = (int) cx;
        int top = (int) cy;
        int i = top * width + left;
        float upper = values[i] + (cx - left) * (values[i + 1] - values[i]);
        float lower = values[i + width] + (cx - left) * (values[i + width + 1] - values[i + width]);
        return upper + (cy - top) * (lower - upper);
    }

    boolean contains(double x, double y, double margin) {
        return x >= margin && y >= margin && x <= width - 1 - margin && y <= height - 1 - margin;
    }

    /** Fills {@code large}, in which pixel (x, y) becomes pixel (2x, 2y). */
    GreyImage doubled(GreyImage large) {
        for (int y = 0; y < large.height; y++) {
            int upper = y / 2 * width;
            int lower = (y + 1) / 2 * width;
            for (int x = 0; x < large.width; x++) {
                int left = x >> 1;
                int right = (x + 1) >> 1;
                large.values[y * large.width + x] = 0.25f
                        * (values[upper + left] + values[upper + right] + values[lower + left] + values[lower + right]);
            }
        }
        return large;
    }

    /** Fills {@code small}, in which pixel (2x, 2y) becomes pixel (x, y). Blur first. */
    GreyImage halved(GreyImage small) {
        for (int y = 0; y < small.height; y++) {
            for (int x = 0; x < small.width; x++) {
                small.values[y * small.width + x] = values[2 * (y * width + x)];
            }
        }
        return small;
    }

    GreyImage blurred(double sigma) {
        return blurred(sigma, new GreyImage(width, height));
    }

    /** Fills {@code result}, another image of this size. */
    GreyImage blurred(double sigma, GreyImage result) {
        int radius = (int) Math.ceil(3 * sigma);
        double[] taps = new double[radius + 1];
        Arrays.setAll(taps, tap -> StrictMath.exp(-0.5 * tap * tap / (sigma * sigma)));
        // The middle tap is added from both sides like the others, so it has half its weight.
        taps[0] /= 2;
        double total = 2 * Arrays.stream(taps).sum();
        float[] row = new float[width + 2 * radius];
        for (int y = 0; y < height; y++) {
            Arrays.fill(row, 0);
            for (int tap = 0; tap <= radius; tap++) {
                int above = Math.max(0, y - tap) * width;
                int below = Math.min(height - 1, y + tap) * width;
                addPair(values, above, below, (float) (taps[tap] / total), row, radius, width);
            }
            Arrays.fill(row, 0, radius, row[radius]);
            Arrays.fill(row, radius + width, row.length, row[radius + width - 1]);
            Arrays.fill(result.values, y * width, (y + 1) * width, 0);
            for (int tap = 0; tap <= radius; tap++) {
                addPair(row, radius - tap, radius + tap, (float) (taps[tap] / total), result.values, y * width, width);
            }
        }
        return result;
    }

    private static void addPair(float[] in, int first, int second, float weight, float[] out, int start, int count) {
        int whole = count & -LANES;
        for (int i = 0; i < whole; i += LANES) {
            FloatVector.fromArray(FLOATS, in, first + i)
                    .add(FloatVector.fromArray(FLOATS, in, second + i))
                    .mul(weight)
                    .add(FloatVector.fromArray(FLOATS, out, start + i))
                    .intoArray(out, start + i);
        }
        for (int i = whole; i < count; i++) {
            out[start + i] += (in[first + i] + in[second + i]) * weight;
        }
    }
}

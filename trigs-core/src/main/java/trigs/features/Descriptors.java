package trigs.features;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import trigs.features.ScaleSpace.Blob;

/** RootSIFT (Arandjelovic and Zisserman 2012): the square roots of histograms of gradients around a blob. */
final class Descriptors {
    /** 4 x 4 cells of 8 directions. A descriptor has length one, so a dot product compares two. */
    static final int LENGTH = 128;

    private static final int DIRECTION_BINS = 36;

    /** Gradients along each side of a patch: four to a cell, and half a cell beyond each edge. */
    private static final int SIDE = 20;

    private static final float[] DIRECTION_WINDOW = window(3);
    private static final float[] DESCRIPTOR_WINDOW = window(8);

    private Descriptors() {}

    /** The one or two directions, in radians, in which most gradients around the blob point. */
    static List<Double> directions(Blob blob) {
        float[] patch = patch(blob, 0, 0.5);
        float[] histogram = new float[DIRECTION_BINS];
        for (int i = 0; i < SIDE * SIDE; i++) {
            int at = (i / SIDE + 1) * (SIDE + 2) + i % SIDE + 1;
            float dx = patch[at + 1] - patch[at - 1];
            float dy = patch[at + SIDE + 2] - patch[at - SIDE - 2];
            float bin = turns(dx, dy) * DIRECTION_BINS;
            float weight = DIRECTION_WINDOW[i] * (float) Math.sqrt(dx * dx + dy * dy);
            histogram[(int) bin % DIRECTION_BINS] += weight * (1 - (bin - (int) bin));
            histogram[((int) bin + 1) % DIRECTION_BINS] += weight * (bin - (int) bin);
        }
        for (int pass = 0; pass < 4; pass++) {
            float[] rough = histogram.clone();
            for (int bin = 0; bin < DIRECTION_BINS; bin++) {
                histogram[bin] = (around(rough, bin - 1) + rough[bin] + around(rough, bin + 1)) / 3;
            }
        }
        List<Double> directions = new ArrayList<>();
        float highest = 0;
        while (directions.size() < 2) {
            int best = -1;
            for (int bin = 0; bin < DIRECTION_BINS; bin++) {
                float value = histogram[bin];
                boolean peak = value > around(histogram, bin - 1) && value >= around(histogram, bin + 1);
                boolean eligible = directions.isEmpty() || (value < highest && value > 0.8f * highest);
                best = peak && eligible && (best < 0 || value > histogram[best]) ? bin : best;
            }
            if (best < 0) {
                break;
            }
            highest = histogram[best];
            float left = around(histogram, best - 1);
            float right = around(histogram, best + 1);
            directions.add((best + 0.5 * (left - right) / (left - 2 * highest + right)) * 2 * Math.PI / DIRECTION_BINS);
        }
        return directions;
    }

    static float[] describe(Blob blob, double direction) {
        float[] patch = patch(blob, direction, 0.75);
        // The cells have a border of one, which takes what spills over the edge.
        float[] cells = new float[6 * 6 * 8];
        for (int y = 0; y < SIDE; y++) {
            for (int x = 0; x < SIDE; x++) {
                int at = (y + 1) * (SIDE + 2) + x + 1;
                float dx = patch[at + 1] - patch[at - 1];
                float dy = patch[at + SIDE + 2] - patch[at - SIDE - 2];
                float bin = turns(dx, dy) * 8;
                float weight = DESCRIPTOR_WINDOW[y * SIDE + x] * (float) Math.sqrt(dx * dx + dy * dy);
                float right = (x % 4 + 0.5f) / 4;
                float down = (y % 4 + 0.5f) / 4;
                int cell = (y / 4 * 6 + x / 4) * 8;
                addToCell(cells, cell, bin, weight * (1 - right) * (1 - down));
                addToCell(cells, cell + 8, bin, weight * right * (1 - down));
                addToCell(cells, cell + 48, bin, weight * (1 - right) * down);
                addToCell(cells, cell + 56, bin, weight * right * down);
            }
        }
        float[] descriptor = new float[LENGTH];
        for (int row = 0; row < 4; row++) {
            System.arraycopy(cells, ((row + 1) * 6 + 1) * 8, descriptor, row * 32, 32);
        }
        normalise(descriptor);
        return descriptor;
    }

    private static void addToCell(float[] cells, int cell, float bin, float weight) {
        int lower = (int) bin;
        cells[cell + (lower & 7)] += weight * (1 - (bin - lower));
        cells[cell + ((lower + 1) & 7)] += weight * (bin - lower);
    }

    /** Caps each value, so that one strong edge does not decide alone, and takes the roots of the shares. */
    private static void normalise(float[] descriptor) {
        float squares = 0;
        for (float value : descriptor) {
            squares += value * value;
        }
        float cap = 0.2f * (float) Math.sqrt(squares);
        float sum = Float.MIN_NORMAL;
        for (int i = 0; i < LENGTH; i++) {
            descriptor[i] = descriptor[i] < cap ? descriptor[i] : cap;
            sum += descriptor[i];
        }
        for (int i = 0; i < LENGTH; i++) {
            descriptor[i] = (float) Math.sqrt(descriptor[i] / sum);
        }
    }

    /** [SIDE + 2][SIDE + 2] samples, {@code spacing} sigmas apart, with rows along {@code direction}. */
    private static float[] patch(Blob blob, double direction, double spacing) {
        double cos = StrictMath.cos(direction) * spacing * blob.sigma();
        double sin = StrictMath.sin(direction) * spacing * blob.sigma();
        float[] patch = new float[(SIDE + 2) * (SIDE + 2)];
        for (int y = 0; y < SIDE + 2; y++) {
            double v = y - (SIDE + 1) / 2.0;
            for (int x = 0; x < SIDE + 2; x++) {
                double u = x - (SIDE + 1) / 2.0;
                patch[y * (SIDE + 2) + x] = blob.image().at(blob.x() + cos * u - sin * v, blob.y() + sin * u + cos * v);
            }
        }
        return patch;
    }

    /** The direction of (x, y) in turns from 0 to 1, to a quarter of a degree and much faster than atan2. */
    private static float turns(float x, float y) {
        float ax = Math.abs(x);
        float ay = Math.abs(y);
        float tangent = ax > ay ? ay / ax : ax / (ay + Float.MIN_NORMAL);
        float angle = tangent * (0.125f + 0.04345f * (1 - tangent));
        angle = ax > ay ? angle : 0.25f - angle;
        angle = x < 0 ? 0.5f - angle : angle;
        return y < 0 ? 1 - angle : angle;
    }

    private static float around(float[] histogram, int bin) {
        return histogram[(bin + DIRECTION_BINS) % DIRECTION_BINS];
    }

    /** A Gaussian over a patch's gradients, with {@code sigma} in samples. */
    private static float[] window(double sigma) {
        double[] line = new double[SIDE];
        Arrays.setAll(line, i -> StrictMath.exp(-0.5 * StrictMath.pow((i - (SIDE - 1) / 2.0) / sigma, 2)));
        float[] window = new float[SIDE * SIDE];
        for (int i = 0; i < window.length; i++) {
            window[i] = (float) (line[i / SIDE] * line[i % SIDE]);
        }
        return window;
    }
}

package trigs.features;

import static trigs.features.Descriptors.LENGTH;
import static trigs.math.Simd.FLOATS;
import static trigs.math.Simd.LANES;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import jdk.incubator.vector.FloatVector;

/** Compares every descriptor of one list with every one of another, as a matrix product in tiles of 4 rows. */
final class NearestNeighbours {
    private static final int PANEL = 2 * LANES;

    /** Indices into the two lists, and the distance as a share of that to the runner-up in either list. */
    record Pair(int first, int second, double ratio) {}

    /** For each descriptor of one list: its nearest in the other, and the two highest dot products. */
    record Best(int[] index, float[] first, float[] second) {
        Best(int count) {
            this(new int[count], new float[count], new float[count]);
        }

        void offer(int own, int other, float product) {
            if (product > first[own]) {
                second[own] = first[own];
                first[own] = product;
                index[own] = other;
            } else if (product > second[own]) {
                second[own] = product;
            }
        }

        /** For vectors of length one, the squared distance is 2 - 2 (dot product). */
        double ratio(int own) {
            return Math.sqrt(Math.max(0, 1 - first[own]) / Math.max(1e-6, 1 - second[own]));
        }
    }

    private NearestNeighbours() {}

    /** The pairs that are each other's nearest, with a ratio below {@code maxRatio}. */
    static List<Pair> mutual(List<Feature> a, List<Feature> b, double maxRatio) {
        if (a.size() < 2 || b.size() < 2) {
            return List.of();
        }
        // Both lists are padded to whole tiles with zeros, which are nearest to nothing.
        float[][] rows = new float[(a.size() + 3) & -4][];
        Arrays.setAll(rows, i -> i < a.size() ? a.get(i).descriptor() : new float[LENGTH]);
        Best ofA = new Best(rows.length);
        Best ofB = new Best(b.size() + PANEL);
        float[] panel = new float[LENGTH * PANEL];
        float[] tile = new float[4 * PANEL];
        for (int start = 0; start < b.size(); start += PANEL) {
            Arrays.fill(panel, 0);
            for (int column = 0; column < Math.min(PANEL, b.size() - start); column++) {
                float[] descriptor = b.get(start + column).descriptor();
                for (int k = 0; k < LENGTH; k++) {
                    panel[k * PANEL + column] = descriptor[k];
                }
            }
            for (int row = 0; row < rows.length; row += 4) {
                multiply(rows[row], rows[row + 1], rows[row + 2], rows[row + 3], panel, tile);
                offerTile(tile, row, start, ofA, ofB);
            }
        }
        List<Pair> pairs = new ArrayList<>();
        for (int i = 0; i < a.size(); i++) {
            int j = ofA.index[i];
            double ratio = Math.max(ofA.ratio(i), ofB.ratio(j));
            if (ofB.index[j] == i && ratio < maxRatio) {
                pairs.add(new Pair(i, j, ratio));
            }
        }
        return pairs;
    }

    private static void offerTile(float[] tile, int row, int start, Best ofA, Best ofB) {
        float[] secondOfB = ofB.second;
        for (int r = 0; r < 4; r++) {
            float secondOfA = ofA.second[row + r];
            for (int column = 0; column < PANEL; column++) {
                float product = tile[r * PANEL + column];
                if (product > secondOfA || product > secondOfB[start + column]) {
                    ofA.offer(row + r, start + column, product);
                    ofB.offer(start + column, row + r, product);
                }
            }
        }
    }

    /** Writes the [4][PANEL] products of four descriptors with a panel of [LENGTH][PANEL]. */
    private static void multiply(float[] a0, float[] a1, float[] a2, float[] a3, float[] panel, float[] tile) {
        Arrays.fill(tile, 0);
        FloatVector left0 = FloatVector.fromArray(FLOATS, tile, 0);
        FloatVector right0 = FloatVector.fromArray(FLOATS, tile, LANES);
        FloatVector left1 = FloatVector.fromArray(FLOATS, tile, 2 * LANES);
        FloatVector right1 = FloatVector.fromArray(FLOATS, tile, 3 * LANES);
        FloatVector left2 = FloatVector.fromArray(FLOATS, tile, 4 * LANES);
        FloatVector right2 = FloatVector.fromArray(FLOATS, tile, 5 * LANES);
        FloatVector left3 = FloatVector.fromArray(FLOATS, tile, 6 * LANES);
        FloatVector right3 = FloatVector.fromArray(FLOATS, tile, 7 * LANES);
        // The products are not fused, so that a training on a GPU also starts where the processor has no FMA.
        for (int k = 0; k < a0.length; k++) {
            FloatVector left = FloatVector.fromArray(FLOATS, panel, k * PANEL);
            FloatVector right = FloatVector.fromArray(FLOATS, panel, k * PANEL + LANES);
            FloatVector value = FloatVector.broadcast(FLOATS, a0[k]);
            left0 = value.mul(left).add(left0);
            right0 = value.mul(right).add(right0);
            value = FloatVector.broadcast(FLOATS, a1[k]);
            left1 = value.mul(left).add(left1);
            right1 = value.mul(right).add(right1);
            value = FloatVector.broadcast(FLOATS, a2[k]);
            left2 = value.mul(left).add(left2);
            right2 = value.mul(right).add(right2);
            value = FloatVector.broadcast(FLOATS, a3[k]);
            left3 = value.mul(left).add(left3);
            right3 = value.mul(right).add(right3);
        }
        left0.intoArray(tile, 0);
        right0.intoArray(tile, LANES);
        left1.intoArray(tile, 2 * LANES);
        right1.intoArray(tile, 3 * LANES);
        left2.intoArray(tile, 4 * LANES);
        right2.intoArray(tile, 5 * LANES);
        left3.intoArray(tile, 6 * LANES);
        right3.intoArray(tile, 7 * LANES);
    }
}

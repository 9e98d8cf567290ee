package trigs.board;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import trigs.board.Lattice.Chart;
import trigs.board.Lattice.Node;
import trigs.math.Median;

/**
 * What the markers in a lattice's squares look like. They are compared as small pictures and never decoded, so every
 * dictionary, layout and polarity serves, and so do markers that are too far away to be read bit by bit.
 *
 * @param patches by square: [SIDE][SIDE] samples, of length one. A plain chessboard has none.
 */
record Markers(Map<Node, float[]> patches) {
    /** Samples along a patch's side. They lie closer than the bits of a 7x7 marker. */
    private static final int SIDE = 10;

    /** The middle share of a square that is sampled, which holds the bits of any marker. */
    private static final double EXTENT = 0.6;

    /** Markers vary by at least this share of the difference between the squares. */
    private static final double MIN_VARIATION = 0.06;

    static Markers of(Lattice lattice, CornerFinder finder) {
        Map<Node, float[]> patches = new LinkedHashMap<>();
        lattice.corners().keySet().stream()
                .flatMap(node -> List.of(node, node.plus(-1, 0), node.plus(0, -1), node.plus(-1, -1)).stream())
                .distinct()
                .forEach(square -> lattice.chart(square).ifPresent(chart -> patches.put(square, patch(chart, finder))));
        double even = usualLength(patches, true);
        double odd = usualLength(patches, false);
        boolean marked = Math.max(even, odd)
                > Math.max(2 * Math.min(even, odd), MIN_VARIATION * SIDE * Math.abs(finder.evenContrast(lattice)));
        patches.keySet().removeIf(square -> !marked || square.isEven() != (even > odd));
        for (float[] patch : patches.values()) {
            double length = length(patch) + 1e-6;
            for (int k = 0; k < patch.length; k++) {
                patch[k] /= (float) length;
            }
        }
        return new Markers(patches);
    }

    /** The mean of each ring about the middle is taken off, which removes the border that all markers have. */
    private static float[] patch(Chart chart, CornerFinder finder) {
        float[] patch = new float[SIDE * SIDE];
        float[] means = new float[SIDE];
        for (int k = 0; k < patch.length; k++) {
            Node at = sample(k);
            patch[k] = (float)
                    finder.brightness(chart.at(0.5 + at.i() * EXTENT / 2 / SIDE, 0.5 + at.j() * EXTENT / 2 / SIDE));
            // The ring at the doubled distance d has 4 d samples.
            means[ring(at)] += patch[k] / (4 * ring(at));
        }
        for (int k = 0; k < patch.length; k++) {
            patch[k] -= means[ring(sample(k))];
        }
        return patch;
    }

    /** A sample's place from the patch's middle, doubled so that it is whole. */
    private static Node sample(int index) {
        return new Node(2 * (index % SIDE) - SIDE + 1, 2 * (index / SIDE) - SIDE + 1);
    }

    private static int ring(Node sample) {
        return Math.max(Math.abs(sample.i()), Math.abs(sample.j()));
    }

    private static double usualLength(Map<Node, float[]> patches, boolean even) {
        return Median.upper(
                patches.entrySet().stream()
                        .filter(square -> square.getKey().isEven() == even)
                        .mapToDouble(square -> length(square.getValue())),
                0);
    }

    private static double length(float[] patch) {
        return Math.sqrt(dot(patch, patch));
    }

    private static double dot(float[] a, float[] b) {
        double sum = 0;
        for (int k = 0; k < a.length; k++) {
            sum += a[k] * b[k];
        }
        return sum;
    }

    /** The markers as {@link Lattice#turned} numbers their lattice. */
    Markers turned(Lattice lattice, int symmetry) {
        Node first = lattice.first(symmetry);
        Map<Node, float[]> turned = new LinkedHashMap<>();
        patches.forEach((square, patch) -> {
            float[] samples = new float[patch.length];
            for (int k = 0; k < patch.length; k++) {
                Node at = sample(k).turned(symmetry);
                samples[(at.j() + SIDE - 1) / 2 * SIDE + (at.i() + SIDE - 1) / 2] = patch[k];
            }
            Node middle = new Node(2 * square.i() + 1, 2 * square.j() + 1).turned(symmetry);
            turned.put(new Node((middle.i() - 1) / 2 - first.i(), (middle.j() - 1) / 2 - first.j()), samples);
        });
        return new Markers(turned);
    }

    /** The mean correlation with a whole board's markers, if the first corner here is that board's corner {@code at}. */
    double likeness(Markers whole, Node at) {
        double sum = 0;
        for (Map.Entry<Node, float[]> own : patches.entrySet()) {
            float[] other = whole.patches.get(own.getKey().plus(at.i(), at.j()));
            sum += other == null ? 0 : dot(own.getValue(), other);
        }
        return sum / patches.size();
    }
}

package trigs.board;

import boofcv.alg.geo.h.HomographyDirectLinearTransform;
import boofcv.struct.geo.AssociatedPair;
import georegression.struct.point.Point2D_F64;
import java.util.ArrayList;
import java.util.IntSummaryStatistics;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.ToIntFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.ejml.data.DMatrixRMaj;

/**
 * Corners of squares in a picture, numbered from an arbitrary one of them.
 *
 * @param corners positions as array indices: the first pixel's centre is at (0, 0)
 */
record Lattice(Map<Node, Point2D_F64> corners) {
    /** A corner's number, and that of the square of which it is the first corner. */
    record Node(int i, int j) {
        Node plus(int di, int dj) {
            return new Node(i + di, j + dj);
        }

        boolean isEven() {
            return (i + j) % 2 == 0;
        }

        /** One of the square's eight symmetries: 0 to 3 are quarter turns, and 4 to 7 mirror it first. */
        Node turned(int symmetry) {
            int across = symmetry < 4 ? i : -i;
            return switch (symmetry % 4) {
                case 0 -> new Node(across, j);
                case 1 -> new Node(-j, across);
                case 2 -> new Node(-across, -j);
                default -> new Node(j, -across);
            };
        }
    }

    /** A homography from the lattice to the picture. Its arguments count squares from the node that it was made for. */
    record Chart(double[] h) {
        Point2D_F64 at(double i, double j) {
            double w = h[6] * i + h[7] * j + h[8];
            return new Point2D_F64((h[0] * i + h[1] * j + h[2]) / w, (h[3] * i + h[4] * j + h[5]) / w);
        }

        /** The least width of a square here, in pixels. */
        double width() {
            return Math.abs(area())
                    / Math.max(at(0.5, 0).distance(at(-0.5, 0)), at(0, 0.5).distance(at(0, -0.5)));
        }

        /** The area of a square here in pixels; negative if the numbering is mirrored. */
        double area() {
            Point2D_F64 a = at(0.5, 0).plus(at(-0.5, 0).times(-1));
            Point2D_F64 b = at(0, 0.5).plus(at(0, -0.5).times(-1));
            return a.x * b.y - a.y * b.x;
        }
    }

    /** The chart from the corners nearest a node. Near ones alone are used, because a lens bends the whole board. */
    Optional<Chart> chart(Node node) {
        for (int reach = 2; reach <= 3; reach++) {
            List<AssociatedPair> pairs = new ArrayList<>();
            for (int dj = -reach; dj <= reach; dj++) {
                for (int di = -reach; di <= reach; di++) {
                    Point2D_F64 seen = corners.get(node.plus(di, dj));
                    if (seen != null) {
                        pairs.add(new AssociatedPair(di, dj, seen.x, seen.y));
                    }
                }
            }
            DMatrixRMaj h = new DMatrixRMaj(3, 3);
            if ((hasTwoLines(pairs, pair -> (int) pair.p1.x) || hasTwoLines(pairs, pair -> (int) pair.p1.y))
                    && new HomographyDirectLinearTransform(true).process(pairs, h)) {
                return Optional.of(new Chart(h.data));
            }
        }
        return Optional.empty();
    }

    /** Two lines of two points each decide a homography. */
    private static boolean hasTwoLines(List<AssociatedPair> pairs, ToIntFunction<AssociatedPair> line) {
        return pairs.stream().collect(Collectors.groupingBy(line::applyAsInt, Collectors.counting())).values().stream()
                        .filter(count -> count >= 2)
                        .count()
                >= 2;
    }

    /** The lattice under one of {@link Node#turned}'s symmetries, numbered from (0, 0). */
    Lattice turned(int symmetry) {
        Node first = first(symmetry);
        Map<Node, Point2D_F64> renumbered = new LinkedHashMap<>();
        corners.forEach((node, seen) -> renumbered.put(node.turned(symmetry).plus(-first.i, -first.j), seen));
        return new Lattice(renumbered);
    }

    /** The least numbers that the corners have under a symmetry. */
    Node first(int symmetry) {
        return new Node(
                range(node -> node.turned(symmetry).i).getMin(),
                range(node -> node.turned(symmetry).j).getMin());
    }

    /** The lattice numbered so that j runs down where i runs right. */
    Lattice fromFront() {
        return turned(charts().limit(1).anyMatch(chart -> chart.area() < 0) ? 4 : 0);
    }

    /** Keeps the corners of the squares that have all four, since a stray one would make the board seem larger. */
    Lattice withoutStrays() {
        Map<Node, Point2D_F64> kept = new LinkedHashMap<>(corners);
        kept.keySet()
                .retainAll(corners.keySet().stream()
                        .map(node -> List.of(node, node.plus(1, 0), node.plus(0, 1), node.plus(1, 1)))
                        .filter(corners.keySet()::containsAll)
                        .flatMap(List::stream)
                        .collect(Collectors.toSet()));
        return new Lattice(kept);
    }

    /** Whether a corner of one lies within two pixels of a corner of the other. */
    boolean overlaps(Lattice other) {
        return corners.values().stream()
                .anyMatch(own -> other.corners.values().stream().anyMatch(seen -> seen.distance(own) < 2));
    }

    /** The least width of the first square, in pixels. */
    double squareWidth() {
        return charts().limit(1).mapToDouble(Chart::width).sum();
    }

    private Stream<Chart> charts() {
        return corners.keySet().stream().flatMap(node -> chart(node).stream());
    }

    int columns() {
        return range(Node::i).getMax() - range(Node::i).getMin() + 1;
    }

    int rows() {
        return range(Node::j).getMax() - range(Node::j).getMin() + 1;
    }

    private IntSummaryStatistics range(ToIntFunction<Node> coordinate) {
        return corners.keySet().stream().mapToInt(coordinate).summaryStatistics();
    }
}

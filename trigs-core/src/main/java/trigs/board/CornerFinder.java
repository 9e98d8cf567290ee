package trigs.board;

import boofcv.alg.filter.blur.BlurImageOps;
import boofcv.alg.interpolate.InterpolatePixelS;
import boofcv.factory.interpolate.FactoryInterpolation;
import boofcv.struct.border.BorderType;
import boofcv.struct.image.GrayF32;
import georegression.struct.point.Point2D_F64;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import trigs.board.Lattice.Chart;
import trigs.board.Lattice.Node;
import trigs.math.Median;

/**
 * Finds the corners of squares exactly, and follows them outwards from a few that are roughly known. A corner looks the
 * same after a half turn, however blurred or overexposed, so it lies where the picture is most nearly symmetric.
 */
final class CornerFinder {
    /** The window's radius in squares. This far, a ChArUco board shows only its markers' borders, which are symmetric. */
    private static final double WINDOW = 0.2;

    private static final double MIN_WINDOW_PIXELS = 2.5;
    private static final double MAX_WINDOW_PIXELS = 10;
    private static final double MIN_SQUARE_PIXELS = 5;

    /** How far a corner may lie from where its neighbours put it, in squares. */
    private static final double MAX_SHIFT = 0.25;

    /** The most by which opposite pixels may differ, as a share of the difference between the squares. */
    private static final double MAX_ASYMMETRY = 0.25;

    /** A corner needs this share of the first corners' contrast. */
    private static final double MIN_CONTRAST = 0.25;

    private static final int STEPS = 20;

    /** @param contrast by how many levels the square that begins at the corner is lighter than those beside it */
    private record Found(Point2D_F64 position, double contrast) {}

    private final InterpolatePixelS<GrayF32> picture;

    CornerFinder(GrayF32 grey) {
        picture = FactoryInterpolation.bilinearPixelS(
                BlurImageOps.gaussian(grey, null, 0.7, 2, null), BorderType.EXTENDED);
    }

    double brightness(Point2D_F64 at) {
        return brightness(at.x, at.y);
    }

    private double brightness(double x, double y) {
        return picture.get((float) x, (float) y);
    }

    /** Positive if the squares that begin at even nodes are the light ones. */
    double evenContrast(Lattice lattice) {
        return Median.upper(
                lattice.corners().keySet().stream()
                        .flatMap(
                                node -> lattice.chart(node).map(chart -> parity(node) * contrast(chart, 0, 0)).stream())
                        .mapToDouble(Double::doubleValue),
                0);
    }

    /** The seed's true corners, and all that are joined to them. There may be none. */
    Lattice grown(Lattice seed) {
        double usual = evenContrast(seed);
        Map<Node, Point2D_F64> corners = new LinkedHashMap<>();
        Lattice lattice = new Lattice(corners);
        Lattice guide = seed;
        for (Set<Node> tried = seed.corners().keySet(); !tried.isEmpty(); guide = lattice) {
            Set<Node> next = new LinkedHashSet<>();
            for (Node node : tried) {
                Optional<Found> found = guide.chart(node)
                        .flatMap(this::corner)
                        .filter(corner -> parity(node) * corner.contrast / usual > MIN_CONTRAST);
                if (found.isPresent()) {
                    corners.put(node, found.get().position);
                    next.addAll(List.of(node.plus(1, 0), node.plus(-1, 0), node.plus(0, 1), node.plus(0, -1)));
                }
            }
            next.removeIf(node -> corners.containsKey(node)
                    || Math.max(Math.abs(node.i()), Math.abs(node.j())) > BoardSpec.MAX_CORNERS);
            tried = next;
        }
        return lattice;
    }

    private static int parity(Node node) {
        return node.isEven() ? 1 : -1;
    }

    /** Gauss-Newton on the differences between opposite points of a window about the chart's middle. */
    private Optional<Found> corner(Chart chart) {
        double width = chart.width();
        if (!(width >= MIN_SQUARE_PIXELS)) {
            return Optional.empty();
        }
        List<Point2D_F64> pairs = oppositePoints(chart);
        double dx = 0;
        double dy = 0;
        for (int step = 0; step < STEPS && Math.hypot(dx, dy) < MAX_SHIFT * width; step++) {
            double xx = 0;
            double xy = 0;
            double yy = 0;
            double xr = 0;
            double yr = 0;
            double squares = 0;
            for (int k = 0; k < pairs.size(); k += 2) {
                Point2D_F64 a = pairs.get(k);
                Point2D_F64 b = pairs.get(k + 1);
                double r = difference(a, b, dx, dy);
                double gx = difference(a, b, dx + 0.5, dy) - difference(a, b, dx - 0.5, dy);
                double gy = difference(a, b, dx, dy + 0.5) - difference(a, b, dx, dy - 0.5);
                xx += gx * gx;
                xy += gx * gy;
                yy += gy * gy;
                xr += gx * r;
                yr += gy * r;
                squares += r * r;
            }
            double moveX = (xy * yr - yy * xr) / (xx * yy - xy * xy);
            double moveY = (xy * xr - xx * yr) / (xx * yy - xy * xy);
            dx += moveX;
            dy += moveY;
            if (Math.hypot(moveX, moveY) < 0.01) {
                double contrast = contrast(chart, dx, dy);
                Point2D_F64 at = chart.at(0, 0).plus(new Point2D_F64(dx, dy));
                return isInside(at) && Math.sqrt(2 * squares / pairs.size()) < MAX_ASYMMETRY * Math.abs(contrast)
                        ? Optional.of(new Found(at, contrast))
                        : Optional.empty();
            }
        }
        return Optional.empty();
    }

    /** Points about a pixel apart, each followed by the one that is opposite it on the board. */
    private static List<Point2D_F64> oppositePoints(Chart chart) {
        double pixels = Math.max(MIN_WINDOW_PIXELS, Math.min(MAX_WINDOW_PIXELS, WINDOW * chart.width()));
        int count = (int) Math.ceil(pixels);
        double spacing = pixels / chart.width() / count;
        List<Point2D_F64> points = new ArrayList<>();
        for (int j = 0; j <= count; j++) {
            for (int i = j == 0 ? 1 : -count; i <= count; i++) {
                points.add(chart.at(i * spacing, j * spacing));
                points.add(chart.at(-i * spacing, -j * spacing));
            }
        }
        return points;
    }

    private double difference(Point2D_F64 a, Point2D_F64 b, double dx, double dy) {
        return brightness(a.x + dx, a.y + dy) - brightness(b.x + dx, b.y + dy);
    }

    /** The squares are compared close to the corner, where no marker covers them. */
    private double contrast(Chart chart, double dx, double dy) {
        double near = Math.max(0.08, 1.5 / chart.width());
        return (difference(chart.at(near, near), chart.at(near, -near), dx, dy)
                        + difference(chart.at(-near, -near), chart.at(-near, near), dx, dy))
                / 2;
    }

    private boolean isInside(Point2D_F64 at) {
        GrayF32 image = picture.getImage();
        return Math.min(Math.min(at.x, image.width - 1 - at.x), Math.min(at.y, image.height - 1 - at.y))
                > MAX_WINDOW_PIXELS / 2;
    }
}

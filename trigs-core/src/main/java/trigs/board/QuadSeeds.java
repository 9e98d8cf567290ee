package trigs.board;

import boofcv.abst.filter.binary.InputToBinary;
import boofcv.alg.misc.PixelMath;
import boofcv.alg.shapes.polygon.DetectPolygonBinaryGrayRefine;
import boofcv.factory.fiducial.ConfigFiducialHammingDetector;
import boofcv.factory.filter.binary.FactoryThresholdBinary;
import boofcv.factory.shape.FactoryShapeDetector;
import boofcv.struct.image.GrayF32;
import boofcv.struct.image.GrayU8;
import georegression.struct.point.Point2D_F64;
import georegression.struct.shapes.Polygon2D_F64;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import trigs.board.Lattice.Node;

/**
 * Guesses at single squares of a ChArUco board, from the outlines that BoofCV's marker detector finds. On a small
 * board the markers crowd the corners, which a corner detector then misses.
 */
final class QuadSeeds {
    /** A marker's side as a share of its square's. One of these is near enough for {@link CornerFinder}. */
    private static final double[] SIZES = {0.75, 0.6, 0.9};

    private static final double MIN_SIDE_PIXELS = 6;
    private static final List<Node> ROUND = List.of(new Node(0, 0), new Node(1, 0), new Node(1, 1), new Node(0, 1));

    private final InputToBinary<GrayF32> threshold;
    private final DetectPolygonBinaryGrayRefine<GrayF32> quads;

    QuadSeeds() {
        ConfigFiducialHammingDetector config = new ConfigFiducialHammingDetector();
        threshold = FactoryThresholdBinary.threshold(config.configThreshold, GrayF32.class);
        quads = FactoryShapeDetector.polygon(config.squareDetector, GrayF32.class);
        quads.getDetector().setConvex(true);
        quads.getDetector().setNumberOfSides(4, 4);
    }

    /** @param light whether light markers are looked for, as on a board that is printed white on black */
    List<Lattice> find(GrayF32 picture, boolean light) {
        GrayF32 grey = picture;
        if (light) {
            grey = picture.createSameShape();
            PixelMath.minus(255, picture, grey);
        }
        GrayU8 dark = new GrayU8(grey.width, grey.height);
        threshold.process(grey, dark);
        quads.process(grey, dark);
        List<Lattice> seeds = new ArrayList<>();
        for (Polygon2D_F64 quad : quads.getPolygons(null, null)) {
            if (Math.min(quad.getSideLength(0), quad.getSideLength(1)) >= MIN_SIDE_PIXELS) {
                for (double size : SIZES) {
                    seeds.add(square(quad, size));
                }
            }
        }
        return seeds;
    }

    private static Lattice square(Polygon2D_F64 marker, double size) {
        Point2D_F64 sum = marker.get(0).plus(marker.get(1)).plus(marker.get(2)).plus(marker.get(3));
        Map<Node, Point2D_F64> corners = new LinkedHashMap<>();
        for (int k = 0; k < 4; k++) {
            corners.put(ROUND.get(k), marker.get(k).times(1 / size).plus(sum.times((1 - 1 / size) / 4)));
        }
        return new Lattice(corners);
    }
}

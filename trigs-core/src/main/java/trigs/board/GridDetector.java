package trigs.board;

import boofcv.abst.fiducial.calib.ConfigChessboardX;
import boofcv.alg.fiducial.calib.chess.ChessboardCornerClusterToGrid.GridInfo;
import boofcv.alg.fiducial.calib.chess.DetectChessboardXCornerPatterns;
import boofcv.concurrency.BoofConcurrency;
import boofcv.struct.image.GrayF32;
import georegression.struct.point.Point2D_F64;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import trigs.api.Internal;
import trigs.board.Board.Kind;
import trigs.board.Lattice.Node;
import trigs.image.Picture;

/** Finds grids of squares: BoofCV gives a part of each, and {@link CornerFinder} the rest. It serves one thread. */
@Internal
public final class GridDetector {
    /** Fewer corners than this give a pose that nothing tests. */
    private static final int MIN_CORNERS = 6;

    /** The most grids kept from a picture, since a room may have tiles of its own. */
    private static final int MAX_GRIDS = 3;

    static {
        // BoofCV's own pool would take every core, whatever --threads says.
        BoofConcurrency.USE_CONCURRENT = false;
    }

    private final DetectChessboardXCornerPatterns<GrayF32> patterns =
            new DetectChessboardXCornerPatterns<>(new ConfigChessboardX(), GrayF32.class);

    private final QuadSeeds quads = new QuadSeeds();
    private final Kind kind;

    public GridDetector(Kind kind) {
        this.kind = kind;
    }

    /** The likeliest grid comes first. */
    public List<Grid> detect(Picture picture) {
        GrayF32 grey = new GrayF32(picture.width(), picture.height());
        for (int i = 0; i < grey.data.length; i++) {
            // Green is the sharpest channel.
            grey.data[i] = picture.rgb()[picture.pixels() + i] & 0xff;
        }
        patterns.findPatterns(grey);
        List<Lattice> seeds = patterns.getFoundChessboard().toList().stream()
                .filter(grid -> grid.rows >= 2 && grid.cols >= 2)
                .sorted(Comparator.comparingInt(grid -> -grid.nodes.size()))
                .map(GridDetector::lattice)
                .toList();
        List<Grid> grids = new ArrayList<>();
        CornerFinder finder = new CornerFinder(grey);
        grow(seeds, finder, grids);
        for (boolean light : new boolean[] {false, true}) {
            if (kind == Kind.CHARUCO && grids.stream().noneMatch(Grid::isMarked)) {
                grow(quads.find(grey, light), finder, grids);
            }
        }
        return grids.stream()
                .sorted(Comparator.comparing((Grid grid) -> grid.isMarked() != (kind == Kind.CHARUCO))
                        .thenComparingInt(grid -> -grid.lattice().corners().size()))
                .limit(MAX_GRIDS)
                .toList();
    }

    private static void grow(List<Lattice> seeds, CornerFinder finder, List<Grid> grids) {
        for (Lattice seed : seeds) {
            if (grids.stream().noneMatch(grid -> grid.lattice().overlaps(seed))) {
                Lattice found = finder.grown(seed).withoutStrays();
                if (found.corners().size() >= MIN_CORNERS
                        && grids.stream().noneMatch(grid -> grid.lattice().overlaps(found))) {
                    Lattice lattice = found.fromFront();
                    grids.add(new Grid(lattice, Markers.of(lattice, finder), finder.evenContrast(lattice) > 0));
                }
            }
        }
    }

    private static Lattice lattice(GridInfo grid) {
        Map<Node, Point2D_F64> corners = new LinkedHashMap<>();
        for (int n = 0; n < grid.nodes.size(); n++) {
            corners.put(
                    new Node(n % grid.cols, n / grid.cols),
                    grid.nodes.get(n).corner.copy());
        }
        return new Lattice(corners);
    }
}

package trigs.board;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import trigs.api.Internal;
import trigs.board.Board.Corner;
import trigs.board.Board.Kind;
import trigs.board.Lattice.Node;

/**
 * Says which of a board's corners a grid shows. A chessboard must be seen from edge to edge, and is numbered by its
 * colours. A ChArUco board's markers are learnt from the best picture of all of it, and then number any part.
 */
@Internal
public final class BoardReader {
    /** The share of its corners that a board which is seen from edge to edge must show. */
    private static final double MIN_SHARE = 0.7;

    /** The mean correlation of the markers at the right place, and its lead over any other place. */
    private static final double MIN_LIKENESS = 0.5;

    private static final double MIN_LEAD = 0.2;

    private record Placement(int symmetry, Node at, double likeness) {}

    private final Board board;
    private final Optional<Markers> whole;

    /** @param grids all that any camera has seen */
    public BoardReader(Board board, List<Grid> grids) {
        this.board = board;
        whole = grids.stream()
                .filter(grid -> board.kind() == Kind.CHARUCO && grid.isMarked())
                .filter(grid -> !wholeTurns(grid).isEmpty())
                .max(Comparator.comparingInt(
                                (Grid grid) -> grid.lattice().corners().size())
                        .thenComparingDouble(grid -> grid.lattice().squareWidth()))
                .map(grid ->
                        grid.markers().turned(grid.lattice(), wholeTurns(grid).get(0)));
    }

    /** The board's corners in one picture, row by row; none if no grid is the board. */
    public List<Corner> read(List<Grid> picture) {
        return picture.stream()
                .map(grid -> board.kind() == Kind.CHESSBOARD ? byColour(grid) : byMarkers(grid))
                .max(Comparator.comparingInt(List::size))
                .orElse(List.of());
    }

    /** The board that a grid would be if it were all of one, with the wanted board's size of square. */
    public Board seenAs(Grid grid) {
        int columns = grid.lattice().columns();
        int rows = grid.lattice().rows();
        boolean swap = (columns > rows) != (board.columns() > board.rows());
        return new Board(
                grid.isMarked() ? Kind.CHARUCO : Kind.CHESSBOARD,
                swap ? rows : columns,
                swap ? columns : rows,
                board.square());
    }

    /** The quarter turns under which a grid is the whole board. */
    private List<Integer> wholeTurns(Grid grid) {
        Lattice lattice = grid.lattice();
        return IntStream.range(0, 4)
                .filter(quarters -> lattice.corners().size() >= MIN_SHARE * board.columns() * board.rows()
                        && (quarters % 2 == 0 ? lattice.columns() : lattice.rows()) == board.columns()
                        && (quarters % 2 == 0 ? lattice.rows() : lattice.columns()) == board.rows())
                .boxed()
                .toList();
    }

    private List<Corner> byColour(Grid grid) {
        return wholeTurns(grid).stream()
                .min(Comparator.comparing(grid::startsLight))
                .map(quarters -> corners(grid.lattice().turned(quarters), new Node(0, 0)))
                .orElse(List.of());
    }

    /** Mirrored places are tried too, for a board that has its mirror image on its back. */
    private List<Corner> byMarkers(Grid grid) {
        if (whole.isEmpty() || !grid.isMarked()) {
            return List.of();
        }
        List<Placement> places = new ArrayList<>();
        for (int symmetry = 0; symmetry < 8; symmetry++) {
            Lattice lattice = grid.lattice().turned(symmetry);
            Markers markers = grid.markers().turned(grid.lattice(), symmetry);
            for (int row = board.rows() - lattice.rows(); row >= 0; row--) {
                for (int column = board.columns() - lattice.columns(); column >= 0; column--) {
                    Node at = new Node(column, row);
                    places.add(new Placement(symmetry, at, markers.likeness(whole.get(), at)));
                }
            }
        }
        places.sort(Comparator.comparingDouble(place -> -place.likeness));
        return places.isEmpty() || places.get(0).likeness < Math.max(MIN_LIKENESS, places.get(1).likeness + MIN_LEAD)
                ? List.of()
                : corners(grid.lattice().turned(places.get(0).symmetry), places.get(0).at);
    }

    private static List<Corner> corners(Lattice lattice, Node first) {
        return lattice.corners().entrySet().stream()
                .map(each -> new Corner(
                        each.getKey().i() + first.i(),
                        each.getKey().j() + first.j(),
                        each.getValue().x + 0.5,
                        each.getValue().y + 0.5))
                .sorted(Comparator.comparingInt(Corner::row).thenComparingInt(Corner::column))
                .toList();
    }
}

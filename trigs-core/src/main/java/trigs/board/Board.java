package trigs.board;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.List;
import java.util.Locale;
import trigs.api.Internal;
import trigs.board.Lattice.Node;
import trigs.math.Vec3;

/**
 * A flat board of squares.
 *
 * @param columns the number of inner corners across; {@code rows} is the number down
 * @param square the side of a square in metres
 */
@Internal
public record Board(Kind kind, int columns, int rows, double square) {
    /** A ChArUco board has a marker in each light square, so that a part of it can be told from any other. */
    public enum Kind {
        CHESSBOARD,
        CHARUCO;

        /** By OpenCV's custom, a chessboard is named by its inner corners and a ChArUco board by its squares. */
        int beyondCorners() {
            return this == CHARUCO ? 1 : 0;
        }
    }

    /** An inner corner of the board, and where a picture shows it. The first pixel's centre is at (0.5, 0.5). */
    public record Corner(int column, int row, double x, double y) {}

    /** Where a corner lies on the board, in metres from its middle, if the board is turned by some quarters. */
    public Vec3 point(Corner corner, int quarters) {
        Node doubled = new Node(2 * corner.column - columns + 1, 2 * corner.row - rows + 1).turned(quarters);
        return new Vec3(doubled.i(), doubled.j(), 0).times(square / 2);
    }

    /** The numbers of quarter turns after which the board looks the same. */
    public List<Integer> symmetries() {
        if (kind == Kind.CHARUCO || (columns + rows) % 2 == 1) {
            return List.of(0);
        }
        return columns == rows && columns % 2 == 0 ? List.of(0, 1, 2, 3) : List.of(0, 2);
    }

    /** The board as {@code --board} takes it. */
    public String spec() {
        return kind.name().toLowerCase(Locale.ROOT) + ":" + (columns + kind.beyondCorners()) + "x"
                + (rows + kind.beyondCorners()) + ":"
                + new BigDecimal(1000 * square, new MathContext(6))
                        .stripTrailingZeros()
                        .toPlainString() + "mm";
    }
}

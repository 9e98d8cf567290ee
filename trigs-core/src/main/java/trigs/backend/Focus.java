package trigs.backend;

/**
 * The part of a picture that a step trains on, as a set of square cells. Those at the right and the bottom may be cut off.
 *
 * @param cells [rows][columns], zero for a cell that is left out
 */
public record Focus(int columns, int rows, byte[] cells) {
    /** A cell's side in pixels. */
    public static final int CELL = 8;

    public Focus {
        if (cells.length != columns * rows) {
            throw new IllegalArgumentException(cells.length + " cells for " + columns + "x" + rows);
        }
    }

    /** How many cells cover a side of so many pixels. */
    public static int cellsIn(int pixels) {
        return (pixels + CELL - 1) / CELL;
    }

    public boolean has(int column, int row) {
        return cells[row * columns + column] != 0;
    }
}

package trigs.cpu.loss;

import org.jspecify.annotations.Nullable;
import trigs.backend.Focus;

/**
 * The columns of a band that the loss must visit, laid side by side. A cell of margin round a focus keeps each window
 * of SSIM within one span, so the result is that of the whole rows.
 */
final class ColumnSpans {
    /** Each span's first column in the picture. */
    final int[] first;

    /** [count + 1]: where each span starts once they are side by side. */
    final int[] packed;

    int count;

    ColumnSpans(int width) {
        first = new int[Focus.cellsIn(width)];
        packed = new int[first.length + 1];
    }

    int width() {
        return packed[count];
    }

    /** For the rows from {@code top} up to {@code bottom}, which may reach beyond the picture. */
    void find(@Nullable Focus focus, int width, int top, int bottom) {
        count = 0;
        int end = -1;
        for (int column = 0; column < first.length; column++) {
            if (focus == null || isUsed(focus, column, top, bottom)) {
                int from = Math.max(0, (column - 1) * Focus.CELL);
                if (from > end) {
                    first[count++] = from;
                }
                end = Math.min(width, (column + 2) * Focus.CELL);
                packed[count] = packed[count - 1] + end - first[count - 1];
            }
        }
    }

    private static boolean isUsed(Focus focus, int column, int top, int bottom) {
        for (int row = Math.max(0, top) / Focus.CELL; row < Math.min(focus.rows(), Focus.cellsIn(bottom)); row++) {
            if (focus.has(column, row)) {
                return true;
            }
        }
        return false;
    }
}

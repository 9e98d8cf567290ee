package trigs.lpips;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import trigs.math.Workers;

/** Gathers the rows under a square window, and passes on a band of output whenever enough rows have arrived. */
abstract class SlidingWindow implements NetworkLayer {
    final int size;
    final int outputWidth;
    final int outputHeight;
    /** The most output rows in one band. */
    final int bandRows;

    final Band window;
    final Workers workers;

    private final int width;
    private final int height;
    private final int stride;
    private final int padding;
    private final int endPadding;
    private final List<NetworkLayer> readers = new ArrayList<>();
    private int filledRows;
    private int emitted;

    /** The size of a feature map. */
    record Shape(int width, int height, int channels) {}

    /** {@code padding} is the zeros above and to the left, and {@code endPadding} those below and to the right. */
    SlidingWindow(Shape input, int size, int stride, int padding, int endPadding, int bandRows, Workers workers) {
        this.width = input.width();
        this.height = input.height();
        this.size = size;
        this.stride = stride;
        this.padding = padding;
        this.endPadding = endPadding;
        this.workers = workers;
        outputWidth = (width + padding + endPadding - size) / stride + 1;
        outputHeight = (height + padding + endPadding - size) / stride + 1;
        this.bandRows = Math.max(1, Math.min(outputHeight, bandRows));
        window = new Band(rowsUnder(this.bandRows), width + padding + endPadding, input.channels());
    }

    /** Turns the top of the window into {@code rows} rows of output. */
    abstract Band compute(int rows);

    void feed(NetworkLayer reader) {
        readers.add(reader);
    }

    @Override
    public void accept(Band band, int top, int rows) {
        if (top == 0) {
            filledRows = 0;
            emitted = 0;
            pad(padding);
        }
        // A pool may leave the last row of its input unused.
        for (int taken = 0; taken < rows && emitted < outputHeight; ) {
            int first = taken;
            int count = Math.min(rows - taken, rowsUnder(rowsDue()) - filledRows);
            workers.forEach(
                    2 * count,
                    (task, worker) -> System.arraycopy(
                            band.values(),
                            band.at(first + task / 2, task % 2, 0),
                            window.values(),
                            window.at(filledRows + task / 2, task % 2, padding),
                            width * band.channels()));
            taken += count;
            hold(count);
        }
        if (top + rows == height) {
            pad(endPadding);
        }
    }

    private void pad(int rows) {
        for (int row = 0; row < rows && emitted < outputHeight; row++) {
            Arrays.fill(window.values(), window.at(filledRows, 0, 0), window.at(filledRows + 1, 0, 0), 0);
            hold(1);
        }
    }

    private void hold(int newRows) {
        filledRows += newRows;
        int rows = rowsDue();
        if (filledRows == rowsUnder(rows)) {
            Band output = compute(rows);
            readers.forEach(reader -> reader.accept(output, emitted, rows));
            emitted += rows;
            filledRows -= rows * stride;
            System.arraycopy(
                    window.values(), window.at(rows * stride, 0, 0), window.values(), 0, window.at(filledRows, 0, 0));
        }
    }

    private int rowsDue() {
        return Math.min(bandRows, outputHeight - emitted);
    }

    private int rowsUnder(int outputRows) {
        return (outputRows - 1) * stride + size;
    }
}

package trigs.train;

import trigs.backend.Focus;
import trigs.backend.View;
import trigs.camera.Camera;
import trigs.image.Picture;

/** Halves what a coarse step needs. An odd last row or column is dropped. */
final class HalfSize {
    /** Smaller pictures have too little detail to spare. */
    private static final int MIN_SIDE = 64;

    private HalfSize() {}

    static boolean suits(Picture picture) {
        return Math.min(picture.width(), picture.height()) >= MIN_SIDE;
    }

    static View of(View view) {
        Camera camera = view.camera();
        int width = camera.width() / 2;
        int height = camera.height() / 2;
        return new View(
                camera.cropped(0, 0, 2 * width, 2 * height).resized(width, height), view.time(), view.background());
    }

    /** A pixel is the mean of four, and is valid if they all are. */
    static Picture of(Picture picture) {
        int stride = picture.width();
        int width = stride / 2;
        int height = picture.height() / 2;
        byte[] from = picture.rgb();
        byte[] rgb = new byte[3 * width * height];
        for (int row = 0; row < 3 * height; row++) {
            int at = (row / height * picture.height() + 2 * (row % height)) * stride;
            for (int x = 0; x < width; x++, at += 2) {
                int sum = (from[at] & 0xff)
                        + (from[at + 1] & 0xff)
                        + (from[at + stride] & 0xff)
                        + (from[at + stride + 1] & 0xff);
                // Halves round up and down in turn, so that the picture keeps its brightness.
                rgb[row * width + x] = (byte) ((sum + 1 + (x & 1)) >> 2);
            }
        }
        byte[] valid = picture.valid() == null ? null : new byte[width * height];
        for (int pixel = 0; valid != null && pixel < valid.length; pixel++) {
            int at = 2 * (pixel / width * stride + pixel % width);
            boolean all = picture.isValid(at)
                    && picture.isValid(at + 1)
                    && picture.isValid(at + stride)
                    && picture.isValid(at + stride + 1);
            valid[pixel] = (byte) (all ? 1 : 0);
        }
        return new Picture(width, height, rgb, valid);
    }

    /** A cell is in focus if any of its four was in the focus of the full-size picture. */
    static Focus of(Focus focus, Picture picture) {
        int columns = Focus.cellsIn(picture.width() / 2);
        int rows = Focus.cellsIn(picture.height() / 2);
        byte[] cells = new byte[columns * rows];
        for (int row = 0; row < Math.min(focus.rows(), 2 * rows); row++) {
            for (int column = 0; column < Math.min(focus.columns(), 2 * columns); column++) {
                cells[row / 2 * columns + column / 2] |= focus.cells()[row * focus.columns() + column];
            }
        }
        return new Focus(columns, rows, cells);
    }
}

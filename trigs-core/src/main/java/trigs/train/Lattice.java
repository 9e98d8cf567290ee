package trigs.train;

import trigs.backend.Focus;
import trigs.backend.View;
import trigs.camera.Camera;
import trigs.image.Picture;
import trigs.init.Matte;

/**
 * The pixels that a coarse step fits: one in each square of four. Unlike the means of the squares they keep all of the
 * picture's detail, and each step draws one of the four lattices. An odd last row or column is dropped.
 *
 * @param column of the first pixel, 0 or 1
 * @param row of the first pixel, 0 or 1
 */
record Lattice(int column, int row) {
    static final int STRIDE = 2;
    /** A smaller picture would leave SSIM's window too few pixels. */
    private static final int MIN_SIDE = 64;

    static boolean suits(Picture picture) {
        return Math.min(picture.width(), picture.height()) >= MIN_SIDE;
    }

    /** The view whose pixel (x, y) has the ray of pixel (2 x + column, 2 y + row). */
    View of(View view) {
        Camera full = view.camera();
        Camera camera = new Camera(
                full.width() / 2,
                full.height() / 2,
                full.fx() / 2,
                full.fy() / 2,
                (full.cx() + 0.5 - column) / 2,
                (full.cy() + 0.5 - row) / 2,
                full.pose());
        return new View(camera, view.time(), view.background());
    }

    Picture of(Picture picture) {
        byte[] valid = picture.valid();
        return new Picture(
                picture.width() / 2,
                picture.height() / 2,
                sample(picture, picture.rgb()),
                valid == null ? null : sample(picture, valid));
    }

    Matte of(Matte matte) {
        return new Matte(of(matte.picture()), sample(matte.picture(), matte.room()));
    }

    private byte[] sample(Picture picture, byte[] planes) {
        int width = picture.width() / 2;
        int height = picture.height() / 2;
        int lines = planes.length / picture.pixels() * height;
        byte[] sampled = new byte[lines * width];
        for (int line = 0; line < lines; line++) {
            int from = (line / height * picture.height() + 2 * (line % height) + row) * picture.width() + column;
            for (int x = 0; x < width; x++) {
                sampled[line * width + x] = planes[from + 2 * x];
            }
        }
        return sampled;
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

package trigs.image;

/**
 * How lenses darken a picture towards its corners. The gain is exp(-strength (r^2 - 1/3)), with r the distance from the
 * picture's centre in half diagonals. The mean of r^2 is 1/3 in a picture of any shape, so mean brightness is kept.
 */
public final class Vignetting {
    /** At this strength the corners have a seventh of the centre's brightness. */
    public static final float MAX_STRENGTH = 2;

    private final float[] ofColumn;
    private final float[] ofRow;

    public Vignetting(float strength, int width, int height) {
        ofColumn = new float[width];
        ofRow = new float[height];
        for (int x = 0; x < width; x++) {
            ofColumn[x] = (float) StrictMath.exp(-strength * squaredRadius(x + 0.5, height / 2.0, width, height));
        }
        for (int y = 0; y < height; y++) {
            ofRow[y] =
                    (float) StrictMath.exp(-strength * (squaredRadius(width / 2.0, y + 0.5, width, height) - 1.0 / 3));
        }
    }

    /** r^2 at a position in pixels. */
    public static double squaredRadius(double x, double y, int width, int height) {
        double right = 2 * x - width;
        double down = 2 * y - height;
        return (right * right + down * down) / ((double) width * width + (double) height * height);
    }

    public boolean fits(int width, int height) {
        return ofColumn.length == width && ofRow.length == height;
    }

    /** Multiplies {@code length} values, from {@code at} on, by the gains of the pixels from (x, y) rightwards. */
    public void apply(float[] values, int at, int length, int x, int y) {
        float gain = ofRow[y];
        for (int i = 0; i < length; i++) {
            values[at + i] *= gain * ofColumn[x + i];
        }
    }
}

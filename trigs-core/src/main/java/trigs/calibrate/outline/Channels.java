package trigs.calibrate.outline;

import trigs.image.Picture;

/**
 * A frame as levels from 0 to 255, in the channels in which regions are looked for. Hues are divided by the brightness,
 * so that shading does not split a region.
 *
 * @param brightness [height][width], like the rest
 * @param change the difference from the background
 */
record Channels(int width, int height, byte[] brightness, byte[] redness, byte[] blueness, byte[] change) {
    /** A pixel moves if it differs from the background by this many levels. */
    static final int MOVING = 12;

    /** The kinds of region: low and high in each of the first three channels, and high in {@code change}. */
    static final int KINDS = 7;

    static final int SILHOUETTE = 6;

    /** Added to the sum of red, green and blue, since the hue of a dark pixel is noise. */
    private static final int DARK = 60;

    private static final int HUE_GAIN = 400;

    /** A change beyond this many levels says nothing more about what moves. */
    private static final int FULL_CHANGE = 32;

    static Channels of(Picture frame, Picture background) {
        int n = frame.pixels();
        byte[][] planes = new byte[4][n];
        byte[] rgb = frame.rgb();
        byte[] still = background.rgb();
        for (int i = 0; i < n; i++) {
            int red = rgb[i] & 0xff;
            int green = rgb[n + i] & 0xff;
            int blue = rgb[2 * n + i] & 0xff;
            float gain = (float) HUE_GAIN / (red + green + blue + DARK);
            planes[0][i] = (byte) ((77 * red + 150 * green + 29 * blue) >> 8);
            planes[1][i] = level(100 + gain * (red - green));
            planes[2][i] = level(128 + gain * (blue - (red + green) / 2f));
            int change = Math.max(
                    Math.abs(red - (still[i] & 0xff)),
                    Math.max(Math.abs(green - (still[n + i] & 0xff)), Math.abs(blue - (still[2 * n + i] & 0xff))));
            planes[3][i] = (byte) (frame.isValid(i) ? Math.min(FULL_CHANGE, change) : 0);
        }
        for (byte[] plane : planes) {
            smooth(plane, frame.width());
        }
        return new Channels(frame.width(), frame.height(), planes[0], planes[1], planes[2], planes[3]);
    }

    /** The level of a pixel, turned so that the regions of this kind are lower than what surrounds them. */
    int level(int kind, int pixel) {
        int value = (kind < 2 ? brightness : kind < 4 ? redness : kind < SILHOUETTE ? blueness : change)[pixel] & 0xff;
        return kind == SILHOUETTE ? 255 - 2 * value : kind % 2 == 0 ? value : 255 - value;
    }

    boolean moves(int pixel) {
        return change[pixel] >= MOVING;
    }

    private static byte level(float value) {
        return (byte) Math.max(0, Math.min(255, (int) value));
    }

    /** Blurs by 1 2 1 in both directions. The outermost pixels stay. */
    private static void smooth(byte[] plane, int width) {
        short[] rows = new short[plane.length];
        for (int i = 1; i + 1 < plane.length; i++) {
            rows[i] = (short) ((plane[i - 1] & 0xff) + 2 * (plane[i] & 0xff) + (plane[i + 1] & 0xff));
        }
        for (int row = width; row + width < plane.length; row += width) {
            for (int i = row + 1; i < row + width - 1; i++) {
                plane[i] = (byte) ((rows[i - width] + 2 * rows[i] + rows[i + width] + 8) >> 4);
            }
        }
    }
}

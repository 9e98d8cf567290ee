package trigs.capture.decode;

import trigs.image.Picture;

/**
 * A picture that is made a row at a time, so that the steps from a large frame to a training picture work within the
 * processor's caches. A pixel is one int, 0x00RRGGBB.
 */
interface PixelRows {
    /**
     * Pixels for one call of a vector loop. Such a loop is a hundred times slower until it is compiled, and the JIT
     * compiles a method that is called often much sooner than one that loops long.
     */
    int SEGMENT = 256;

    /**
     * Writes row {@code y} from {@code out[at]} on. Rows are asked for from the top down. Up to a vector of values
     * beyond the row's end may be overwritten.
     */
    void read(int y, int[] out, int at);

    static PixelRows of(Picture picture) {
        byte[] rgb = picture.rgb();
        int width = picture.width();
        int plane = picture.pixels();
        return (y, out, at) -> {
            for (int x = 0, i = y * width; x < width; x++, i++) {
                out[at + x] = (rgb[i] & 0xff) << 16 | (rgb[plane + i] & 0xff) << 8 | rgb[2 * plane + i] & 0xff;
            }
        };
    }
}

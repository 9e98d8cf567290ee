package trigs.image;

/**
 * A picture in floats, nominally from 0 to 1 and not clamped.
 *
 * @param rgb [3][height][width]: a plane for each channel
 */
public record Image(int width, int height, float[] rgb) implements Raster {
    public Image(int width, int height) {
        this(width, height, new float[3 * width * height]);
    }

    public static Image of(Picture picture) {
        Image image = new Image(picture.width(), picture.height());
        byte[] bytes = picture.rgb();
        for (int i = 0; i < image.rgb.length; i++) {
            image.rgb[i] = (bytes[i] & 0xff) / 255f;
        }
        return image;
    }

    public float get(int channel, int x, int y) {
        return rgb[(channel * height + y) * width + x];
    }

    /** This image clamped and rounded to 8 bits. */
    public Picture toPicture() {
        Picture picture = new Picture(width, height);
        byte[] bytes = picture.rgb();
        for (int i = 0; i < bytes.length; i++) {
            bytes[i] = (byte) Math.max(0, Math.min(255, (int) (rgb[i] * 255 + 0.5f)));
        }
        return picture;
    }
}

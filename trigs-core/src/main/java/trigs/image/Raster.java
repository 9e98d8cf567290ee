package trigs.image;

/** Three planes of pixels, in bytes, in floats, or compressed. */
public sealed interface Raster permits Picture, Image, PackedPicture {
    int width();

    int height();

    default int pixels() {
        return width() * height();
    }
}

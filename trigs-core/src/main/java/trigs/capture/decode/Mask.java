package trigs.capture.decode;

import java.nio.file.Path;
import java.util.stream.IntStream;
import trigs.capture.calibration.Intrinsics;
import trigs.image.Backdrop;
import trigs.image.Picture;
import trigs.image.PictureFiles;
import trigs.image.Resampler;
import trigs.io.InputException;
import trigs.math.Vec3;

/** How much of each pixel to keep, from 0 to 255. */
record Mask(byte[] cover) {
    private static final int BRIGHTEST_LABEL = 128;

    /** A mask may be larger or smaller than its picture. */
    static Mask read(Path file, int width, int height) {
        Picture mask = PictureFiles.read(file);
        if (!Intrinsics.sameShape(mask.width(), mask.height(), width, height)) {
            throw new InputException(
                    file,
                    "is " + mask.width() + "x" + mask.height() + ", which is not the shape of its " + width + "x"
                            + height + " picture. Export it again, or set 'masks: off'.");
        }
        byte[] rgb = mask.rgb();
        // Booleans, class numbers and the usual palettes of labels are all dark, yet mean "keep".
        if (IntStream.range(0, rgb.length).allMatch(i -> (rgb[i] & 0xff) <= BRIGHTEST_LABEL)) {
            for (int i = 0; i < rgb.length; i++) {
                rgb[i] = (byte) (rgb[i] == 0 ? 0 : 255);
            }
        }
        byte[] planes = Resampler.resize(mask, width, height).rgb();
        byte[] cover = new byte[width * height];
        for (int i = 0; i < cover.length; i++) {
            cover[i] = (byte) Math.max(
                    planes[i] & 0xff, Math.max(planes[cover.length + i] & 0xff, planes[2 * cover.length + i] & 0xff));
        }
        return new Mask(cover);
    }

    /** Zero where a pixel is left out of loss and scores. */
    byte[] validity() {
        byte[] valid = new byte[cover.length];
        for (int i = 0; i < valid.length; i++) {
            valid[i] = (byte) ((cover[i] & 0xff) >> 7);
        }
        return valid;
    }

    Picture replace(Picture picture, Vec3 background) {
        Backdrop.showThrough(picture, cover, background);
        return picture;
    }
}

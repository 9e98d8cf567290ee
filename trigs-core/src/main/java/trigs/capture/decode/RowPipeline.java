package trigs.capture.decode;

import org.jspecify.annotations.Nullable;
import trigs.camera.Camera;
import trigs.image.Picture;
import trigs.video.YuvFrame;

/**
 * Converts, undistorts and shrinks a large frame a row at a time, in vectors. The result is that of the plain code to
 * within rounding. It uses no fused multiply-add, which Java emulates very slowly on a virtual machine that has a GPU
 * and no FMA.
 */
final class RowPipeline {
    private final @Nullable Undistortion undistortion;
    private final @Nullable UndistortedRows undistorted;
    private final RowShrinker shrinker;
    private @Nullable YuvRows colours;

    /** The last full-size mask, kept so that {@link #valid} is computed again only when the mask changes. */
    private byte @Nullable [] lastMask = new byte[0];

    private byte @Nullable [] valid;

    /** {@code fullSize} is the camera after any undistortion, and no smaller than {@code shrunk}. */
    RowPipeline(@Nullable Undistortion undistortion, Camera fullSize, Camera shrunk) {
        this.undistortion = undistortion;
        undistorted = undistortion == null ? null : new UndistortedRows(undistortion);
        shrinker = new RowShrinker(fullSize.width(), fullSize.height(), shrunk.width(), shrunk.height());
    }

    /** The frame's rows in RGB, valid until the next call. */
    PixelRows rowsOf(YuvFrame frame) {
        if (colours == null || !colours.accepts(frame)) {
            colours = new YuvRows(frame);
        }
        colours.load(frame);
        return colours;
    }

    /** The whole frame in RGB, for a step that cannot work on rows. */
    Picture pictureOf(YuvFrame frame) {
        int width = frame.format().width();
        int height = frame.format().height();
        return new RowShrinker(width, height, width, height).shrink(rowsOf(frame), null);
    }

    /**
     * Undistorts and shrinks a frame.
     *
     * @param mask zero where a pixel of {@code rows} is not valid; null if all are valid
     * @param spare an earlier result to overwrite, or null
     */
    @SuppressWarnings("ReferenceEquality")
    Picture apply(PixelRows rows, byte @Nullable [] mask, @Nullable Picture spare) {
        if (mask != lastMask) {
            byte[] fullSize = undistortion == null ? mask : undistortion.validity(mask);
            valid = fullSize == null ? null : shrinker.shrinkValid(fullSize);
            lastMask = mask;
        }
        if (undistorted != null) {
            undistorted.load(rows);
        }
        Picture picture = shrinker.shrink(undistorted == null ? rows : undistorted, spare);
        return new Picture(picture.width(), picture.height(), picture.rgb(), valid);
    }
}

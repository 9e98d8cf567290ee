package trigs.init.views;

import trigs.api.Internal;

/** Where one frame shows the subject, by its change from the camera's {@link Plate}. Changes are in quarter levels. */
@Internal
public final class Silhouette {
    /** A pixel that changed by more than this shows the subject or its shadow. */
    private static final int CLEAR_CHANGE = 44;

    /** A pixel in a gap of the silhouette needs only this change, since clothes may nearly match the room. */
    private static final int FAINT_CHANGE = 16;

    /** The gaps in which a faint change counts are up to twice this share of the picture's longer side wide. */
    private static final double GAP_SHARE = 0.025;

    /** The outline, where lens and codec mix the subject with the room, is this share of the picture's longer side wide. */
    private static final double OUTLINE_SHARE = 0.005;

    /** The least cover of a pixel in the trimmed silhouette. */
    private static final float MIN_COVER = 0.3f;

    /** A hole of less than this share of the picture is more likely clothing of the room's colour than a gap. */
    private static final double HOLE_SHARE = 0.001;

    /** The frame, with a mask of the pixels that may show the subject. */
    public final ImagePyramid frame;

    /** The room's colours, at the frame's exposure. */
    public final int[] room;

    /** The pixels of the silhouette that may as well show the room. */
    private final boolean[] unclear;

    private final int outline;

    /** @param hidden the pixels at which the room is not known */
    Silhouette(ImagePyramid picture, int[] room, boolean[] hidden) {
        this.room = room;
        Projection projection = picture.projection;
        outline = (int) Math.max(1, Math.round(OUTLINE_SHARE * Math.max(projection.width, projection.height)));
        boolean[] mask = picture.buffers.booleans(room.length);
        int[] changes = picture.buffers.ints(room.length);
        for (int pixel = 0; pixel < mask.length; pixel++) {
            changes[pixel] = ImagePyramid.difference(picture.colours[pixel], room[pixel]);
            mask[pixel] = picture.mask[pixel] && changes[pixel] > CLEAR_CHANGE;
        }
        boolean[] closed = mask.clone();
        Morphology.clean(closed, projection.width, (int) (GAP_SHARE * Math.max(projection.width, projection.height)));
        for (int pixel = 0; pixel < mask.length; pixel++) {
            mask[pixel] |= closed[pixel] && changes[pixel] > FAINT_CHANGE;
        }
        SoftShadows.remove(mask, picture.colours, room, projection.width);
        Morphology.clean(mask, projection.width, 1 + Math.max(projection.width, projection.height) / 600);
        unclear = fillHoles(mask, projection.width);
        for (int pixel = 0; pixel < mask.length; pixel++) {
            unclear[pixel] |= mask[pixel] && hidden[pixel];
        }
        frame = picture.withMask(mask);
    }

    /** Fills the small holes of a mask, and returns their pixels. */
    private static boolean[] fillHoles(boolean[] mask, int width) {
        boolean[] holes = new boolean[mask.length];
        for (int pixel = 0; pixel < mask.length; pixel++) {
            holes[pixel] = !mask[pixel];
        }
        Regions regions = new Regions(holes, width);
        for (int pixel = 0; pixel < mask.length; pixel++) {
            holes[pixel] &= regions.sizeAt(pixel) < HOLE_SHARE * mask.length;
            mask[pixel] |= holes[pixel];
        }
        return holes;
    }

    /** The share of each pixel that the subject covers; NaN where the pixel may as well show the room. */
    public float[] cover() {
        boolean[] inner = frame.mask.clone();
        Morphology.shrink(inner, frame.projection.width, outline);
        float[] cover = new float[room.length];
        for (int pixel = 0; pixel < cover.length; pixel++) {
            if (unclear[pixel]) {
                cover[pixel] = Float.NaN;
            } else if (frame.mask[pixel]) {
                cover[pixel] = inner[pixel] ? 1 : coverOnOutline(pixel);
            }
        }
        return cover;
    }

    /** The frame, with a mask of the pixels that the subject may cover much of. */
    public ImagePyramid trimmed() {
        float[] cover = cover();
        boolean[] mask = frame.buffers.booleans(cover.length);
        for (int pixel = 0; pixel < mask.length; pixel++) {
            mask[pixel] = unclear[pixel] || cover[pixel] >= MIN_COVER;
        }
        Morphology.clean(mask, frame.projection.width, 1);
        return frame.withMask(mask);
    }

    /** The pixel's change, over the largest change that the colour of a pixel near it would make there. */
    private float coverOnOutline(int pixel) {
        int width = frame.projection.width;
        int own = ImagePyramid.difference(frame.colours[pixel], room[pixel]);
        int most = Math.max(1, own);
        for (int step = -outline; step <= outline; step++) {
            for (int next : new int[] {pixel + step, pixel + step * width}) {
                if (next >= 0 && next < room.length && frame.mask[next]) {
                    most = Math.max(most, ImagePyramid.difference(frame.colours[next], room[pixel]));
                }
            }
        }
        // Noise and folds give a ratio that is a little off both ends.
        return Math.max(0, Math.min(1, ((float) own / most - 0.2f) / 0.6f));
    }
}

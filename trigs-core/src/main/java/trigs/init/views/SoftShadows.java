package trigs.init.views;

/**
 * Takes the subject's shadows out of its silhouette. By colour alone a grey shirt is a shadow on a grey wall. But a shadow
 * fades smoothly into the lit room, whereas a shirt has an edge and folds.
 */
final class SoftShadows {
    /** A shadow leaves at least this share of the light. */
    private static final float DEEPEST = 0.5f;

    /** In quarter levels. A shadow changes the colour by at most this, once the loss of light is allowed for. */
    private static final float MAX_TINT = 16f;

    /** Within a shadow, the share of light differs by at most this between pixels that are two apart. */
    private static final float MAX_STEP = 0.045f;

    /** This is added to both lumas, so that noise in dark pixels changes their ratio little. */
    private static final int LUMA_FLOOR = 120;

    private SoftShadows() {}

    /** Clears the pixels of {@code mask} that smooth shade joins to the unchanged room. */
    static void remove(boolean[] mask, int[] colours, int[] room, int width) {
        boolean[] near = mask.clone();
        Morphology.grow(near, width, 1);
        int[] queue = new int[Morphology.count(near)];
        int size = 0;
        for (int pixel = 0; pixel < mask.length; pixel++) {
            if (near[pixel] && !mask[pixel] && isSmoothShade(pixel, colours, room, width)) {
                queue[size++] = pixel;
            }
        }
        for (int next = 0; next < size; next++) {
            int at = queue[next];
            for (int pixel : new int[] {at - 1, at + 1, at - width, at + width}) {
                if (mask[pixel] && isSmoothShade(pixel, colours, room, width)) {
                    mask[pixel] = false;
                    queue[size++] = pixel;
                }
            }
        }
    }

    /** False within two pixels of the picture's top and bottom. */
    private static boolean isSmoothShade(int pixel, int[] colours, int[] room, int width) {
        if (pixel < 2 * width || pixel >= room.length - 2 * width || !isShade(colours[pixel], room[pixel])) {
            return false;
        }
        float own = light(colours[pixel], room[pixel]);
        for (int other : new int[] {pixel - 2, pixel + 2, pixel - 2 * width, pixel + 2 * width}) {
            if (Math.abs(light(colours[other], room[other]) - own) > MAX_STEP && isShade(colours[other], room[other])) {
                return false;
            }
        }
        return true;
    }

    private static float light(int colour, int lit) {
        return (float) (ImagePyramid.luma(colour) + LUMA_FLOOR) / (ImagePyramid.luma(lit) + LUMA_FLOOR);
    }

    /** Whether a colour is that of the room in less light, or in more, since a plate may hold a shadow too. */
    private static boolean isShade(int colour, int lit) {
        float share = (float) ImagePyramid.luma(colour) / Math.max(1, ImagePyramid.luma(lit));
        boolean shade = share > DEEPEST && share < 1 / DEEPEST;
        for (int channel = 0; shade && channel < 3; channel++) {
            shade = Math.abs(ImagePyramid.channel(colour, channel) - share * ImagePyramid.channel(lit, channel))
                    <= MAX_TINT;
        }
        return shade;
    }
}

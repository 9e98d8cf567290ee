package trigs.image;

import java.util.Arrays;

/** How stored pixels are turned for display, in the order of EXIF's values 1 to 8. */
public enum Orientation {
    UPRIGHT(false, false, false),
    MIRRORED(false, true, false),
    HALF_TURN(false, true, true),
    FLIPPED(false, false, true),
    TRANSPOSED(true, false, false),
    CLOCKWISE(true, false, true),
    TRANSVERSE(true, true, true),
    ANTICLOCKWISE(true, true, false);

    private final boolean swapsAxes;
    private final boolean reversesStoredX;
    private final boolean reversesStoredY;

    Orientation(boolean swapsAxes, boolean reversesStoredX, boolean reversesStoredY) {
        this.swapsAxes = swapsAxes;
        this.reversesStoredX = reversesStoredX;
        this.reversesStoredY = reversesStoredY;
    }

    public static Orientation of(boolean swapsAxes, boolean reversesStoredX, boolean reversesStoredY) {
        return Arrays.stream(values())
                .filter(each -> each.swapsAxes == swapsAxes
                        && each.reversesStoredX == reversesStoredX
                        && each.reversesStoredY == reversesStoredY)
                .findFirst()
                .orElseThrow();
    }

    public boolean swapsAxes() {
        return swapsAxes;
    }

    /** Turns the colours of a freshly decoded picture, which has no validity plane yet. */
    public Picture apply(Picture stored) {
        if (this == UPRIGHT) {
            return stored;
        }
        int stepX = reversesStoredX ? -1 : 1;
        int stepY = reversesStoredY ? -stored.width() : stored.width();
        int origin =
                (reversesStoredX ? stored.width() - 1 : 0) + (reversesStoredY ? stored.pixels() - stored.width() : 0);
        Picture shown =
                swapsAxes ? new Picture(stored.height(), stored.width()) : new Picture(stored.width(), stored.height());
        int across = swapsAxes ? stepY : stepX;
        int down = swapsAxes ? stepX : stepY;
        int next = 0;
        for (int channel = 0; channel < 3; channel++) {
            for (int y = 0; y < shown.height(); y++) {
                int start = channel * stored.pixels() + origin + y * down;
                for (int x = 0; x < shown.width(); x++) {
                    shown.rgb()[next++] = stored.rgb()[start + x * across];
                }
            }
        }
        return shown;
    }
}

package trigs.features;

import java.util.ArrayList;
import java.util.List;
import trigs.api.Internal;
import trigs.image.Picture;

/**
 * The features of one camera: those that stand still, and those of each of several instants that move. Time and memory use
 * grow with the pictures' size, so shrink them to about 1,000 pixels first.
 */
public final class Features {
    private final GreyImage background;

    /** The still features, then the moving ones of each instant. */
    private final List<List<Feature>> groups;

    Features(GreyImage background, List<List<Feature>> groups) {
        this.background = background;
        this.groups = groups;
    }

    /** At most {@code limit} features of one picture, all taken as still. Invalid pixels give none. */
    public static Features detect(Picture picture, int limit) {
        return still(List.of(picture), limit);
    }

    /** At most {@code limit} features of what stands still in frames of a fixed camera. Still features need no sync. */
    public static Features still(List<Picture> frames, int limit) {
        return still(frames, limit, new ScaleSpace());
    }

    /** As {@link #still}, without the smallest blobs. These features are fewer, and several times quicker to find. */
    @Internal
    public static Features coarse(List<Picture> frames, int limit) {
        return still(frames, limit, new ScaleSpace(false));
    }

    private static Features still(List<Picture> frames, int limit, ScaleSpace space) {
        GreyImage background = Background.of(frames.stream().map(GreyImage::of).toList());
        Picture middle = frames.get(frames.size() / 2);
        return new Features(
                background, List.of(Feature.detect(space, background, limit, (x, y) -> isValid(middle, x, y))));
    }

    /**
     * The still features, and at most {@code movingLimit} moving ones from each frame. Frame i is matched with frame i
     * of the other cameras, so all cameras' frames i must show the same instant.
     */
    public static Features pooled(List<Picture> frames, int stillLimit, int movingLimit) {
        Features still = still(frames, stillLimit);
        List<List<Feature>> groups = new ArrayList<>(still.groups);
        ScaleSpace space = new ScaleSpace();
        for (Picture frame : frames) {
            GreyImage grey = GreyImage.of(frame);
            groups.add(Feature.detect(
                    space,
                    grey,
                    movingLimit,
                    (x, y) -> isValid(frame, x, y) && Background.differ(grey, still.background, x, y)));
        }
        return new Features(still.background, groups);
    }

    public int count() {
        return groups.stream().mapToInt(List::size).sum();
    }

    GreyImage background() {
        return background;
    }

    List<List<Feature>> groups() {
        return groups;
    }

    static boolean isValid(Picture picture, double x, double y) {
        return picture.isValid((int) y * picture.width() + (int) x);
    }
}

package trigs.backend;

import org.jspecify.annotations.Nullable;
import trigs.api.Internal;
import trigs.image.Raster;

/**
 * One training step.
 *
 * @param target the true picture, of the camera's size; 8-bit in training. Where it is not valid, both it and the render count as
 *     black, and no gradient flows; the means still divide by all pixels.
 * @param response the camera's colour response, applied to the render before the loss
 * @param shDegree the bands in use so far; higher ones are neither evaluated nor changed
 * @param clipLevel a true value of at least this may have been clipped, so a brighter render counts as equal to it
 * @param focus where present, the pixels outside it count as not valid, and still Gaussians are drawn but not updated
 */
public record Step(
        View view,
        Raster target,
        ColourResponse response,
        int shDegree,
        LossWeights weights,
        Rates rates,
        float clipLevel,
        @Nullable Focus focus,
        @Internal Shortcuts shortcuts) {
    /** The clip level that no value reaches. */
    public static final float UNCLIPPED = Float.MAX_VALUE;

    public Step {
        if (focus != null
                && (focus.columns() != Focus.cellsIn(target.width())
                        || focus.rows() != Focus.cellsIn(target.height()))) {
            throw new IllegalArgumentException("the focus is of another picture");
        }
    }

    /** Without shortcuts. */
    public Step(
            View view,
            Raster target,
            ColourResponse response,
            int shDegree,
            LossWeights weights,
            Rates rates,
            float clipLevel,
            @Nullable Focus focus) {
        this(view, target, response, shDegree, weights, rates, clipLevel, focus, Shortcuts.NONE);
    }

    /** The bands that the step changes. */
    @Internal
    public int trainedShDegree() {
        return shortcuts.holdsHarmonics() ? 0 : shDegree;
    }

    /** On the whole picture, taken as it is. */
    public Step(View view, Raster target, ColourResponse response, int shDegree, LossWeights weights, Rates rates) {
        this(view, target, response, shDegree, weights, rates, UNCLIPPED, null);
    }
}

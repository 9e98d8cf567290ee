package trigs.export;

import trigs.checkpoint.Model;
import trigs.render.Showing;

/** Joins a take's segments into one model, which is close to the take and not equal to it. */
public final class MergedTake {
    private MergedTake() {}

    /** The model itself, unless it is a take in segments. */
    public static Model of(Showing showing) {
        return showing.scene().joined();
    }
}

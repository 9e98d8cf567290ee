package trigs.export;

import org.jspecify.annotations.Nullable;
import trigs.checkpoint.TakeModels;
import trigs.model.Gaussians;
import trigs.render.Showing;

/** Gives a model's {@link Moment}s. Those of a take come from the segment that shows most, and only the last is kept. */
public final class Moments {
    private final Gaussians whole;
    private final @Nullable TakeModels parts;
    private Gaussians loaded;
    private int loadedSegment = -1;

    public Moments(Showing showing) {
        whole = showing.model().gaussians();
        parts = showing.parts();
        loaded = whole;
    }

    public Gaussians at(double time) {
        if (parts == null) {
            return Moment.of(whole, time);
        }
        int segment = parts.take().segmentAt(time);
        if (segment != loadedSegment) {
            loaded = parts.segment(segment).gaussians();
            loadedSegment = segment;
        }
        return Moment.of(loaded, time - parts.take().offset(segment));
    }
}

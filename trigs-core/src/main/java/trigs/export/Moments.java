package trigs.export;

import trigs.checkpoint.TrainedScene;
import trigs.model.Gaussians;
import trigs.render.Showing;

/** Gives a scene's {@link Moment}s, each from the segment that shows most. Only the last segment is kept. */
public final class Moments {
    private final TrainedScene scene;
    private Gaussians loaded;
    private int loadedSegment = -1;

    public Moments(Showing showing) {
        scene = showing.scene();
        loaded = scene.overview().gaussians();
    }

    public Gaussians at(double time) {
        int segment = scene.segmentAt(time);
        if (segment != loadedSegment) {
            loaded = scene.segment(segment).gaussians();
            loadedSegment = segment;
        }
        return Moment.of(loaded, time - scene.offset(segment));
    }
}

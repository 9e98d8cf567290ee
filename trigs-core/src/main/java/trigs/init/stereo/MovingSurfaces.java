package trigs.init.stereo;

import java.util.List;
import trigs.api.Internal;
import trigs.init.points.Surfel;
import trigs.init.views.ImagePyramid;
import trigs.math.Vec3;
import trigs.math.Workers;

/** A way to find the surfaces that move, at one instant. */
@Internal
public interface MovingSurfaces {
    /**
     * @param frames each view's picture of the instant
     * @param knownPoints the supplied points of the instant, which give initial depths
     * @param nodes about how many patches to match, over all views
     */
    List<Surfel> surfels(ImagePyramid[] frames, List<Vec3> knownPoints, int nodes, long seed, Workers workers);
}

package trigs.init.hull;

import java.util.Arrays;
import java.util.List;
import trigs.api.Internal;
import trigs.init.points.Surfel;
import trigs.init.stereo.MovingSurfaces;
import trigs.init.stereo.Stereo;
import trigs.init.views.ImagePyramid;
import trigs.init.views.Plate;
import trigs.math.Median;
import trigs.math.Vec3;
import trigs.math.Workers;

/** Finds the subject's surface at one instant from its silhouettes, which work at any angle between the cameras. */
@Internal
public final class HullSurfaces implements MovingSurfaces {
    /** The side of a voxel, in working pixels at the stage's centre. */
    private static final double VOXEL_PIXELS = 1.5;

    private final Stage stage;
    private final Plate[] plates;
    private final Stereo still;

    public HullSurfaces(Stage stage, Plate[] plates, Stereo still) {
        this.stage = stage;
        this.plates = plates;
        this.still = still;
    }

    @Override
    public List<Surfel> surfels(ImagePyramid[] frames, List<Vec3> knownPoints, int nodes, long seed, Workers workers) {
        ImagePyramid[] masked = new ImagePyramid[frames.length];
        workers.forEach(
                frames.length,
                (view, worker) ->
                        masked[view] = plates[view].silhouette(frames[view]).trimmed());
        boolean[][] valid = Arrays.stream(frames).map(frame -> frame.mask).toArray(boolean[][]::new);
        double pixelSize = Median.of(Arrays.stream(frames)
                .mapToDouble(frame -> frame.projection.project(stage.centre()).z() / frame.projection.focal));
        Body body = Body.of(new Silhouettes(masked, valid, still.maps), stage, VOXEL_PIXELS * pixelSize);
        return new Skin(body.grid, Rounding.of(body.grid, body.voxels, masked), masked, still.gains).surfels(pixelSize);
    }
}

package trigs.train;

import java.util.stream.IntStream;
import trigs.camera.Camera;
import trigs.camera.Feed;
import trigs.camera.Rig;
import trigs.math.Vec3;
import trigs.model.Gaussians;
import trigs.model.Group;
import trigs.model.Layout;

/**
 * Chooses how near to a camera a model is drawn. Cameras on a wall or a frame are part of the scene that the others
 * see, so a view from the rig would look out through the Gaussians of its own housing.
 */
final class NearPlane {
    private static final int SAMPLES = 5000;

    /** The share of a camera's seeds that may be outliers or parts of the rig. */
    private static final double OUTLIER_SHARE = 0.02;

    private NearPlane() {}

    /** Half the depth of the nearest surface that a training camera sees, and at most a quarter of the extent. */
    static float of(Gaussians seeds, Rig rig) {
        int step = Math.max(1, seeds.count() / SAMPLES);
        double near = rig.extent() / 4;
        for (Feed feed : rig.training()) {
            Camera camera = feed.camera();
            double[] depths = IntStream.range(0, seeds.count() / step)
                    .mapToObj(i -> camera.project(seeds.vector(i * step, Group.POSITION)))
                    .filter(at -> at.z() > 0
                            && at.x() > 0
                            && at.x() < camera.width()
                            && at.y() > 0
                            && at.y() < camera.height())
                    .mapToDouble(Vec3::z)
                    .sorted()
                    .toArray();
            near = depths.length == 0 ? near : Math.min(near, depths[(int) (OUTLIER_SHARE * depths.length)] / 2);
        }
        return (float) Math.max(Layout.STANDARD_NEAR_PLANE, near);
    }
}

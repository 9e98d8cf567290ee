package trigs.init.tracking;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import trigs.api.Internal;
import trigs.init.points.PointTree;
import trigs.init.points.Surfel;
import trigs.init.points.Thinning;
import trigs.math.Vec3;

/** Neighbouring surfels of a keyframe that are taken to move as one. */
@Internal
public final class SurfelCluster {
    /** A cluster's radius in working pixels: large enough to contain texture, and small enough to lie on one limb. */
    private static final double RADIUS_PIXELS = 9;

    public final Vec3 centre;
    public final double radius;
    public final List<Surfel> surfels = new ArrayList<>();

    /** The adjacent clusters, as indices into the list that {@link #cover} returned. */
    final List<Integer> neighbours = new ArrayList<>();

    public RigidMotion motion;

    /** The number of keyframes before and after the cluster's own over which the motion predicts the surface. */
    public int span;

    private SurfelCluster(Surfel surfel) {
        centre = surfel.position();
        radius = radius(surfel);
        motion = RigidMotion.resting(centre);
    }

    /** Spreads centres evenly over the surfels, and gives each surfel to the nearest centre. */
    public static List<SurfelCluster> cover(List<Surfel> surfels) {
        int[] centres = new Thinning(surfels, i -> radius(surfels.get(i))).pick(1);
        List<SurfelCluster> clusters = Arrays.stream(centres)
                .mapToObj(i -> new SurfelCluster(surfels.get(i)))
                .toList();
        PointTree tree =
                new PointTree(clusters.stream().map(cluster -> cluster.centre).toList());
        for (Surfel surfel : surfels) {
            clusters.get(tree.nearest(surfel.position(), Double.POSITIVE_INFINITY))
                    .surfels
                    .add(surfel);
        }
        for (int i = 0; i < clusters.size(); i++) {
            SurfelCluster cluster = clusters.get(i);
            tree.within(cluster.centre, 2.1 * cluster.radius, cluster.neighbours::add);
            cluster.neighbours.remove(Integer.valueOf(i));
        }
        return clusters;
    }

    private static double radius(Surfel surfel) {
        return Math.max(RADIUS_PIXELS * surfel.pixelSize(), 3 * surfel.sampleDistance());
    }
}

package trigs.init.tracking;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import trigs.init.points.PointTree;
import trigs.init.points.Surfel;
import trigs.init.points.Thinning;
import trigs.math.Vec3;

/** Neighbouring surfels of a keyframe that are taken to move as one. */
public final class SurfelCluster {
    /** A patch's radius in working pixels: large enough to hold texture, small enough to lie on one limb. */
    private static final double RADIUS_PIXELS = 9;

    public final Vec3 centre;
    public final double radius;
    public final List<Surfel> surfels = new ArrayList<>();

    /** The patches that touch this one, by their places in the keyframe's list. */
    final List<Integer> neighbours = new ArrayList<>();

    public RigidMotion motion;

    /** Over how many keyframes each way the motion stays true. */
    public int span;

    private SurfelCluster(Surfel surfel) {
        centre = surfel.position();
        radius = radius(surfel);
        motion = RigidMotion.resting(centre);
    }

    public static List<SurfelCluster> cover(List<Surfel> surfels) {
        int[] centres = new Thinning(surfels, i -> radius(surfels.get(i))).pick(1);
        List<SurfelCluster> patches = Arrays.stream(centres)
                .mapToObj(i -> new SurfelCluster(surfels.get(i)))
                .toList();
        PointTree tree =
                new PointTree(patches.stream().map(patch -> patch.centre).toList());
        for (Surfel surfel : surfels) {
            patches.get(tree.nearest(surfel.position(), Double.POSITIVE_INFINITY))
                    .surfels
                    .add(surfel);
        }
        for (int i = 0; i < patches.size(); i++) {
            SurfelCluster patch = patches.get(i);
            tree.within(patch.centre, 2.1 * patch.radius, patch.neighbours::add);
            patch.neighbours.remove(Integer.valueOf(i));
        }
        return patches;
    }

    private static double radius(Surfel surfel) {
        return Math.max(RADIUS_PIXELS * surfel.footprint(), 3 * surfel.pitch());
    }
}

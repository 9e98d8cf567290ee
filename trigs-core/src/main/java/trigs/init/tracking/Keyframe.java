package trigs.init.tracking;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import trigs.init.points.PointTree;
import trigs.init.points.Surfel;

/** The moving surfels of one instant, each with the patch that it moves with. */
public final class Keyframe {
    public final double time;
    public final List<SurfelCluster> patches;
    public final List<Surfel> surfels = new ArrayList<>();
    public final List<SurfelCluster> patchOfSurfel = new ArrayList<>();
    public final PointTree tree;

    public Keyframe(double time, List<SurfelCluster> patches) {
        this.time = time;
        this.patches = patches;
        for (SurfelCluster patch : patches) {
            surfels.addAll(patch.surfels);
            patchOfSurfel.addAll(Collections.nCopies(patch.surfels.size(), patch));
        }
        tree = PointTree.of(surfels);
    }
}

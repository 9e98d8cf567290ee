package trigs.init.tracking;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import trigs.api.Internal;
import trigs.init.points.PointTree;
import trigs.init.points.Surfel;

/** The moving surfels of one instant, each with the cluster whose motion it shares. */
@Internal
public final class Keyframe {
    public final double time;
    public final List<SurfelCluster> clusters;
    public final List<Surfel> surfels = new ArrayList<>();
    public final List<SurfelCluster> clusterOfSurfel = new ArrayList<>();
    public final PointTree tree;

    public Keyframe(double time, List<SurfelCluster> clusters) {
        this.time = time;
        this.clusters = clusters;
        for (SurfelCluster cluster : clusters) {
            surfels.addAll(cluster.surfels);
            clusterOfSurfel.addAll(Collections.nCopies(cluster.surfels.size(), cluster));
        }
        tree = PointTree.of(surfels);
    }
}

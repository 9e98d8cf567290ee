package trigs.cpu.geometry;

import trigs.api.Internal;
import trigs.model.Gaussians;

/** One worker's instances of the stages that take Gaussians in batches. */
@Internal
public record BatchStages(Batch batch, Deform deform, Project project, Shade shade) {
    public static BatchStages of(Gaussians gaussians) {
        Batch batch = new Batch(gaussians);
        Deform deform = new Deform(batch);
        return new BatchStages(batch, deform, new Project(batch, deform), new Shade(batch));
    }

    /** Loads, deforms and projects the next batch of a list. */
    public void advance(int[] gaussians, int from, int end, boolean fixed, int shDegree, Frustum frustum) {
        batch.load(gaussians, from, end, fixed, shDegree);
        deform.forward((float) frustum.view.time());
        project.forward(frustum);
    }
}

package trigs.train;

import trigs.backend.NeighbourGraph;
import trigs.backend.OptimiserState;

/**
 * All that changes during a training.
 *
 * @param step how many steps are done
 * @param responses the training cameras' colour responses with their optimiser's state
 * @param corrections the rig's corrections with their optimiser's state; empty where none are made
 * @param heldRows see {@link trigs.backend.OptimiserOptions#heldRows}
 */
public record TrainingState(
        int step,
        OptimiserState optimiser,
        NeighbourGraph graph,
        float[] responses,
        double[] corrections,
        int heldRows) {
    public TrainingState(
            int step, OptimiserState optimiser, NeighbourGraph graph, float[] responses, double[] corrections) {
        this(step, optimiser, graph, responses, corrections, 0);
    }

    public TrainingState(int step, OptimiserState optimiser, NeighbourGraph graph, float[] responses) {
        this(step, optimiser, graph, responses, new double[0]);
    }
}

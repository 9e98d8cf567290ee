package trigs.backend;

import java.nio.ByteBuffer;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.function.ToIntFunction;
import trigs.api.Internal;
import trigs.image.PackedPicture;
import trigs.math.Workers;
import trigs.model.Gaussians;

/** The stages of training, on Gaussians that the back end holds. Schedules and policy belong to the trainer. */
public interface Optimiser extends Renderer {
    float BETA1 = 0.9f;
    float BETA2 = 0.999f;
    float EPSILON = 1e-15f;

    /**
     * Renders, scores, differentiates, and applies Adam to the Gaussians that the step's view draws: those that
     * pass the cull in time and whose bounding box meets the picture. The others are not touched, unless
     * {@link OptimiserOptions#sparseAdam} is off.
     */
    StepResult step(Step step);

    /** Sets how later steps and relocations work. Until this is called they follow {@link OptimiserOptions#DEFAULT}. */
    default void configure(OptimiserOptions options) {
        if (!options.equals(OptimiserOptions.DEFAULT)) {
            throw new UnsupportedOperationException("this back end has only the default options, not " + options);
        }
    }

    /**
     * Present if this back end takes a {@link PackedPicture} as a step's target. The function gives the memory that such
     * a picture must lie in, of a length in bytes. Any thread may call it, and the picture's step takes the memory back.
     */
    default Optional<IntFunction<ByteBuffer>> packedTargetMemory() {
        return Optional.empty();
    }

    /** The last step's gradient by its camera and time. It is zero on a back end that cannot correct a rig. */
    default ViewGradient viewGradient() {
        return ViewGradient.ZERO;
    }

    /** Measures the least time that each stage of the last step could take on this device; empty if it cannot. */
    default Map<Stage, Double> stageFloors() {
        return Map.of();
    }

    /** Recycles faded and unsound Gaussians as clones of useful ones, and clears the gradient cues. */
    Relocation.Outcome relocate(Relocation relocation);

    /**
     * Lets the host change the whole state in place, between two steps. A back end that cannot do so changes nothing.
     *
     * @param change returns how many Gaussians it changed, which is also the result
     */
    @Internal
    default int change(ToIntFunction<OptimiserState> change) {
        return 0;
    }

    /** Replaces the graph of the rigidity loss. There are no edges until this is called. */
    void link(NeighbourGraph graph);

    /**
     * Builds the graph of the rigidity loss from the current Gaussians, and links it. Unless the back end has a search
     * of its own, the host's threads do the work.
     *
     * @return the graph on the host, which may be fetched until the next link
     */
    default Supplier<NeighbourGraph> linkNearest(NeighbourSearch search, Workers workers) {
        NeighbourGraph graph = Neighbours.of(gaussians(), search, workers);
        link(graph);
        return () -> graph;
    }

    /** The current Gaussians on the host, valid until the next step or relocation. Not to be changed. */
    Gaussians gaussians();

    /** The whole current state on the host, valid until the next step or relocation. Not to be changed. */
    OptimiserState state();
}

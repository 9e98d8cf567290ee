package trigs.checkpoint;

import com.fasterxml.jackson.core.JacksonException;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import trigs.api.Internal;
import trigs.backend.NeighbourGraph;
import trigs.backend.OptimiserState;
import trigs.io.Fingerprint;
import trigs.io.Heap;
import trigs.io.InputException;
import trigs.io.TextFiles;
import trigs.model.Layout;
import trigs.train.TrainingState;

/**
 * All that a checkpoint in a run folder holds.
 *
 * @param state what further training needs; null once the run has finished
 * @param pictureSum a checksum of the first training picture as it was decoded
 * @param footage by training camera, the {@link Fingerprint} of its files; empty in runs of 0.1.0 and 0.2.0
 * @param sharedScene the {@link Take#sharedFingerprint} that a segment began with; else empty, also in those of 0.2.0
 */
public record Snapshot(
        Model model,
        @Nullable TrainingState state,
        String pictureSum,
        @Internal Map<String, String> footage,
        @Internal String sharedScene) {
    static final String SHARED_SCENE = "shared_scene";

    private static final String FOOTAGE = "footage";
    private static final String FIRST_MOMENTS = "adam.first.";
    private static final String SECOND_MOMENTS = "adam.second.";
    private static final String TALLIES = "tallies";
    private static final String NEIGHBOURS = "graph.neighbour";
    private static final String RESPONSES = "responses";
    private static final String CORRECTIONS = "corrections";
    private static final String PICTURE_SUM = "picture_sum";
    private static final String HELD_ROWS = "held_rows";

    @Internal
    public Snapshot {}

    public Snapshot(Model model, @Nullable TrainingState state, String pictureSum) {
        this(model, state, pictureSum, Map.of(), "");
    }

    void write(Path file) {
        Map<String, String> metadata = new LinkedHashMap<>(Map.of(PICTURE_SUM, pictureSum));
        if (!footage.isEmpty()) {
            metadata.put(FOOTAGE, TextMapJson.toJson(footage).toString());
        }
        if (!sharedScene.isEmpty()) {
            metadata.put(SHARED_SCENE, sharedScene);
        }
        if (state != null && state.heldRows() > 0) {
            metadata.put(HELD_ROWS, Integer.toString(state.heldRows()));
        }
        Checkpoint.write(file, model, metadata, state == null ? List.of() : tensors(state));
    }

    /** Checks and reads a whole checkpoint. */
    public static Snapshot read(Path file) {
        return Heap.reading(file, () -> readWhole(file));
    }

    private static Snapshot readWhole(Path file) {
        try (Safetensors contents = new Safetensors(file)) {
            Model model = Models.read(contents, file);
            TrainingState state = null;
            if (contents.has(TALLIES)) {
                int entries = contents.rows(NEIGHBOURS);
                state = new TrainingState(
                        model.step(),
                        OptimiserState.fresh(model.gaussians()),
                        new NeighbourGraph(
                                new int[model.gaussians().count() + 1], new int[entries], new float[entries]),
                        new float[contents.rows(RESPONSES)],
                        new double[contents.rows(CORRECTIONS)],
                        contents.metadata(HELD_ROWS).isEmpty()
                                ? 0
                                : Checkpoint.count(
                                        contents, HELD_ROWS, model.gaussians().count()));
                for (Tensor tensor : tensors(state)) {
                    contents.read(tensor);
                }
            }
            String footage = contents.metadata(FOOTAGE);
            return new Snapshot(
                    model,
                    state,
                    contents.metadata(PICTURE_SUM),
                    footage.isEmpty() ? Map.of() : TextMapJson.fromJson(TextFiles.parseJson(footage, file), FOOTAGE),
                    contents.metadata(SHARED_SCENE));
        } catch (IllegalArgumentException | JacksonException fault) {
            throw new DamagedFileException(file, "its metadata is not valid (" + fault.getMessage() + ")");
        } catch (IOException fault) {
            throw InputException.unreadable(file, fault);
        }
    }

    private static List<Tensor> tensors(TrainingState state) {
        OptimiserState optimiser = state.optimiser();
        Layout layout = optimiser.gaussians().layout();
        List<Tensor> tensors = new ArrayList<>(Checkpoint.byGroup(FIRST_MOMENTS, layout, optimiser.firstMoments()));
        tensors.addAll(Checkpoint.byGroup(SECOND_MOMENTS, layout, optimiser.secondMoments()));
        tensors.add(Tensor.of(TALLIES, optimiser.tallies(), OptimiserState.TALLIES));
        tensors.add(Tensor.of("graph.start", state.graph().start()));
        tensors.add(Tensor.of(NEIGHBOURS, state.graph().neighbour()));
        tensors.add(Tensor.of("graph.weight", state.graph().weight(), 1));
        tensors.add(Tensor.of(RESPONSES, state.responses(), 1));
        if (state.corrections().length > 0) {
            tensors.add(Tensor.of(CORRECTIONS, state.corrections()));
        }
        return tensors;
    }
}

package trigs.run;

import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.DoubleSupplier;
import trigs.backend.Backend;
import trigs.checkpoint.Model;
import trigs.checkpoint.Models;
import trigs.checkpoint.RunFolder;
import trigs.checkpoint.RunWriter;
import trigs.checkpoint.Snapshot;
import trigs.config.SceneConfig;
import trigs.io.InputException;
import trigs.io.Reporter;
import trigs.train.TrainSettings;
import trigs.train.TrainingState;

/**
 * Trains a scene into a run folder, which may be a part of a {@link Take}.
 * After Ctrl-C or SIGTERM it saves, and the process ends without a return.
 *
 * @param scene the capture, with the training settings in its {@code train} section
 * @param resume whether to continue a run that the folder holds, rather than refuse it
 * @param saveEvery steps between checkpoints; 0 saves by the clock
 */
public record TrainingRun(SceneConfig scene, Path folder, boolean resume, int saveEvery) {
    /** Lays scene keys and training keys over a scene, and checks each. */
    public static SceneConfig configured(SceneConfig scene, Map<String, String> overrides) {
        TrainSettings inScene = RunConfig.settingsOf(scene.train(), scene.origin());
        Map<String, String> train = new LinkedHashMap<>();
        scene.train().forEach((key, value) -> train.put(TrainSettings.spelling(key), value));
        overrides.forEach((key, value) -> {
            if (TrainSettings.spelling(key).equals("preset")) {
                dropKeysOfPresets(train, inScene, inScene.with(key, value));
            }
        });
        SceneConfig changed = scene;
        for (Map.Entry<String, String> entry : overrides.entrySet()) {
            String key = TrainSettings.spelling(entry.getKey());
            if (SceneConfig.isKey(key)) {
                changed = changed.with(key, entry.getValue());
            } else {
                train.put(
                        key,
                        TrainSettings.DEFAULTS
                                .with(key, entry.getValue())
                                .toMap()
                                .get(key));
            }
        }
        return changed.withTrain(train);
    }

    /**
     * A flag wins over the scene file, so a change of preset also wins over the file's values for the keys of both
     * presets. Otherwise it would do nothing to a run's config.yaml, which lists every key.
     */
    private static void dropKeysOfPresets(Map<String, String> train, TrainSettings before, TrainSettings after) {
        if (!before.toMap().equals(after.toMap())) {
            before.presetKeys().forEach(train::remove);
            after.presetKeys().forEach(train::remove);
        }
    }

    /** Returns the finished model, as read back from its checkpoint. */
    public Model train(Backend backend, Reporter reporter) {
        finish(backend, reporter);
        // The model then takes the training's place in the heap, rather than more memory beside it.
        System.gc();
        return Models.open(folder);
    }

    void finish(Backend backend, Reporter reporter) {
        long began = System.nanoTime();
        RunFolder run = new RunFolder(folder);
        RunStart start = RunStart.of(folder);
        try (RunWriter writer = new RunWriter(run, reporter)) {
            if (!resume) {
                writer.requireUnused();
            }
            Optional<TrainingLoop> loop =
                    open(start, writer, backend, reporter, () -> (System.nanoTime() - began) * 1e-9);
            if (loop.isPresent()) {
                try (TrainingLoop training = loop.get()) {
                    training.train(saveEvery);
                }
                start.finished(start.scene(scene));
            }
        }
    }

    /** Whether the folder holds this very run, finished and sound. Writes nothing. */
    public boolean isFinished() {
        try {
            Snapshot saved = Snapshot.read(Models.fileOf(folder));
            RunConfig.ofSaved(saved, RunStart.of(folder).scene(scene), folder);
            return saved.state() == null;
        } catch (InputException whichTrainingWouldExplain) {
            return false;
        }
    }

    /** Empty for a finished run. The snapshot goes out of reach here, so a GPU's training keeps no host copy. */
    private Optional<TrainingLoop> open(
            RunStart start, RunWriter writer, Backend backend, Reporter reporter, DoubleSupplier clock) {
        start.prepare();
        SceneConfig own = start.scene(scene);
        Optional<Snapshot> saved = writer.newestSound();
        if (saved.isEmpty()) {
            return Optional.of(new TrainingLoop(
                    RunConfig.choose(own, backend, reporter), start, null, writer, backend, clock, reporter));
        }
        RunConfig config = RunConfig.ofSaved(saved.get(), own, folder);
        TrainingState state = saved.get().state();
        if (state == null) {
            reporter.note("The run has already finished.");
            return Optional.empty();
        }
        config.requireMemory(backend);
        reporter.note("Resuming from step " + state.step() + " of "
                + config.settings().iterations() + ".");
        double earlier = Objects.requireNonNullElse(saved.get().model().trainingSeconds(), 0.0);
        return Optional.of(
                new TrainingLoop(config, start, state, writer, backend, () -> earlier + clock.getAsDouble(), reporter));
    }
}

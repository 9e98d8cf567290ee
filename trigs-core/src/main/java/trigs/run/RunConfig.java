package trigs.run;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiFunction;
import trigs.backend.Backend;
import trigs.camera.Rig;
import trigs.capture.Capture;
import trigs.capture.CapturePlan;
import trigs.checkpoint.Model;
import trigs.checkpoint.Snapshot;
import trigs.config.SceneConfig;
import trigs.io.InputException;
import trigs.io.Reporter;
import trigs.train.TrainSettings;
import trigs.train.Trainer;

/**
 * What a run trains, with nothing left automatic. Every checkpoint records it.
 *
 * @param pictureSum see {@link Snapshot#pictureSum}
 */
record RunConfig(SceneConfig scene, TrainSettings settings, Rig rig, String pictureSum) {
    /** Scene keys that say nothing of what is trained. */
    private static final Set<String> LABELS = Set.of("name", "published_at");

    /** The one scene key whose effect shows in neither the cameras nor the pictures. */
    private static final String POINTS = "points";

    /** For a new run. Refuses one that cannot fit in memory before the capture is decoded. */
    static RunConfig choose(SceneConfig scene, Backend backend, Reporter reporter) {
        RunConfig config = choose(scene, (asked, rig) -> asked.resolved(rig, backend, reporter), reporter);
        config.requireMemory(backend);
        return config;
    }

    /** {@code resolve} chooses the automatic settings. */
    static RunConfig choose(
            SceneConfig scene, BiFunction<TrainSettings, Rig, TrainSettings> resolve, Reporter reporter) {
        TrainSettings asked = settingsOf(scene.train(), scene.origin());
        CapturePlan plan = scene.plan(Reporter.SILENT);
        // Opening the capture for training repeats all its messages but these.
        plan.findings().forEach(reporter::warn);
        try (Capture capture = plan.openLazily()) {
            Rig rig = capture.rig();
            if (rig.training().isEmpty()) {
                throw new InputException(scene.origin(), "every camera is held out. Name fewer in --test-cameras.");
            }
            return new RunConfig(
                    scene.resolved(plan), resolve.apply(asked, rig), rig, CaptureFingerprint.pictureSum(capture));
        }
    }

    /** A saved run's config. What {@code asked} leaves unsaid stays as it was, and what it says must agree. */
    static RunConfig ofSaved(Snapshot saved, SceneConfig asked, Path run) {
        Model model = saved.model();
        Rig calibrated = model.calibratedRig();
        if (calibrated == null || model.sceneYaml() == null) {
            throw new InputException(run, "its newest checkpoint is not from 'trigs train'. Choose another --out.");
        }
        return ofSaved(
                SceneConfig.fromYaml(model.sceneYaml(), asked.origin()).withTrain(model.settings()),
                calibrated,
                saved.pictureSum(),
                asked,
                run);
    }

    /** {@code was} has the saved settings as its {@code train} section. */
    static RunConfig ofSaved(SceneConfig was, Rig calibrated, String pictureSum, SceneConfig asked, Path run) {
        Map<String, String> sceneChanges = changes(asked.valuesForResuming(was), was.values());
        SceneConfig scene = was;
        for (Map.Entry<String, String> change : sceneChanges.entrySet()) {
            scene = scene.with(change.getKey(), change.getValue().isEmpty() ? "none" : change.getValue());
        }
        RunConfig config =
                new RunConfig(scene, laidOver(TrainSettings.ofOlderRuns(), was.train(), run), calibrated, pictureSum);

        Map<String, String> askedSettings =
                settingsOf(asked.train(), asked.origin()).toMap();
        askedSettings
                .keySet()
                .retainAll(asked.train().keySet().stream()
                        .map(TrainSettings::spelling)
                        .toList());
        askedSettings.values().removeIf("auto"::equals);
        List<String> clashes =
                new ArrayList<>(describe(changes(askedSettings, config.settings.toMap()), config.settings.toMap()));
        if (!sceneChanges.isEmpty() && (sceneChanges.containsKey(POINTS) || !config.fitsItsCapture())) {
            clashes.addAll(describe(sceneChanges, was.values()));
        }
        if (!clashes.isEmpty()) {
            throw new InputException(
                    run,
                    "cannot resume with other settings: " + String.join("; ", clashes)
                            + ". Give the run's own values, or choose another --out.");
        }
        return new RunConfig(scene.resolved(config.rig), config.settings, config.rig, config.pictureSum);
    }

    static TrainSettings settingsOf(Map<String, String> values, Path origin) {
        return laidOver(TrainSettings.DEFAULTS, values, origin);
    }

    private static TrainSettings laidOver(TrainSettings base, Map<String, String> values, Path origin) {
        TrainSettings settings = base;
        try {
            for (Map.Entry<String, String> entry : values.entrySet()) {
                settings = settings.with(entry.getKey(), entry.getValue());
            }
        } catch (InputException fault) {
            throw new InputException(origin, String.valueOf(fault.getMessage()), fault);
        }
        return settings;
    }

    /** The scene and the settings, as a config that repeats the run. */
    String yaml() {
        return scene.withTrain(settings.toMap()).toYaml();
    }

    void requireMemory(Backend backend) {
        Trainer.requireMemory(rig, settings, backend);
    }

    private boolean fitsItsCapture() {
        try (Capture capture = scene.openForScoring(Reporter.SILENT)) {
            return CaptureFingerprint.sameRig(rig, capture.rig())
                    && CaptureFingerprint.pictureSum(capture).equals(pictureSum);
        }
    }

    private static Map<String, String> changes(Map<String, String> asked, Map<String, String> was) {
        Map<String, String> changes = new LinkedHashMap<>(asked);
        changes.keySet().removeAll(LABELS);
        // A whole frame rate is recorded as, say, 60.0.
        changes.entrySet()
                .removeIf(entry -> List.of(entry.getValue(), entry.getValue() + ".0")
                        .contains(was.getOrDefault(entry.getKey(), "\0")));
        return changes;
    }

    private static List<String> describe(Map<String, String> changes, Map<String, String> was) {
        return changes.entrySet().stream()
                .map(change -> change.getKey() + " is '" + change.getValue() + "' but the run has "
                        + (was.containsKey(change.getKey()) ? "'" + was.get(change.getKey()) + "'" : "the default"))
                .toList();
    }
}

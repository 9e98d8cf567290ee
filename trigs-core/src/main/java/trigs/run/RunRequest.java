package trigs.run;

import java.util.Map;
import trigs.config.SceneConfig;
import trigs.train.TrainSettings;

/** What a training is asked to be. The settings may still be automatic, and stand in for the scene's train section. */
record RunRequest(SceneConfig scene, TrainSettings settings) {
    static RunRequest of(SceneConfig scene) {
        return new RunRequest(scene, TrainSettings.of(scene));
    }

    /** Another clip of the scene, with some other settings. */
    RunRequest with(SceneConfig clip, Map<String, String> changes) {
        return new RunRequest(clip, settings.with(changes, scene.origin()));
    }
}

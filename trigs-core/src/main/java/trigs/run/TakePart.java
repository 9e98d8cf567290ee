package trigs.run;

import java.nio.file.Path;
import java.util.Optional;
import trigs.capture.ReaderOptions;
import trigs.checkpoint.Take;
import trigs.config.SceneConfig;
import trigs.train.TrainSettings;

/**
 * A part of a take that was asked for by its folder, as in {@code train --out take/segment-001} and in the job scripts of
 * release 0.2.0. The take's manifest says what the folder is, and the take then sets the part up as it does its others.
 */
record TakePart(Take take, String name) {
    /** Empty unless the take around the folder lists it. */
    static Optional<TakePart> at(Path folder) {
        Path whole = folder.toAbsolutePath().normalize();
        String name = String.valueOf(whole.getFileName());
        return Optional.ofNullable(whole.getParent())
                .filter(parent -> Take.isPartName(name))
                .flatMap(Take::at)
                .filter(take -> take.parts().contains(name))
                .map(take -> new TakePart(take, name));
    }

    /** The capture must be the take's. The clip and the rig are the part's own, and so are settings that are given. */
    Training training(SceneConfig asked) {
        SceneConfig wholeTake =
                asked.without("start_frame").without("frames").without(ReaderOptions.Key.CORRECTED_RIG.label());
        RunConfig config = TakeRun.checked(take, new RunRequest(wholeTake, TrainSettings.DEFAULTS));
        return new TakeRun(take, config.scene())
                .part(name, TrainSettings.of(asked).over(config.settings()));
    }
}

package trigs.run;

import java.nio.file.Path;
import java.util.Optional;
import trigs.backend.Backend;
import trigs.capture.Capture;
import trigs.checkpoint.Take;
import trigs.config.SceneConfig;
import trigs.io.Reporter;
import trigs.math.Workers;
import trigs.train.TrainSettings;
import trigs.train.Trainer;

/** Where a run's pictures and first Gaussians come from. These defaults are for a run that is no part of a take. */
interface RunStart {
    RunStart ALONE = new RunStart() {};

    /** The scene that the run trains, given the one that was asked for. It writes nothing. */
    default SceneConfig scene(SceneConfig asked) {
        return asked;
    }

    /** Writes what {@link #scene} refers to. It is called once the run folder is locked. */
    default void prepare() {}

    default Capture open(SceneConfig scene, Workers workers, Reporter reporter) {
        return scene.open(workers, reporter);
    }

    default Trainer start(Capture capture, TrainSettings settings, Backend backend, Reporter reporter) {
        SegmentHint.of(capture.rig(), settings).ifPresent(reporter::note);
        return Trainer.start(capture, settings, backend, reporter);
    }

    /** Called after the last step has been saved, and the capture closed. */
    default void finished(SceneConfig scene) {}

    /** A folder is a part of a take if the take around it lists its name. */
    static RunStart of(Path folder) {
        Path whole = folder.toAbsolutePath().normalize();
        String name = String.valueOf(whole.getFileName());
        return Optional.ofNullable(whole.getParent())
                .filter(parent -> name.matches(Take.SHARED + "|segment-[0-9]+"))
                .flatMap(Take::at)
                .filter(take -> take.parts().contains(name))
                .map(take -> name.equals(Take.SHARED)
                        ? new SharedStart(take)
                        : new SegmentStart(
                                take, take.segments().get(take.parts().indexOf(name) - 1)))
                .map(RunStart.class::cast)
                .orElse(ALONE);
    }
}

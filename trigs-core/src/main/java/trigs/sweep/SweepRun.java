package trigs.sweep;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import trigs.config.SceneConfig;
import trigs.io.InputException;
import trigs.run.TrainingRun;

/**
 * One training of a sweep.
 *
 * @param name of its folder
 * @param label of its row in the table
 * @param scene as {@code --scene} takes it
 * @param settings as {@code --set} takes them
 */
public record SweepRun(String name, String label, String scene, Map<String, String> settings) {
    /** The folder, beside the run folders, that holds their output. */
    public static final String LOGS = "logs";

    /** Each value is joined to its flag, so that none can be taken for a flag. */
    Job job(Path out, List<String> sharedFlags) {
        List<String> words = new ArrayList<>(List.of("train", "--resume", "--scene=" + scene, "--out=" + folder(out)));
        settings.forEach((key, value) -> words.add("--set=" + key + "=" + value));
        words.addAll(sharedFlags);
        return new Job(name, words);
    }

    /** False also for a run that cannot start, which will then say why. */
    public boolean isFinished(Path out, @Nullable Path dataRoot) {
        try {
            return new TrainingRun(
                            TrainingRun.configured(SceneConfig.load(scene, dataRoot), settings), folder(out), true, 0)
                    .isFinished();
        } catch (InputException cannotStart) {
            return false;
        }
    }

    public Path folder(Path out) {
        return out.resolve(name);
    }

    public Path log(Path out) {
        return job(out, List.of()).log(out);
    }
}

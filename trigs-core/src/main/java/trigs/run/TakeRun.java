package trigs.run;

import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import trigs.backend.Backend;
import trigs.camera.Rig;
import trigs.checkpoint.RunFolder;
import trigs.checkpoint.RunWriter;
import trigs.checkpoint.Take;
import trigs.config.SceneConfig;
import trigs.io.AtomicFile;
import trigs.io.InputException;
import trigs.io.Reporter;
import trigs.io.TextFiles;
import trigs.io.WorkFailedException;
import trigs.train.SegmentSettings;

/** The training of a take in segments. Each of its parts is a {@link TrainingRun} of the take's scene into the part's folder. */
public record TakeRun(Take take, SceneConfig scene) {
    /** The fewest frames that a segment may be asked to have. */
    public static final int MIN_SEGMENT_FRAMES = 4;

    private static final String CONFIG_HEADING = "# The resolved settings of this trigs take's segments.";

    /**
     * Writes a new take's manifest and settings. It is empty, and writes nothing, if the clip fits in one segment.
     *
     * @param onGpu whether the automatic settings are for a GPU
     */
    public static Optional<TakeRun> plan(
            SceneConfig scene, Path folder, int segmentFrames, boolean onGpu, Reporter reporter) {
        Rig rig = scene.plan(Reporter.SILENT).rig();
        if (rig.frames() <= segmentFrames) {
            reporter.note("The clip's " + rig.frames() + " frames fit in one segment, so it is trained as one model.");
            return Optional.empty();
        }
        if (!rig.training().isEmpty() && !canBeCut(rig)) {
            throw new InputException(
                    scene.origin(),
                    "segments need two or more fixed cameras that all film the whole take. Leave out --segment-frames.");
        }
        try (RunWriter writer = new RunWriter(new RunFolder(folder), reporter)) {
            List<Take.Span> spans = Take.cut(rig, segmentFrames);
            requireEmpty(writer, spans);
            int longest = spans.stream().mapToInt(Take.Span::frames).max().orElseThrow();
            SegmentSettings settings = SegmentSettings.choose(
                    RunConfig.settingsOf(scene.train(), scene.origin()), rig, longest, onGpu, reporter);
            RunConfig config = RunConfig.choose(scene, (asked, same) -> settings.ofSegments(), reporter);
            Take take = new Take(
                    folder.toAbsolutePath().normalize(),
                    config.rig(),
                    scene.startFrame(),
                    segmentFrames,
                    spans,
                    settings.ofShared(),
                    config.pictureSum());
            writeConfig(take, config);
            take.write();
            return Optional.of(new TakeRun(take, sceneOf(take)));
        }
    }

    /** A config without a manifest is of a plan that was cut short, and may be replaced. */
    private static void requireEmpty(RunWriter writer, List<Take.Span> spans) {
        Path folder = writer.folder().path();
        Path config = writer.folder().config();
        if (!writer.folder().checkpoints().isEmpty()) {
            throw new InputException(folder, "holds a run that is not in segments. Choose another --out.");
        }
        if (!Files.exists(config) || !TextFiles.read(config).startsWith(CONFIG_HEADING)) {
            writer.requireUnused();
        }
        Stream.concat(Stream.of(Take.SHARED), spans.stream().map(Take.Span::name))
                .map(folder::resolve)
                .filter(Files::exists)
                .findFirst()
                .ifPresent(part -> {
                    throw new InputException(part, "is in the way of a part of the take. Choose another --out.");
                });
    }

    /** What {@code asked} leaves unsaid stays as it was, and what it says must agree. */
    public static TakeRun resume(Take take, SceneConfig asked) {
        SceneConfig was = sceneOf(take);
        RunConfig config = RunConfig.ofSaved(was, take.rig(), take.pictureSum(), asked, take.folder());
        if (!config.scene().values().equals(was.values())) {
            writeConfig(take, config);
        }
        return new TakeRun(take, sceneOf(take));
    }

    static boolean canBeCut(Rig rig) {
        return rig.training().size() >= 2 && rig.feeds().stream().noneMatch(feed -> feed.frames() == 1);
    }

    static SceneConfig sceneOf(Take take) {
        Path config = new RunFolder(take.folder()).config();
        return SceneConfig.fromYaml(TextFiles.read(config), config);
    }

    private static void writeConfig(Take take, RunConfig config) {
        AtomicFile.write(
                new RunFolder(take.folder()).config(),
                out -> out.write((CONFIG_HEADING + "\n" + config.yaml()).getBytes(StandardCharsets.UTF_8)));
    }

    private TrainingRun part(String name, int saveEvery) {
        return new TrainingRun(scene, take.folder().resolve(name), true, saveEvery);
    }

    /** The parts that are missing, damaged or not finished, in the order of training. */
    public List<String> waiting() {
        return take.parts().stream().filter(name -> !part(name, 0).isFinished()).toList();
    }

    /** Trains parts in turn in this process, and returns the cause of each segment's failure by its name. */
    public Map<String, String> train(List<String> parts, int saveEvery, Backend backend, Reporter reporter) {
        Map<String, String> failures = new LinkedHashMap<>();
        for (String name : parts) {
            reporter.note("Part " + (take.parts().indexOf(name) + 1) + " of "
                    + take.parts().size() + ": " + name);
            try {
                part(name, saveEvery).finish(backend, reporter);
            } catch (InputException | WorkFailedException fault) {
                if (name.equals(Take.SHARED)) {
                    throw fault;
                }
                failures.put(name, String.valueOf(fault.getMessage()));
                reporter.warn(name + " failed: " + fault.getMessage());
            }
        }
        return failures;
    }
}

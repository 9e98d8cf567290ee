package trigs.inspect;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import trigs.camera.Feed;
import trigs.camera.Rig;
import trigs.capture.CorrectedRig;
import trigs.capture.ReaderOptions;
import trigs.checkpoint.Model;
import trigs.checkpoint.Models;
import trigs.checkpoint.Take;
import trigs.checkpoint.TakeModels;
import trigs.config.SceneConfig;
import trigs.correct.CameraReport;
import trigs.correct.RigReport;
import trigs.io.AtomicFile;
import trigs.io.InputException;
import trigs.io.TextFiles;
import trigs.math.Vec3;

/**
 * The cameras that a training arrived at.
 *
 * @param rig in the capture's own world
 */
public record TrainedRig(Path checkpoint, Model model, Rig rig) {
    private static final String HEADING = "# The capture of a trigs run, with the rig that training arrived at.";
    private static final String KEY = ReaderOptions.Key.CORRECTED_RIG.label();

    public static TrainedRig open(Path checkpoint) {
        Model model = Take.at(checkpoint)
                .map(take -> new TakeModels(take).overview())
                .orElseGet(() -> Models.open(checkpoint));
        if (model.rig() == null) {
            throw new InputException(checkpoint, "holds no cameras. Give a run folder, a checkpoint or a .trigs file.");
        }
        return new TrainedRig(
                checkpoint,
                model,
                model.rig().relativeTo(Vec3.ZERO.minus(model.gaussians().origin())));
    }

    /** Empty for a run that corrected nothing. */
    public Optional<RigReport> report() {
        return Optional.ofNullable(model.rigReport());
    }

    /** Empty for a camera that was not corrected, such as a held-out one. */
    public Optional<CameraReport> report(Feed feed) {
        return report().flatMap(report -> report.camera(feed.name()));
    }

    /** Writes the rig and a scene file that lays it over the run's capture, and returns the scene file. */
    public Path save(Path folder) {
        if (model.sceneYaml() == null) {
            throw new InputException(checkpoint, "does not say which capture it is of. Give the run folder.");
        }
        Path rigFile = folder.resolve(CorrectedRig.FILE_NAME).toAbsolutePath().normalize();
        Path sceneFile = folder.resolve(SceneConfig.FILE_NAME);
        SceneConfig scene = SceneConfig.fromYaml(model.sceneYaml(), checkpoint);
        Optional<Path> earlier = Optional.ofNullable(scene.values().get(KEY))
                .map(name -> scene.folder().resolve(name).normalize());
        if (earlier.filter(rigFile::equals).isPresent()) {
            throw new InputException(
                    rigFile, "is the rig that this run started from, and it needs it. Choose another --out.");
        }
        if (Files.exists(sceneFile) && !TextFiles.read(sceneFile).startsWith(HEADING)) {
            throw new InputException(
                    sceneFile, "was not written by 'trigs inspect', and would be overwritten. Choose another --out.");
        }
        CorrectedRig corrected = corrected(earlier.map(CorrectedRig::read).orElse(new CorrectedRig(Map.of())));
        try {
            Files.createDirectories(folder);
        } catch (IOException fault) {
            throw InputException.unwritable(folder, fault);
        }
        write(rigFile, corrected.toJson());
        write(
                sceneFile,
                HEADING + "\n"
                        + scene.withTrain(Map.of())
                                .with(KEY, rigFile.toString())
                                .toYaml());
        return sceneFile;
    }

    /** A run that started from a corrected rig adds its delays to that one's. */
    private CorrectedRig corrected(CorrectedRig earlier) {
        Map<String, CorrectedRig.Entry> cameras = new LinkedHashMap<>(earlier.cameras());
        for (Feed feed : rig.training()) {
            double before = Optional.ofNullable(cameras.get(feed.name()))
                    .map(CorrectedRig.Entry::delay)
                    .orElse(0.0);
            double late = report(feed).map(CameraReport::lateFrames).orElse(0.0) / rig.fps();
            cameras.put(feed.name(), new CorrectedRig.Entry(feed.camera(), before + late));
        }
        return new CorrectedRig(cameras);
    }

    private static void write(Path file, String text) {
        AtomicFile.write(file, out -> out.write(text.getBytes(StandardCharsets.UTF_8)));
    }
}

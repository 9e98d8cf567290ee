package trigs.checkpoint;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import trigs.io.Heap;
import trigs.io.InputException;

/** Opens whatever a command's {@code --ckpt} names. */
public final class Models {
    private Models() {}

    /** A run folder's newest checkpoint, a checkpoint file, a 4D PLY or a static 3DGS PLY. */
    public static Model open(Path ckpt) {
        Path file = fileOf(ckpt);
        return Heap.reading(file, () -> read(file));
    }

    private static Model read(Path file) {
        String name = file.toString().toLowerCase(Locale.ROOT);
        if (name.endsWith(".ply")) {
            return Model.of(stem(file), GaussianPly.read(file));
        }
        try (Safetensors contents = new Safetensors(file)) {
            return read(contents, file).withoutNeedlessOrigin();
        } catch (DamagedFileException fault) {
            if (name.endsWith(Checkpoint.EXTENSION) || name.endsWith(".trigs")) {
                throw fault;
            }
            throw new InputException(
                    file,
                    "is not a model that trigs reads. Give a run folder, or a .safetensors, .trigs or .ply file.",
                    fault);
        } catch (IOException fault) {
            throw InputException.unreadable(file, fault);
        }
    }

    /** A checkpoint in a run folder takes its name and its training time from there. */
    static Model read(Safetensors contents, Path file) throws IOException {
        Optional<RunFolder> run = RunFolder.around(file);
        String name = run.map(RunFolder::name).orElse(stem(file));
        Double seconds = run.isPresent() ? run.get().secondsAt(RunFolder.stepOf(file)) : null;
        return Checkpoint.read(contents, file, name, seconds);
    }

    /** The file that {@link #open} reads. */
    public static Path fileOf(Path ckpt) {
        if (!Files.exists(ckpt)) {
            throw new InputException(ckpt, "no such file or folder. Give a run folder, a checkpoint or a PLY file.");
        }
        if (!Files.isDirectory(ckpt)) {
            return ckpt;
        }
        if (Take.isAt(ckpt)) {
            throw new InputException(
                    ckpt, "is a take in segments, and not one model. Give one of its segments' folders.");
        }
        List<Path> checkpoints = new RunFolder(ckpt).checkpoints();
        if (checkpoints.isEmpty()) {
            throw new InputException(
                    ckpt, "the folder holds no checkpoint. Give a folder that 'trigs train --out' has saved in.");
        }
        return checkpoints.get(0);
    }

    private static String stem(Path file) {
        return file.getFileName().toString().replaceFirst("(?<=.)\\.[^.]*$", "");
    }
}

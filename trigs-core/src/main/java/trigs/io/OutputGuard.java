package trigs.io;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.Consumer;
import java.util.function.Supplier;
import trigs.api.Internal;

/**
 * The one rule on what a command writes. A command may replace what trigs wrote and nobody has changed since, and a
 * single file that the user names, but never its own input. A command tells the guard its inputs, and has its outputs
 * checked before the work starts. A check that passes also clears the folder of the drafts of killed processes.
 */
@Internal
public final class OutputGuard {
    private static final String LOCK = ".trigs-lock";

    private final List<InputFiles> inputs = new ArrayList<>();
    private final List<Capture> captures = new ArrayList<>();
    private final List<String> cameras = new ArrayList<>();

    /** Tells by its content whether trigs wrote a file that bears no mark, as the files of 0.1.0 and 0.2.0 do not. */
    public interface Signature {
        boolean matches(Path file) throws IOException;
    }

    /** A folder in which no other command writes until this is closed. */
    public interface Claim extends AutoCloseable {
        @Override
        void close();
    }

    private record Capture(InputFiles all, InputFiles read) {}

    /** Protects files, and all that lies in folders. Paths that do not exist do no harm. */
    public OutputGuard reading(Collection<Path> paths) {
        inputs.add(new InputFiles(() -> paths));
        return this;
    }

    /**
     * Protects the files of a capture's folder, except renders and exports that the user keeps there.
     *
     * @param read lists the files that the capture is read from, which are protected even if trigs wrote them
     */
    public OutputGuard readingCapture(Path folder, Supplier<? extends Collection<Path>> read) {
        captures.add(new Capture(new InputFiles(() -> List.of(folder)), new InputFiles(read)));
        return this;
    }

    /** Protects footage that bears a camera's name, wherever its capture may have moved. */
    public OutputGuard filmedBy(Collection<String> cameraNames) {
        cameras.addAll(cameraNames);
        return this;
    }

    /** Whether a file bears the mark of trigs, changed since or not. */
    public static boolean isMarked(Path file) {
        return WriteMark.of(file).isPresent();
    }

    /** Checks a single file that the user named. */
    public void checkNamed(Path file) {
        existing(file).ifPresent(real -> requireNoInput(file, real, OutputSignatures::matches));
        Drafts.removeDead(folderOf(file));
    }

    /** Checks pictures or PLY files whose names the command chose. */
    public void checkChosen(List<Path> files) {
        checkChosen(files, OutputSignatures::matches);
    }

    /**
     * Checks files whose names the command chose, and which it writes together. An unmarked one that is newer than all
     * the marked ones was saved by another program, whatever its content.
     */
    public void checkChosen(List<Path> files, Signature signature) {
        Optional<FileTime> lastMarked = files.stream()
                .flatMap(file -> existing(file).stream())
                .filter(real -> WriteMark.of(real).isPresent())
                .map(OutputGuard::modified)
                .max(FileTime::compareTo);
        Signature unmarked = real ->
                lastMarked.filter(time -> modified(real).compareTo(time) > 0).isEmpty() && signature.matches(real);
        for (Path file : files) {
            existing(file).ifPresent(real -> {
                requireNoInput(file, real, signature);
                if (!isOwn(real, unmarked)) {
                    throw new InputException(
                            file,
                            "would be overwritten, and trigs did not write it, or it was changed since. Move it away, or choose another folder.");
                }
            });
        }
        files.stream().map(OutputGuard::folderOf).distinct().forEach(Drafts::removeDead);
    }

    /** For a {@link Signature}: whether a file begins with an ASCII text. */
    public static boolean startsWith(Path file, String text) throws IOException {
        try (InputStream in = Files.newInputStream(file)) {
            return Arrays.equals(in.readNBytes(text.length()), text.getBytes(StandardCharsets.US_ASCII));
        }
    }

    /** For a folder in which a command replaces nothing, so that it has no file to check there. */
    public static void removeDeadDrafts(Path folder) {
        Drafts.removeDead(folder);
    }

    /** Makes a folder whose files belong together, and refuses if another command is writing there. */
    public static Claim claim(Path folder) {
        try {
            FolderLock lock = FolderLock.tryAcquire(folder, LOCK)
                    .orElseThrow(() -> new InputException(
                            folder, "another trigs is writing in this folder. Wait for it, or choose another."));
            return () -> {
                try (lock) {
                    lock.deleteFile();
                } catch (IOException fault) {
                    throw InputException.unwritable(folder, fault);
                }
            };
        } catch (IOException fault) {
            throw InputException.unwritable(folder, fault);
        }
    }

    /** Writes a file whole or not at all, and marks it as written by trigs. */
    public static void write(Path file, byte[] content) {
        writeWith(file, draft -> AtomicFile.write(draft, out -> out.write(content)));
    }

    /** Marks a file that {@code writer} makes at the path which it is given, and then moves it into place. */
    public static void writeWith(Path file, Consumer<Path> writer) {
        try (AtomicFile output = new AtomicFile(file)) {
            try {
                writer.accept(output.draft());
            } catch (InputException fault) {
                throw fault.getCause() instanceof IOException cause ? InputException.unwritable(file, cause) : fault;
            }
            WriteMark.put(output.draft());
            output.rename();
        }
    }

    /** Marks a single file that has just been written in another way. */
    public static void mark(Path file) {
        WriteMark.put(file);
    }

    private void requireNoInput(Path file, Path real, Signature signature) {
        try {
            for (InputFiles input : inputs) {
                refuse(file, input.nameOf(real), "an input of this command");
            }
            for (Capture capture : captures) {
                Optional<Path> inFolder = capture.all.nameOf(real);
                refuse(
                        file,
                        inFolder.isPresent() && !isOwn(real, signature) ? inFolder : capture.read.nameOf(real),
                        "a file of the capture");
            }
            String stem = String.valueOf(real.getFileName()).replaceFirst("\\.[^.]*$", "");
            if (cameras.contains(stem) && !isOwn(real, signature)) {
                refuse(file, Optional.of(file), "by its name the footage of camera " + stem);
            }
        } catch (IOException fault) {
            throw InputException.unreadable(file, fault);
        }
    }

    private static void refuse(Path file, Optional<Path> input, String role) {
        if (input.isPresent()) {
            String alias = input.get().toAbsolutePath().equals(file.toAbsolutePath()) ? "" : input.get() + ", ";
            throw new InputException(file, "is " + alias + role + ", which would be lost. Give another name.");
        }
    }

    private static boolean isOwn(Path real, Signature unmarked) {
        try {
            if (!Files.isRegularFile(real)) {
                return false;
            }
            OptionalLong mark = WriteMark.of(real);
            return mark.isPresent() ? mark.getAsLong() == WriteMark.checksum(real) : unmarked.matches(real);
        } catch (IOException fault) {
            throw InputException.unreadable(real, fault);
        }
    }

    /** What a write would replace. In a path such as new/../file, the file is reached only once the folder is made. */
    private static Optional<Path> existing(Path file) {
        Path whole = file.toAbsolutePath();
        Path reached = Objects.requireNonNull(whole.getRoot());
        for (Path name : whole) {
            if (name.toString().equals("..") && !Files.exists(reached)) {
                reached = folderOf(reached);
            } else if (!name.toString().equals(".")) {
                reached = reached.resolve(name);
            }
        }
        return Optional.of(reached).filter(Files::exists);
    }

    private static Path folderOf(Path file) {
        return Objects.requireNonNullElse(file.toAbsolutePath().getParent(), file);
    }

    private static FileTime modified(Path file) {
        try {
            return Files.getLastModifiedTime(file);
        } catch (IOException fault) {
            throw InputException.unreadable(file, fault);
        }
    }
}

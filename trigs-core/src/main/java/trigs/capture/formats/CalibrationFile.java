package trigs.capture.formats;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import trigs.capture.files.Folders;
import trigs.capture.files.Names;
import trigs.io.InputException;
import trigs.io.Reporter;

/** The calibration that a capture is read by, and its layout. */
public record CalibrationFile(LayoutReader reader, Path path) {

    /** In order of preference. */
    private static final List<LayoutReader> READERS = List.of(
            new Dynamic3dgsLayout(), new OpenCvLayout(), new LlffLayout(), new TransformsLayout(), new ColmapLayout());

    /** What a folder holds in the named layout, or else in any. */
    public static String expectedFiles(@Nullable String layout) {
        List<LayoutReader> named = READERS.stream()
                .filter(reader -> layout != null && reader.names().contains(layout))
                .toList();
        return (named.isEmpty() ? READERS : named)
                .stream().map(LayoutReader::expectedFiles).collect(Collectors.joining("; or "));
    }

    /** {@code wanted} is a layout's name or a path. */
    public static CalibrationFile choose(CaptureFolder folder, @Nullable String wanted, Reporter reporter) {
        Path root = folder.root();
        if (!Files.isDirectory(root)) {
            throw new InputException(root, "is not a folder. A capture is a folder with " + expectedFiles(null) + ".");
        }
        List<CalibrationFile> found = findAll(folder);
        if (wanted != null) {
            return found.stream()
                    .filter(one -> one.reader.names().contains(wanted.toLowerCase(Locale.ROOT)))
                    .findFirst()
                    .or(() -> named(folder, wanted))
                    .orElseThrow(() -> new InputException(
                            root,
                            "has no calibration '" + wanted + "'. "
                                    + (found.isEmpty()
                                            ? "It needs " + expectedFiles(wanted)
                                            : "Set 'calibration' to one of: " + describe(found, root))
                                    + "."));
        }
        if (found.isEmpty()) {
            String hint = Folders.list(root).stream()
                    .filter(Files::isDirectory)
                    .filter(Files::isReadable)
                    .filter(inner -> !findAll(new CaptureFolder(inner)).isEmpty())
                    .findFirst()
                    .map(inner -> " There is one in " + inner + ".")
                    .orElse("");
            throw new InputException(
                    root, "is not in a known capture layout. It needs " + expectedFiles(null) + "." + hint);
        }
        if (found.size() > 1) {
            reporter.warn(root + ": has several calibrations. Using " + describe(found.subList(0, 1), root) + ", not "
                    + describe(found.subList(1, found.size()), root) + ". 'calibration:' in a scene file chooses.");
        }
        return found.get(0);
    }

    private static List<CalibrationFile> findAll(CaptureFolder folder) {
        return READERS.stream()
                .flatMap(reader -> reader.find(folder).stream().map(path -> new CalibrationFile(reader, path)))
                .toList();
    }

    private static Optional<CalibrationFile> named(CaptureFolder folder, String wanted) {
        return folder.find(Names.portable(wanted))
                .map(Path::normalize)
                .flatMap(path -> READERS.stream()
                        .filter(reader -> reader.accepts(path))
                        .findFirst()
                        .map(reader -> new CalibrationFile(reader, path)));
    }

    private static String describe(List<CalibrationFile> calibrations, Path root) {
        return Names.list(calibrations.stream()
                .map(one -> (one.path.equals(root) ? "." : root.relativize(one.path)) + " ("
                        + one.reader.names().get(0) + ")")
                .toList());
    }
}

package trigs.capture.files;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import trigs.api.Internal;
import trigs.image.PictureFiles;
import trigs.io.InputException;

/** Finds files whatever their case, lists them in natural order, and skips hidden files and system files. */
@Internal
public final class Folders {
    private static final Set<String> SYSTEM_FILES =
            Set.of("__MACOSX", "@eaDir", "Thumbs.db", "lost+found", "System Volume Information", "$RECYCLE.BIN");

    private static final Pattern ABSOLUTE = Pattern.compile("(?s)([A-Za-z]:)?/.*");

    /** For each folder searched so far, its entries by folded name, and its pictures by folded stem too. */
    private final Map<Path, Map<String, Path>> indexes = new HashMap<>();

    private final Map<Path, List<Path>> listings = new HashMap<>();

    /** The visible entries in natural order; none if there is no such folder. */
    public static List<Path> list(Path folder) {
        if (!Files.isDirectory(folder)) {
            return List.of();
        }
        try (Stream<Path> entries = Files.list(folder)) {
            return entries.filter(entry -> isVisible(Names.of(entry)))
                    .map(entry -> Map.entry(Names.sortKey(Names.of(entry)), entry))
                    .sorted(Map.Entry.<String, Path>comparingByKey().thenComparing(Map.Entry.comparingByValue()))
                    .map(Map.Entry::getValue)
                    .toList();
        } catch (IOException | UncheckedIOException fault) {
            throw InputException.unreadable(folder, fault);
        }
    }

    static boolean isVisible(String name) {
        return !name.startsWith(".") && !SYSTEM_FILES.contains(name);
    }

    /** As {@link #list}, but each folder is listed only once. */
    public List<Path> entries(Path folder) {
        return listings.computeIfAbsent(folder, Folders::list);
    }

    /** The visible folders in a folder that may be read. */
    public List<Path> subfolders(Path folder) {
        // Passing over pictures by their names spares a look at each of thousands of frames.
        return entries(folder).stream()
                .filter(entry -> !PictureFiles.isPicture(entry) && Files.isDirectory(entry) && Files.isReadable(entry))
                .toList();
    }

    public static List<Path> pictures(Path folder) {
        return list(folder).stream().filter(PictureFiles::isPicture).toList();
    }

    public static Path parent(Path file) {
        return Objects.requireNonNullElse(file.toAbsolutePath().getParent(), file);
    }

    /** The first of the portable paths that exists under {@code base}. */
    public Optional<Path> find(Path base, String... paths) {
        return Arrays.stream(paths).flatMap(path -> walk(base, path).stream()).findFirst();
    }

    /** A listed picture. An absolute path from where the capture once lay is found by its longest tail that exists. */
    public Optional<Path> picture(Path base, String path) {
        Optional<Path> found = withAnyExtension(base, path);
        if (ABSOLUTE.matcher(path).matches()) {
            for (int slash = path.indexOf('/'); found.isEmpty() && slash >= 0; slash = path.indexOf('/', slash + 1)) {
                found = withAnyExtension(base, path.substring(slash + 1));
            }
        }
        return found;
    }

    /** Finds a picture whose listed extension is missing, or has changed since. */
    private Optional<Path> withAnyExtension(Path base, String path) {
        return find(base, path).filter(Files::isRegularFile).or(() -> find(base, Names.withoutExtension(path) + ".*"));
    }

    /** As {@link #picture}, but gives a missing picture its expected path, to be refused if the clip needs it. */
    public Path pictureOrGap(Path base, String path) {
        try {
            return picture(base, path).orElseGet(() -> base.resolve(path));
        } catch (InvalidPathException fault) {
            throw new InputException(
                    base, "cannot hold the listed file '" + path + "'. If it has accents, set LC_ALL=C.UTF-8.", fault);
        }
    }

    /** The paths of a camera's listed pictures, present or not; none if all are missing. */
    public List<Path> listed(Path base, List<String> paths) {
        List<Path> files = paths.stream().map(path -> pictureOrGap(base, path)).toList();
        return files.stream().anyMatch(Files::isRegularFile) ? files : List.of();
    }

    private Optional<Path> walk(Path base, String path) {
        try {
            if (Files.exists(base.resolve(path))) {
                return Optional.of(base.resolve(path));
            }
        } catch (InvalidPathException ignored) {
            // No file has this exact name, but one may have it in another spelling.
        }
        Path reached = base;
        for (String part : path.split("/")) {
            reached = part.equals("..")
                    ? reached.resolve(part)
                    : indexes.computeIfAbsent(reached, this::index).get(Names.folded(part));
            if (reached == null) {
                return Optional.empty();
            }
        }
        return Optional.of(reached);
    }

    private Map<String, Path> index(Path folder) {
        Map<String, Path> index = new HashMap<>();
        for (Path entry : entries(folder)) {
            index.putIfAbsent(Names.folded(Names.of(entry)), entry);
            if (PictureFiles.isPicture(entry)) {
                // An EXR beside a picture of the same name holds its depth.
                index.merge(
                        Names.folded(Names.stem(entry)) + ".*",
                        entry,
                        (first, later) -> PictureFiles.isExr(first) ? later : first);
            }
        }
        return index;
    }
}

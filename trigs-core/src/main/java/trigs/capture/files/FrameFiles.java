package trigs.capture.files;

import java.nio.file.Path;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import trigs.api.Internal;
import trigs.image.Picture;
import trigs.image.PictureFiles;
import trigs.io.InputException;

/** Tells a camera's frames from the thumbnails, masks, depth maps and copies that lie beside them. */
@Internal
public final class FrameFiles {
    private static final Pattern DIGITS = Pattern.compile("\\d+");

    /** A word that marks a file or folder as made from the frames. */
    private static final Pattern DERIVED = Pattern.compile(
            "(?i)(?<![a-z])(masks?|mattes?|alpha|seg|segmentations?|depths?|disp|normals?|flows?|thumbs?|thumbnails?|previews?|renders?)(?![a-z])");

    private FrameFiles() {}

    static boolean isDerived(String name) {
        return DERIVED.matcher(name).find();
    }

    /** The frames among a folder's pictures, in the same order. */
    public static List<Path> select(List<Path> pictures) {
        List<Path> originals = preferring(pictures, file -> !isDerived(Names.of(file)));
        return inOneFormat(mainSeries(preferring(originals, file -> !PictureFiles.isExr(file)), Names::stem));
    }

    /**
     * The largest group of numbered names that differ only in their numbers, and of equal groups the one with the
     * shortest names. Where no such group stands out, as with names that are hashes, all files are returned.
     */
    public static <T> List<T> mainSeries(List<T> files, Function<T, String> name) {
        Map<String, List<T>> series = groups(
                files, file -> DIGITS.matcher(Names.folded(name.apply(file))).replaceAll("/"));
        return series.entrySet().stream()
                .filter(group ->
                        group.getKey().contains("/") && 4 * group.getValue().size() >= files.size())
                .max(Comparator.<Map.Entry<String, List<T>>>comparingInt(
                                group -> group.getValue().size())
                        .thenComparingInt(group -> -group.getKey().length()))
                .map(Map.Entry::getValue)
                .filter(main -> main.size() > 1
                        || series.keySet().stream()
                                        .filter(shape -> shape.contains("/"))
                                        .count()
                                == 1)
                .orElse(files);
    }

    /** Where one format has every frame, files of other formats are copies, masks or depth maps of the same names. */
    private static List<Path> inOneFormat(List<Path> files) {
        Set<String> stems = files.stream().map(Names::stem).collect(Collectors.toSet());
        if (stems.size() == files.size()) {
            return files;
        }
        return groups(
                        files,
                        file -> Names.folded(
                                Names.of(file).substring(Names.stem(file).length())))
                .values()
                .stream()
                .filter(format -> format.size() == stems.size())
                .max(Comparator.<List<Path>, Boolean>comparing(format -> hasColour(format.get(0)))
                        .thenComparingLong(format -> format.get(0).toFile().length()))
                .orElse(files);
    }

    private static boolean hasColour(Path file) {
        try {
            Picture picture = PictureFiles.read(file);
            return IntStream.range(0, 2 * picture.pixels())
                    .anyMatch(i -> picture.rgb()[i] != picture.rgb()[i + picture.pixels()]);
        } catch (InputException unreadable) {
            return false;
        }
    }

    /** The files that pass the test, or all files if none does. */
    static List<Path> preferring(List<Path> files, Predicate<Path> test) {
        List<Path> passing = files.stream().filter(test).toList();
        return passing.isEmpty() ? files : passing;
    }

    private static <T> Map<String, List<T>> groups(List<T> files, Function<T, String> key) {
        return files.stream().collect(Collectors.groupingBy(key, LinkedHashMap::new, Collectors.toList()));
    }
}

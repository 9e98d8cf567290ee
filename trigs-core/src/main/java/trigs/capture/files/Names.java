package trigs.capture.files;

import java.math.BigInteger;
import java.nio.file.Path;
import java.text.Normalizer;
import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import trigs.api.Internal;

/** The names of files and cameras, as they arrive from other systems. */
@Internal
public final class Names {
    /** frame_2 comes before frame_10, whatever the case. */
    public static final Comparator<String> NATURAL =
            Comparator.comparing(Names::sortKey).thenComparing(Comparator.naturalOrder());

    private static final Pattern DIGITS = Pattern.compile("\\d+");
    private static final Pattern EXTENSION =
            Pattern.compile("(?i)\\.(jpe?g|png|tiff?|webp|bmp|exr|hei[cf]|dng|ply|np[yz]"
                    + "|mp4|m4v|mov|3gp|mkv|webm|avi|mxf|mts|m2ts|m2t|ts|mpe?g|wmv|flv|dv|y4m|h26[45]|hevc)$");
    private static final int SHOWN = 6;

    private Names() {}

    /** Sorts as {@link #NATURAL} does, but works out each name's key only once. */
    public static <T> List<T> inNaturalOrder(Collection<T> items, Function<T, String> name) {
        return items.stream()
                .map(item -> Map.entry(sortKey(name.apply(item)), item))
                .sorted(Map.Entry.<String, T>comparingByKey().thenComparing(entry -> name.apply(entry.getValue())))
                .map(Map.Entry::getValue)
                .toList();
    }

    /** A path with forward slashes and no leading "./". */
    public static String portable(String path) {
        return path.strip().replace('\\', '/').replaceAll("/{2,}", "/").replaceFirst("^(\\./)+", "");
    }

    /** The last part of a portable path, without a known extension: "take.1" keeps its dot. */
    public static String stem(String path) {
        return withoutExtension(path.substring(path.lastIndexOf('/') + 1));
    }

    public static String stem(Path file) {
        return stem(of(file));
    }

    public static String withoutExtension(String path) {
        return EXTENSION.matcher(path).replaceFirst("");
    }

    /** A portable path that is safe as a name under an output folder. */
    public static String withoutEscape(String path) {
        return path.replaceAll("^/|(?<=^|/)\\.\\./", "");
    }

    /** Whether a camera's name can serve as a path under an output folder, on any system. */
    public static boolean canNameFile(String camera) {
        return !camera.isBlank()
                && withoutEscape(camera.replace('\\', '/') + "/").equals(camera + "/");
    }

    public static String of(Path file) {
        return Normalizer.normalize(Objects.toString(file.getFileName(), ""), Normalizer.Form.NFC);
    }

    /** A key that is equal for names that differ only in case or in how macOS spells an accent. */
    public static String folded(String name) {
        return Normalizer.normalize(name, Normalizer.Form.NFC).toLowerCase(Locale.ROOT);
    }

    /** As {@link #folded}, and also equal for 9 and 0009. */
    static String sortKey(String name) {
        return DIGITS.matcher(folded(name)).replaceAll(run -> {
            String digits = new BigInteger(run.group()).toString();
            return "0".repeat(Math.max(0, 24 - digits.length())) + digits;
        });
    }

    /**
     * The frame that each file's name gives, or -1: the last number in the names that is not the same in all, so that
     * 0007_cam2 and 0007_points3D are frame 7.
     */
    public static long[] frameNumbers(List<Path> files) {
        for (int back = 0; ; back++) {
            long[] numbers = numbersFromEnd(files, back);
            long different = Arrays.stream(numbers)
                    .filter(number -> number >= 0)
                    .distinct()
                    .count();
            if (different != 1) {
                return different == 0 ? numbersFromEnd(files, 0) : numbers;
            }
        }
    }

    private static long[] numbersFromEnd(List<Path> files, int back) {
        // Where each frame has a folder of its own, the number is in the folder's name.
        boolean byFolder = files.stream().map(Path::getParent).distinct().count() > 1;
        return files.stream()
                .map(file -> DIGITS.matcher(
                                byFolder ? file.resolveSibling(stem(file)).toString() : stem(file))
                        .results()
                        .map(MatchResult::group)
                        .toList())
                .map(runs -> back < runs.size() ? runs.get(runs.size() - 1 - back) : "")
                .mapToLong(run -> run.isEmpty() || run.length() > 18 ? -1 : Long.parseLong(run))
                .toArray();
    }

    /** The first few names, for a message. */
    public static String list(Collection<String> names) {
        String shown = names.stream().limit(SHOWN).collect(Collectors.joining(", "));
        return names.size() > SHOWN ? shown + " and " + (names.size() - SHOWN) + " more" : shown;
    }
}

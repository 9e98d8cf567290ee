package trigs.capture.formats;

import java.io.BufferedReader;
import java.io.IOException;
import java.nio.CharBuffer;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import trigs.api.Internal;
import trigs.capture.files.CaptureFolder;
import trigs.capture.files.Names;
import trigs.io.InputException;
import trigs.io.TextFiles;

/** A calibration on disk, and the reader of its layout. */
@Internal
public record CalibrationFile(LayoutReader reader, Path path) {
    /** In order of preference. */
    private static final List<LayoutReader> READERS = List.of(
            new Dynamic3dgsReader(),
            new OpenCvReader(),
            new LlffReader(),
            new TransformsReader(),
            new ColmapReader(),
            new MetashapeReader(),
            new AniposeReader(),
            new PanopticReader());

    /** How much of a file is read to tell whether it is a calibration. */
    private static final int OPENING_CHARACTERS = 1 << 16;

    /** What a folder holds in the named layout, or else in any. */
    public static String expectedFiles(@Nullable String layout) {
        List<LayoutReader> named = READERS.stream()
                .filter(reader -> layout != null && reader.names().contains(layout))
                .toList();
        return (named.isEmpty() ? READERS : named)
                .stream().map(LayoutReader::expectedFiles).collect(Collectors.joining("; or "));
    }

    /** Every calibration in the folder, in order of preference. */
    public static List<CalibrationFile> findAll(CaptureFolder folder) {
        return READERS.stream()
                .flatMap(reader -> reader.find(folder).stream().map(path -> new CalibrationFile(reader, path)))
                .toList();
    }

    /** Those that {@code wanted}, a layout's name or a path, stands for. Refuses a name that finds none. */
    public static List<CalibrationFile> findNamed(CaptureFolder folder, String wanted) {
        List<CalibrationFile> all = findAll(folder);
        List<CalibrationFile> named = all.stream()
                .filter(one -> one.reader.names().contains(wanted.toLowerCase(Locale.ROOT)))
                .toList();
        if (!named.isEmpty()) {
            return named;
        }
        return List.of(at(folder, wanted)
                .orElseThrow(() -> new InputException(
                        folder.root(),
                        "has no calibration '" + wanted + "'. "
                                + (all.isEmpty()
                                        ? "It needs " + expectedFiles(wanted)
                                        : "Set 'calibration' to one of: " + describe(all, folder))
                                + ".")));
    }

    /** Each one's path and layout. */
    public static String describe(List<CalibrationFile> calibrations, CaptureFolder folder) {
        return Names.list(calibrations.stream()
                .map(one ->
                        folder.relative(one.path) + " (" + one.reader.names().get(0) + ")")
                .toList());
    }

    /** For layouts whose file may have any name: those in the folder, or in its calibration/, that show a key. */
    static List<Path> withText(CaptureFolder folder, Predicate<Path> named, Pattern key) {
        return folder.findAll(List.of(".", "calibration", "calib")).stream()
                .flatMap(place -> folder.folders().entries(place).stream())
                .filter(named.and(file -> hasText(file, key) || isFailedExport(file)))
                .toList();
    }

    /** It is taken as a calibration, so that the error names it. */
    private static boolean isFailedExport(Path file) {
        return file.toFile().length() == 0 && Names.of(file).matches("(?i)(calib|cameras).*");
    }

    static boolean hasText(Path file, Pattern key) {
        try (BufferedReader text = TextFiles.open(file)) {
            char[] opening = new char[OPENING_CHARACTERS];
            return key.matcher(CharBuffer.wrap(opening, 0, Math.max(0, text.read(opening))))
                    .find();
        } catch (IOException notAFileToRead) {
            return false;
        }
    }

    private static Optional<CalibrationFile> at(CaptureFolder folder, String wanted) {
        return folder.find(Names.portable(wanted))
                .map(Path::normalize)
                .flatMap(path -> READERS.stream()
                        .filter(reader -> reader.accepts(path))
                        .findFirst()
                        .map(reader -> new CalibrationFile(reader, path)));
    }
}

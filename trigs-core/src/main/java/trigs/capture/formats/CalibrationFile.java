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

/** A calibration on disk, and the reader of its format. */
@Internal
public record CalibrationFile(FormatReader reader, Path path) {
    /** The readers, in order of preference. */
    private static final List<FormatReader> READERS = List.of(
            new Dynamic3dgsReader(),
            new OpenCvReader(),
            new LlffReader(),
            new TransformsReader(),
            new ColmapReader(),
            new MetashapeReader(),
            new AniposeReader(),
            new PanopticReader());

    /** This many characters at a file's start are searched to tell whether the file is a calibration. */
    private static final int OPENING_CHARACTERS = 1 << 16;

    /** For messages: the files that the named format needs, or those of every format if the name is null or unknown. */
    public static String expectedFiles(@Nullable String format) {
        List<FormatReader> named = READERS.stream()
                .filter(reader -> format != null && reader.names().contains(format))
                .toList();
        return (named.isEmpty() ? READERS : named)
                .stream().map(FormatReader::expectedFiles).collect(Collectors.joining("; or "));
    }

    /** Every calibration in the folder, in order of preference. */
    public static List<CalibrationFile> findAll(CaptureFolder folder) {
        return READERS.stream()
                .flatMap(reader -> reader.find(folder).stream().map(path -> new CalibrationFile(reader, path)))
                .toList();
    }

    /** The calibrations that {@code wanted}, a format's name or a path, selects. Refuses a name that selects none. */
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

    /** For messages: the path and the format of each calibration. */
    public static String describe(List<CalibrationFile> calibrations, CaptureFolder folder) {
        return Names.list(calibrations.stream()
                .map(one ->
                        folder.relative(one.path) + " (" + one.reader.names().get(0) + ")")
                .toList());
    }

    /**
     * Finds the files of a format that has no fixed file name. They lie in the folder, in calibration/ or in calib/, have
     * a name that {@code named} accepts, and contain {@code key} near their start.
     */
    static List<Path> withText(CaptureFolder folder, Predicate<Path> named, Pattern key) {
        return folder.findAll(List.of(".", "calibration", "calib")).stream()
                .flatMap(place -> folder.folders().entries(place).stream())
                .filter(named.and(file -> hasText(file, key) || isFailedExport(file)))
                .toList();
    }

    /** An empty file with a calibration's name counts as a calibration, so that the error message names the file. */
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

    /** The calibration at a portable path, if a reader accepts what is there. */
    public static Optional<CalibrationFile> at(CaptureFolder folder, String wanted) {
        return folder.find(Names.portable(wanted))
                .map(Path::normalize)
                .flatMap(path -> READERS.stream()
                        .filter(reader -> reader.accepts(path))
                        .findFirst()
                        .map(reader -> new CalibrationFile(reader, path)));
    }
}

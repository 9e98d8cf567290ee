package trigs.capture.formats;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.OptionalInt;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import trigs.capture.calibration.CalibrationEntry;
import trigs.io.InputException;
import trigs.io.TextFiles;

/** One line of data in a COLMAP text file. */
record ColmapText(CalibrationEntry entry, String[] words) {
    /** A comma with a space after it parts fields too. One between digits may be a decimal comma. */
    private static final Pattern SPACE = Pattern.compile("\\h*[,;]\\h+|\\h+");

    private static final Pattern SPACE_OR_COMMA = Pattern.compile("\\h*[,;]\\h*|\\h+");

    /** Shows that a line's commas are not decimal ones: a word with two of them, or with a decimal point as well. */
    private static final Pattern FIELD_COMMA = Pattern.compile("\\d\\.\\d+([eE][-+]?\\d+)?,|,[^\\h,]*,|;");

    private static final Pattern KEYPOINT_TAIL = Pattern.compile("[-+.,;\\deE\\s]*");
    private static final Pattern DECLARED_COUNT = Pattern.compile("# Number of \\w+: (\\d{1,9})\\b.*");

    /** Splits each line into at most {@code maxWords}, the last of which keeps its spaces. */
    static void read(Path file, int maxWords, Consumer<ColmapText> each) {
        try (BufferedReader lines = TextFiles.open(file)) {
            int number = 1;
            for (String line = lines.readLine(); line != null; line = lines.readLine(), number++) {
                String data = line.strip();
                if (!data.isEmpty() && !data.startsWith("#")) {
                    each.accept(new ColmapText(new CalibrationEntry(file, "line " + number), split(data, maxWords)));
                }
            }
        } catch (IOException fault) {
            throw InputException.unreadable(file, fault);
        }
    }

    private static String[] split(String line, int maxWords) {
        return (FIELD_COMMA.matcher(line).find() ? SPACE_OR_COMMA : SPACE)
                .split(line.endsWith(",") ? line.substring(0, line.length() - 1) : line, maxWords);
    }

    /** How many records the file's opening comments announce, if they do. */
    static OptionalInt declaredCount(Path file) {
        try (BufferedReader lines = TextFiles.open(file)) {
            return lines.lines()
                    .takeWhile(line -> line.startsWith("#"))
                    .map(DECLARED_COUNT::matcher)
                    .filter(Matcher::matches)
                    .mapToInt(match -> Integer.parseInt(match.group(1)))
                    .findFirst();
        } catch (IOException | UncheckedIOException fault) {
            throw InputException.unreadable(file, fault);
        }
    }

    /** Whether a file has nothing but comments and blank lines. */
    static boolean isEmpty(Path file) {
        try (BufferedReader lines = TextFiles.open(file)) {
            return lines.lines().map(String::strip).allMatch(line -> line.isEmpty() || line.startsWith("#"));
        } catch (IOException | UncheckedIOException fault) {
            throw InputException.unreadable(file, fault);
        }
    }

    /** Whether the line is triples of numbers. An image's own line has ten words and ends in a name. */
    boolean isKeypoints() {
        String tail = words[words.length - 1];
        return KEYPOINT_TAIL.matcher(tail).matches() && (words.length - 1 + split(tail, 0).length) % 3 == 0;
    }

    String word(int index) {
        if (index >= words.length) {
            throw entry.fault("ends early. Copy or export the model again.");
        }
        return words[index];
    }

    /** COLMAP has written decimal commas under some locales. */
    double number(int index) {
        return entry.number(word(index).replace(',', '.'), "field " + (index + 1));
    }

    /** An id. Refusing anything else catches a line whose fields have shifted. */
    long id(int index) {
        double id = number(index);
        if (id != Math.rint(id)) {
            throw entry.fault(
                    "has '" + word(index) + "' for field " + (index + 1) + ", which is an id. Export the model again.");
        }
        return (long) id;
    }

    double[] numbers(int from, int to) {
        return IntStream.range(from, to).mapToDouble(this::number).toArray();
    }
}

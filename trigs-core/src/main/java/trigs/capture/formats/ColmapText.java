package trigs.capture.formats;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalInt;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import trigs.capture.calibration.CalibrationEntry;
import trigs.io.InputException;
import trigs.io.Limit;
import trigs.io.TextFiles;

/**
 * One line of data in a COLMAP text file.
 *
 * @param words the first fields, and then the rest of the line in one piece
 */
record ColmapText(CalibrationEntry entry, String line, String[] words) {
    /** No name or number has more characters. */
    static final int LONGEST_FIELD = 4096;

    /** A comma with a space after it separates fields too. A comma between digits may be a decimal comma. */
    private static final Pattern SPACE = Pattern.compile("\\h*[,;]\\h+|\\h+");

    private static final Pattern SPACE_OR_COMMA = Pattern.compile("\\h*[,;]\\h*|\\h+");

    /** Shows that a line's commas are not decimal ones: a word with two of them, or with a decimal point as well. */
    private static final Pattern FIELD_COMMA = Pattern.compile("\\d\\.\\d+([eE][-+]?\\d+)?,|,[^\\h,]*,|;");

    private static final Pattern DECLARED_COUNT = Pattern.compile("# Number of \\w+: (\\d{1,9})\\b.*");

    /** A record has at most two lines. This leaves as many again for comments and blank lines. */
    private static final int LINES_PER_RECORD = 4;

    /** Reads a file of points. See {@link #read(Path, int, Limit, Consumer)}. */
    static void read(Path file, int maxWords, Consumer<ColmapText> each) {
        read(file, maxWords, Limit.CLOUD_POINTS, each);
    }

    /** Streams the lines of data, each split into at most {@code maxWords}, of which the last keeps its spaces. */
    static void read(Path file, int maxWords, Limit records, Consumer<ColmapText> each) {
        Limit.COLMAP_FILE.requireSize(file);
        try (BufferedReader lines = TextFiles.open(file)) {
            int number = 1;
            for (String line = lines.readLine(); line != null; line = lines.readLine(), number++) {
                records.require(file, number / LINES_PER_RECORD);
                String data = line.strip();
                if (!data.isEmpty() && !data.startsWith("#")) {
                    each.accept(
                            new ColmapText(new CalibrationEntry(file, "line " + number), data, split(data, maxWords)));
                }
            }
        } catch (IOException fault) {
            throw InputException.unreadable(file, fault);
        }
    }

    /** Unlike {@link Pattern#split}, this does not search the rest of the line, which may be megabytes of keypoints. */
    private static String[] split(String line, int maxWords) {
        int end = line.endsWith(",") ? line.length() - 1 : line.length();
        Matcher separator =
                (hasFieldCommas(line) ? SPACE_OR_COMMA : SPACE).matcher(line).region(0, end);
        List<String> words = new ArrayList<>();
        int start = 0;
        while (words.size() < maxWords - 1 && separator.find()) {
            words.add(line.substring(start, separator.start()));
            start = separator.end();
        }
        words.add(line.substring(start, end));
        return words.toArray(String[]::new);
    }

    private static boolean hasFieldCommas(String line) {
        return (line.indexOf(',') >= 0 || line.indexOf(';') >= 0)
                && FIELD_COMMA
                        .matcher(line)
                        .region(0, Math.min(line.length(), LONGEST_FIELD))
                        .find();
    }

    static boolean startsWithLine(Path file, String line) {
        try (BufferedReader lines = TextFiles.open(file)) {
            return line.equals(lines.readLine());
        } catch (IOException fault) {
            throw InputException.unreadable(file, fault);
        }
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
        boolean fieldCommas = hasFieldCommas(tail);
        int count = words.length - 1;
        boolean inWord = false;
        for (int i = 0; i < tail.length(); i++) {
            char next = tail.charAt(i);
            if ((next >= '0' && next <= '9')
                    || next == '.'
                    || next == '-'
                    || next == '+'
                    || next == 'e'
                    || next == 'E') {
                count += inWord ? 0 : 1;
                inWord = true;
            } else if (next == ',' || next == ';') {
                inWord &= !fieldCommas;
            } else if (Character.isWhitespace(next)) {
                inWord = false;
            } else {
                return false;
            }
        }
        return count % 3 == 0;
    }

    String word(int index) {
        if (index >= words.length) {
            throw entry.fault("ends early. Copy or export the model again.");
        }
        return bounded(words[index]);
    }

    /** The line from a field on, exactly as written, where single spaces separate the fields before it. */
    String verbatimFrom(int index) {
        String[] parts = line.split(" ", index + 1);
        boolean plain = parts.length > index && Arrays.equals(parts, 0, index, words, 0, Math.min(index, words.length));
        return plain ? bounded(parts[index]) : word(index);
    }

    private String bounded(String field) {
        if (field.length() > LONGEST_FIELD) {
            throw entry.fault("has a field of over " + LONGEST_FIELD + " characters. Copy or export the model again.");
        }
        return field;
    }

    /** Accepts a decimal comma, which COLMAP has written under some locales. */
    double number(int index) {
        return entry.number(word(index).replace(',', '.'), "field " + (index + 1));
    }

    /** Reads an id. Refusing a fraction catches a line whose fields have shifted. */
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

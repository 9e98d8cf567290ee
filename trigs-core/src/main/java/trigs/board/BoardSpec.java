package trigs.board;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import trigs.api.Internal;
import trigs.board.Board.Kind;
import trigs.io.InputException;
import trigs.io.TextFiles;

/** Reads what {@code --board} is given: a few words, or Caliscope's charuco.toml. */
@Internal
public final class BoardSpec {
    /** The most inner corners along a side. */
    static final int MAX_CORNERS = 40;

    private static final int MIN_CORNERS = 3;
    private static final Map<String, Double> METRES = Map.of("mm", 0.001, "cm", 0.01, "m", 1.0, "in", 0.0254);
    private static final Pattern WORDS = Pattern.compile("(chess|chessboard|checkerboard|charuco)[:, ]+"
            + "(\\d{1,4})x(\\d{1,4})[:, ]+(\\d{0,6}\\.?\\d{1,9}) ?(mm|cm|m|in)");

    private BoardSpec() {}

    public static Board parse(String spec) {
        String text = spec.strip().toLowerCase(Locale.ROOT);
        if (text.endsWith(".toml")) {
            return caliscope(Path.of(spec));
        }
        Matcher words = WORDS.matcher(text);
        if (!words.matches()) {
            throw new InputException(
                    "--board " + spec + " is not a board. Write chessboard:7x4:60mm, which counts inner"
                            + " corners, or charuco:5x7:35mm, which counts squares, or name a charuco.toml. The length is a"
                            + " square's side, in mm, cm, m or in. The markers' dictionary and size need not be given.");
        }
        return checked(
                "--board " + spec,
                words.group(1).equals("charuco") ? Kind.CHARUCO : Kind.CHESSBOARD,
                Integer.parseInt(words.group(2)),
                Integer.parseInt(words.group(3)),
                Double.parseDouble(words.group(4)) * METRES.getOrDefault(words.group(5), Double.NaN));
    }

    private static Board caliscope(Path file) {
        JsonNode all = TextFiles.readToml(file);
        JsonNode table = all.has("charuco") ? all.path("charuco") : all;
        for (String key : new String[] {"columns", "rows", "square_size_override_cm"}) {
            if (!table.path(key).isNumber()) {
                throw new InputException(
                        file,
                        "has no number for " + key + ". A board's file needs columns, rows and square_size_override_cm,"
                                + " the side of a printed square.");
            }
        }
        return checked(
                file + ": the board",
                Kind.CHARUCO,
                table.path("columns").asInt(),
                table.path("rows").asInt(),
                table.path("square_size_override_cm").asDouble() / 100);
    }

    private static Board checked(String subject, Kind kind, int across, int down, double square) {
        int extra = kind.beyondCorners();
        if (Math.min(across, down) < MIN_CORNERS + extra || Math.max(across, down) > MAX_CORNERS + extra) {
            throw new InputException(subject + " must have from " + (MIN_CORNERS + extra) + " to "
                    + (MAX_CORNERS + extra) + (kind == Kind.CHARUCO ? " squares" : " inner corners")
                    + " each way. Count them again, or use another board.");
        }
        if (!(square >= 0.001 && square <= 2)) {
            throw new InputException(subject + " must have squares from 1 mm to 2 m wide. Check the unit.");
        }
        return new Board(kind, across - extra, down - extra, square);
    }
}

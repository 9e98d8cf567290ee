package trigs.report;

import java.util.List;
import java.util.stream.Stream;
import trigs.lpips.Lpips;

/**
 * How the figures were computed, for every format to state.
 *
 * @param every one frame in this many was scored
 * @param device the back end that rendered
 */
public record Variants(LpipsVariant lpips, int every, String device) {
    /** The heading and the definition of the LPIPS column. */
    public record LpipsVariant(String heading, String definition, boolean official) {
        public static LpipsVariant of(Lpips lpips) {
            return new LpipsVariant(lpips.heading(), lpips.definition(), lpips.isOfficial());
        }

        public static LpipsVariant notComputed(String reason) {
            return new LpipsVariant("LPIPS", "not computed: " + reason, false);
        }
    }

    String heading(Column column) {
        return column == Column.LPIPS ? lpips.heading() : column.heading;
    }

    /** Empty where the heading says all. */
    String definition(Column column) {
        return switch (column) {
            case LPIPS -> lpips.definition();
            case FLICKER -> every == 1 ? column.definition : "not computed: it needs every frame";
            case FPS -> column.definition + ", on " + device;
            default -> column.definition;
        };
    }

    String protocol() {
        return "Renders are clamped to [0, 1]. Scores are averaged over "
                + (every == 1 ? "all pictures" : "one frame in " + every + " of each camera") + ", then over scenes.";
    }

    /** The protocol, then a line for each column that needs one. */
    List<String> notes(List<Column> columns) {
        return Stream.concat(
                        Stream.of(protocol()),
                        columns.stream()
                                .filter(column -> !definition(column).isEmpty())
                                .map(column -> heading(column) + ": " + definition(column)))
                .toList();
    }
}

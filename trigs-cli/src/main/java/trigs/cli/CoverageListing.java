package trigs.cli;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.List;
import java.util.Optional;
import trigs.camera.Coverage;
import trigs.camera.CoverageText;
import trigs.camera.Rig;

/** The coverage as {@code inspect} gives it, for a capture and for a model alike. */
final class CoverageListing {
    private CoverageListing() {}

    static String row(Rig rig) {
        return "Coverage  " + CoverageText.trusted(rig);
    }

    /** Cameras that circle no one subject have no angles: their lists are empty, and their numbers null. */
    static ObjectNode json(Rig rig) {
        Optional<Coverage> coverage = Coverage.of(rig.training());
        ObjectNode json = JsonNodeFactory.instance
                .objectNode()
                .put("summary", CoverageText.trusted(rig))
                .put("thin", CoverageText.warning(rig).isPresent())
                .put("all_round", coverage.filter(Coverage::isAllRound).isPresent())
                .put("lowest_degrees", coverage.map(Coverage::lowest).orElse(null))
                .put("highest_degrees", coverage.map(Coverage::highest).orElse(null));
        add(json.putArray("trusted"), coverage.map(Coverage::trusted).orElse(List.of()));
        add(json.putArray("gaps"), coverage.map(Coverage::gaps).orElse(List.of()));
        return json;
    }

    private static void add(ArrayNode list, List<Coverage.Arc> arcs) {
        for (Coverage.Arc arc : arcs) {
            list.addObject()
                    .put("from", arc.first().feed().name())
                    .put("to", arc.last().feed().name())
                    .put("degrees", arc.degrees());
        }
    }
}

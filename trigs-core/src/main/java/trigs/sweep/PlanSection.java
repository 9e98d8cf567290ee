package trigs.sweep;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.commons.text.similarity.LevenshteinDistance;
import trigs.io.InputException;

/**
 * Some {@code key: value} lines of a sweep plan. A section that is absent or empty has no keys.
 *
 * @param title what messages call it
 */
record PlanSection(JsonNode node, String title, Path file) {
    PlanSection {
        if (!node.isObject() && !isEmpty(node)) {
            throw new InputException(file, title + " must hold 'key: value' lines.");
        }
    }

    PlanSection section(String key) {
        return new PlanSection(node.path(key), "'" + key + "'", file);
    }

    List<String> keys() {
        return node.properties().stream().map(Map.Entry::getKey).toList();
    }

    PlanSection withOnly(Collection<String> known) {
        for (String key : keys()) {
            if (!known.contains(key)) {
                String nearest = Collections.min(
                        known,
                        Comparator.comparing(other ->
                                LevenshteinDistance.getDefaultInstance().apply(key, other)));
                throw new InputException(
                        file,
                        "unknown key '" + key + "' in " + title + ". Did you mean '" + nearest + "'? The keys are "
                                + String.join(", ", known) + ".");
            }
        }
        return this;
    }

    /** A list's items; a single value counts as a list of one. */
    List<String> list(String key) {
        JsonNode value = node.path(key);
        if (value.isMissingNode()) {
            return List.of();
        }
        List<String> items = new ArrayList<>();
        for (JsonNode item : value.isArray() ? value : List.of(value)) {
            if (!item.isTextual() || isEmpty(item)) {
                throw new InputException(
                        file, "'" + key + "' in " + title + " needs a plain value, or a list of them such as [a, b].");
            }
            items.add(item.textValue().strip());
        }
        return items;
    }

    /** Each key's value, a list's with commas between its items. */
    Map<String, String> values() {
        Map<String, String> values = new LinkedHashMap<>();
        keys().forEach(key -> values.put(key, String.join(",", list(key))));
        return values;
    }

    private static boolean isEmpty(JsonNode node) {
        return node.isMissingNode()
                || node.isNull()
                || (node.isTextual() && node.textValue().isBlank());
    }
}

package trigs.checkpoint;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.LinkedHashMap;
import java.util.Map;

/** Texts by name, such as settings or fingerprints, as a JSON object. */
final class TextMapJson {
    private TextMapJson() {}

    static JsonNode toJson(Map<String, String> texts) {
        ObjectNode json = JsonNodeFactory.instance.objectNode();
        texts.forEach(json::put);
        return json;
    }

    /** Throws an IllegalArgumentException, which calls the object {@code title}, unless all its values are plain. */
    static Map<String, String> fromJson(JsonNode json, String title) {
        if (!json.isObject()) {
            throw new IllegalArgumentException(title + " is not an object");
        }
        Map<String, String> texts = new LinkedHashMap<>();
        for (Map.Entry<String, JsonNode> entry : json.properties()) {
            if (entry.getValue().isContainerNode() || entry.getValue().isNull()) {
                throw new IllegalArgumentException(title + " has no plain value for " + entry.getKey());
            }
            texts.put(entry.getKey(), entry.getValue().asText());
        }
        return texts;
    }
}

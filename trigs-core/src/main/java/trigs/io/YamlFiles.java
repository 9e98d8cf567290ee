package trigs.io;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.dataformat.yaml.YAMLFactory;
import com.fasterxml.jackson.dataformat.yaml.YAMLParser;
import java.io.IOException;
import java.nio.file.Path;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import trigs.api.Internal;

/** Parses YAML with every scalar kept as it was typed, so that a camera called 0010 does not become eight. */
public final class YamlFiles {
    private static final YAMLFactory YAML = YAMLFactory.builder()
            .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
            .build();
    private static final Pattern SEPARATING_SPACE = Pattern.compile("(?m)(?<=^|[:,])[ \u00a0]+");

    private YamlFiles() {}

    @Internal
    public static JsonNode read(Path file) {
        return parse(TextFiles.read(file, Limit.YAML_FILE), file);
    }

    /** The keys and values of {@code text}, which came from {@code file}. Aliases, which can multiply a file, are refused. */
    public static JsonNode parse(String text, Path file) {
        Limit.YAML_FILE.require(file, text.length());
        return Heap.reading(file, () -> document(text, file));
    }

    private static JsonNode document(String text, Path file) {
        // Text pasted from a web page brings no-break spaces, which YAML does not take for spaces.
        String plain = SEPARATING_SPACE
                .matcher(text)
                .replaceAll(run -> " ".repeat(run.group().length()));
        try (YAMLParser parser = YAML.createParser(TextFiles.forParser(plain, file))) {
            if (parser.nextToken() != JsonToken.START_OBJECT) {
                throw new InputException(file, "holds no YAML keys. Write one 'key: value' on each line.");
            }
            JsonNode root = value(parser, file, 1);
            if (parser.nextToken() != null
                    && !parser.getText().isEmpty()
                    && parser.currentToken() != JsonToken.VALUE_NULL) {
                throw new InputException(file, "holds a second YAML document. Remove the '---' between them.");
            }
            return root;
        } catch (JsonProcessingException fault) {
            String line = fault.getLocation() == null
                    ? ""
                    : " near line " + fault.getLocation().getLineNr();
            String cause = fault.getOriginalMessage()
                    .lines()
                    .filter(part -> !part.isBlank() && !part.startsWith(" "))
                    .collect(Collectors.joining(": "));
            throw new InputException(file, "is not valid YAML" + line + ": " + cause + ". Correct it there.", fault);
        } catch (IOException fault) {
            throw InputException.unreadable(file, fault);
        }
    }

    private static JsonNode value(YAMLParser parser, Path file, int depth) throws IOException {
        if (parser.isCurrentAlias()) {
            throw new InputException(
                    file,
                    "line " + parser.currentLocation().getLineNr() + " has an alias. Write the value out plainly.");
        }
        if (parser.currentToken().isStructStart()) {
            Limit.NESTING.require(file, depth);
        }
        JsonNodeFactory nodes = JsonNodeFactory.instance;
        if (parser.currentToken() == JsonToken.START_OBJECT) {
            ObjectNode map = nodes.objectNode();
            for (String key = parser.nextFieldName(); key != null; key = parser.nextFieldName()) {
                parser.nextToken();
                map.set(key, value(parser, file, depth + 1));
            }
            return map;
        }
        if (parser.currentToken() == JsonToken.START_ARRAY) {
            ArrayNode list = nodes.arrayNode();
            while (parser.nextToken() != JsonToken.END_ARRAY) {
                list.add(value(parser, file, depth + 1));
            }
            return list;
        }
        return parser.currentToken() == JsonToken.VALUE_NULL ? nodes.nullNode() : nodes.textNode(parser.getText());
    }
}

package trigs.io;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.dataformat.toml.TomlFactory;
import com.fasterxml.jackson.dataformat.toml.TomlMapper;
import java.io.BufferedInputStream;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Reader;
import java.io.StringReader;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import trigs.api.Internal;

/**
 * Reads text as people save it: UTF-8, UTF-16 or UTF-32, with or without a byte-order mark, with any line ending.
 * A file that is over a {@link Limit}, or too large for the {@link Heap}, is refused by its name.
 */
public final class TextFiles {
    private static final StreamReadConstraints CONSTRAINTS = StreamReadConstraints.builder()
            .maxNestingDepth(Limit.NESTING.maxInt())
            .maxStringLength(Limit.JSON_STRING.maxInt())
            .build();
    private static final JsonMapper JSON = JsonMapper.builder(
                    JsonFactory.builder().streamReadConstraints(CONSTRAINTS).build())
            .enable(
                    JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS,
                    JsonReadFeature.ALLOW_JAVA_COMMENTS,
                    JsonReadFeature.ALLOW_TRAILING_COMMA)
            .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
            .enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS)
            .build();

    private TextFiles() {}

    /** The whole text, with lines ended by \n. Bytes of a legacy code page, which no file declares, are refused. */
    public static String read(Path file) {
        return read(file, Limit.TEXT_FILE);
    }

    /** As {@link #read(Path)}, for a kind of file with a size limit of its own. */
    @Internal
    public static String read(Path file, Limit limit) {
        String text = Heap.reading(file, () -> withPlainLineEnds(file, limit));
        for (int at = text.indexOf('\uFFFD'); at >= 0; at = text.indexOf('\uFFFD', text.indexOf('\n', at))) {
            int start = text.lastIndexOf('\n', at) + 1;
            while (Character.isWhitespace(text.charAt(start))) {
                start++;
            }
            if (text.charAt(start) != '#') {
                long line = 1 + text.chars().limit(at).filter(c -> c == '\n').count();
                throw new InputException(file, "line " + line + " is not Unicode text. Save the file as UTF-8.");
            }
        }
        return text;
    }

    private static String withPlainLineEnds(Path file, Limit limit) {
        StringBuilder text = new StringBuilder((int) limit.requireSize(file) + 1);
        try (Reader in = decoded(file)) {
            char[] block = new char[1 << 13];
            char previous = 0;
            long characters = 0;
            for (int count = in.read(block); count >= 0; count = in.read(block)) {
                // A pipe states no size.
                characters += count;
                limit.require(file, characters);
                int kept = 0;
                for (int i = 0; i < count; i++) {
                    char character = block[i];
                    if (character != '\n' || previous != '\r') {
                        block[kept++] = character == '\r' ? '\n' : character;
                    }
                    previous = character;
                }
                text.append(block, 0, kept);
            }
        } catch (IOException fault) {
            throw InputException.unreadable(file, fault);
        }
        return (text.isEmpty() || text.charAt(text.length() - 1) == '\n' ? text : text.append('\n')).toString();
    }

    /**
     * For a file too long to hold at once. Reading throws an {@link InputException} at a line over
     * {@link Limit#TEXT_LINE}, or once the caller has filled the heap.
     */
    public static BufferedReader open(Path file) throws IOException {
        return new BufferedReader(new GuardedReader(decoded(file), file, Limit.TEXT_LINE), 1 << 16);
    }

    /** {@code text}, from {@code file}, for a parser. Reading throws an {@link InputException} once the heap is full. */
    @Internal
    public static Reader forParser(String text, Path file) {
        return new GuardedReader(new StringReader(text), file, Limit.TEXT_FILE);
    }

    private static Reader decoded(Path file) throws IOException {
        InputStream in = new BufferedInputStream(Files.newInputStream(file));
        try {
            in.mark(4);
            Charset charset = charsetOf(in.readNBytes(4));
            in.reset();
            BufferedReader reader = new BufferedReader(new InputStreamReader(in, charset));
            reader.mark(1);
            if (reader.read() != '\uFEFF') {
                reader.reset();
            }
            return reader;
        } catch (IOException fault) {
            in.close();
            throw fault;
        }
    }

    /** NaN and Infinity, which Python writes, are read as numbers so that the caller can say whose they are. */
    public static JsonNode readJson(Path file) {
        return tree(JSON, "JSON", read(file), file);
    }

    /**
     * JSON that is a part of {@code file}, such as a checkpoint's header.
     *
     * @throws JsonProcessingException if the text is not JSON or is nested too deeply, which the caller explains
     */
    @Internal
    public static JsonNode parseJson(String text, Path file) throws JsonProcessingException {
        return parse(JSON, text, file);
    }

    @Internal
    public static JsonNode readToml(Path file) {
        TomlMapper toml = new TomlMapper(
                TomlFactory.builder().streamReadConstraints(CONSTRAINTS).build());
        // Text pasted from a web page brings no-break spaces, which TOML does not take for spaces.
        JsonNode root = tree(toml, "TOML", read(file, Limit.TOML_FILE).replace('\u00a0', ' '), file);
        requireShallow(root, 1, file);
        return root;
    }

    /** The TOML parser counts brackets, but not the levels that dotted keys make. */
    private static void requireShallow(JsonNode node, int depth, Path file) {
        if (node.isContainerNode()) {
            Limit.NESTING.require(file, depth);
            node.forEach(child -> requireShallow(child, depth + 1, file));
        }
    }

    private static JsonNode tree(ObjectMapper mapper, String language, String text, Path file) {
        try {
            return parse(mapper, text, file);
        } catch (JsonProcessingException fault) {
            String message = fault.getOriginalMessage();
            if (fault instanceof StreamConstraintsException && message.contains("NestingDepth")) {
                throw Limit.NESTING.exceededBy(file);
            }
            if (fault instanceof StreamConstraintsException && message.contains("StringLength")) {
                throw Limit.JSON_STRING.exceededBy(file);
            }
            JsonLocation place = fault.getLocation();
            String cause = message.replaceAll("(?s) ?(\\(start marker|\\(for \\w+ starting|\n).*", "");
            throw new InputException(
                    file,
                    "is not valid " + language + (place == null ? "" : " at line " + place.getLineNr()) + ": " + cause
                            + ". Correct it or export it again.",
                    fault);
        }
    }

    private static JsonNode parse(ObjectMapper mapper, String text, Path file) throws JsonProcessingException {
        try {
            return mapper.readTree(forParser(text, file));
        } catch (JsonProcessingException fault) {
            throw fault;
        } catch (IOException fault) {
            throw InputException.unreadable(file, fault);
        } catch (OutOfMemoryError fault) {
            throw Heap.exceededBy(file);
        }
    }

    /** Every format read here starts with an ASCII character, whose zero bytes give the encoding away. */
    private static Charset charsetOf(byte[] start) {
        String hex = HexFormat.of().formatHex(start);
        if (hex.matches("fffe0000|..000000")) {
            return Charset.forName("UTF-32LE");
        }
        if (hex.startsWith("0000")) {
            return Charset.forName("UTF-32BE");
        }
        if (hex.matches("(fffe|..00).*")) {
            return StandardCharsets.UTF_16LE;
        }
        return hex.matches("(feff|00).*") ? StandardCharsets.UTF_16BE : StandardCharsets.UTF_8;
    }
}

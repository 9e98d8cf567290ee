package trigs.capture;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.function.BiFunction;
import trigs.io.InputException;

/** Damage of the kinds that files really suffer. {@code -Dtrigs.mutations=N} sets the number of trials for each file. */
public final class Mutations {
    private static final int TRIALS = Integer.getInteger("trigs.mutations", 40);
    private static final ObjectMapper JSON = new ObjectMapper();
    private static final List<String> ODD_VALUES = List.of(
            "null",
            "[]",
            "{}",
            "\"\"",
            "\"x\"",
            "true",
            "0",
            "-1",
            "0.5",
            "1e300",
            "1e-300",
            "2147483647",
            "4294967297");

    private Mutations() {}

    /**
     * Damages {@code file} again and again. {@code load} must return, or refuse it with a message that names something in
     * {@code root}, and must refuse it at least once.
     */
    public static void assertLoadsOrRefuses(
            Path root, Path file, BiFunction<byte[], Random, byte[]> damage, Runnable load) throws IOException {
        load.run();
        byte[] intact = Files.readAllBytes(file);
        int refused = 0;
        for (int seed = 0; seed < TRIALS; seed++) {
            Files.write(file, damage.apply(intact, new Random(new SplittableRandom(seed).nextLong())));
            try {
                load.run();
            } catch (InputException fault) {
                assertThat(fault).as("seed " + seed).hasMessageContaining(root.toString());
                refused++;
            } catch (RuntimeException | OutOfMemoryError | StackOverflowError fault) {
                throw new AssertionError(file.getFileName() + " with seed " + seed, fault);
            }
        }
        Files.write(file, intact);
        assertThat(refused).isPositive();
    }

    /** Valid JSON in which one value, at any depth, is missing or odd. A text that holds JSON counts as nested values. */
    public static byte[] ofJson(byte[] intact, Random random) {
        try {
            return JSON.writeValueAsBytes(changed(JSON.readTree(intact), random));
        } catch (IOException fault) {
            throw new UncheckedIOException(fault);
        }
    }

    private static JsonNode changed(JsonNode node, Random random) throws IOException {
        boolean descends = random.nextInt(8) > 0;
        boolean removes = random.nextInt(8) == 0;
        if (descends && node instanceof ObjectNode map && !map.isEmpty()) {
            Map.Entry<String, JsonNode> entry = List.copyOf(map.properties()).get(random.nextInt(map.size()));
            return removes ? map.without(entry.getKey()) : map.set(entry.getKey(), changed(entry.getValue(), random));
        }
        if (descends && node instanceof ArrayNode list && !list.isEmpty()) {
            int index = random.nextInt(list.size());
            JsonNode item = list.remove(index);
            return removes ? list : list.insert(index, changed(item, random));
        }
        if (node.asText().startsWith("{")) {
            return JSON.getNodeFactory()
                    .textNode(changed(JSON.readTree(node.asText()), random).toString());
        }
        return JSON.readTree(ODD_VALUES.get(random.nextInt(ODD_VALUES.size())));
    }

    public static byte[] of(byte[] intact, Random random) {
        byte[] bytes = intact.clone();
        // Headers are at the front, and that is where counts are.
        int at = random.nextInt(random.nextBoolean() ? bytes.length : Math.min(160, bytes.length));
        int end = Math.min(bytes.length, at + 1 + random.nextInt(8));
        switch (random.nextInt(6)) {
            case 0 -> bytes = Arrays.copyOf(bytes, at);
            case 1 -> bytes[at] ^= (byte) (1 << random.nextInt(8));
            case 2 -> Arrays.fill(bytes, at, end, (byte) (random.nextBoolean() ? 0xff : 0x7f));
            case 3 -> Arrays.fill(bytes, at, end, (byte) 0);
            case 4 -> Arrays.fill(bytes, at, end, (byte) '9');
            default -> {
                System.arraycopy(intact, end, bytes, at, intact.length - end);
                bytes = Arrays.copyOf(bytes, intact.length - (end - at));
            }
        }
        return bytes;
    }
}

package trigs.web;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import trigs.model.Gaussians;
import trigs.model.Group;
import trigs.model.Layout;
import trigs.model.MotionModel;

/** Reads a site back into Gaussians by the steps of docs/web-format.md, so that the stream can be rendered and scored. */
public final class StreamReader {
    private final byte[] bytes;
    private final Map<List<Object>, int[]> models = new HashMap<>();
    private int position;
    private int range = 1;
    private int code;

    private StreamReader(byte[] bytes) {
        this.bytes = bytes;
    }

    public static JsonNode manifest(Path site) throws IOException {
        return new ObjectMapper().readTree(site.resolve("scene.json").toFile());
    }

    /** The Gaussians of all chunks, in the manifest's order. */
    public static Gaussians read(Path site) throws IOException {
        JsonNode manifest = manifest(site);
        Layout layout = new Layout(
                MotionModel.labelled(manifest.get("motion").asText()).orElseThrow(),
                manifest.get("gaugeFixed").asBoolean(),
                manifest.get("shDegree").asInt(),
                manifest.get("nearPlane").floatValue(),
                manifest.path("vignetting").floatValue());
        Gaussians gaussians = new Gaussians(
                layout,
                manifest.findValues("gaussians").stream()
                        .mapToInt(JsonNode::asInt)
                        .sum());
        int first = 0;
        for (String kind : List.of("still", "moving")) {
            for (JsonNode chunk : manifest.get(kind)) {
                int count = chunk.get("gaussians").asInt();
                new StreamReader(Files.readAllBytes(
                                site.resolve(chunk.get("file").asText())))
                        .decode(Field.of(layout, kind.equals("still")), gaussians, first, count);
                first += count;
            }
        }
        return gaussians;
    }

    private void decode(List<Field> fields, Gaussians gaussians, int first, int count) {
        int[] usual = fields.stream().mapToInt(field -> integer("header")).toArray();
        FieldValues values = new FieldValues(gaussians.layout());
        FieldValues predictions = new FieldValues(gaussians.layout());
        for (int index = first; index < first + count; index++) {
            int colourOffset = 0;
            for (int f = 0; f < fields.size(); f++) {
                Field field = fields.get(f);
                int offset = colourOffset + integer(List.of(field, "exponent"));
                colourOffset = f == 0 ? offset : colourOffset;
                double step = Math.scalb(1.0, usual[f] + offset);
                int stepClass = Math.max(-8, Math.min(7, offset));
                boolean differs = adaptiveBit(List.of(field, stepClass), "differs");
                double[] predicted = predictions.of(field);
                for (int i = 0; i < predicted.length; i++) {
                    double steps = Math.floor(predicted[i] / step + 0.5);
                    int residual = differs ? integer(List.of(field, stepClass, i % 3)) : 0;
                    values.of(field)[i] = step * (residual + (Math.abs(steps) <= 1 << 24 ? steps : 0));
                    predicted[i] += (values.of(field)[i] - predicted[i]) * field.predictionRate();
                }
            }
            values.writeTo(gaussians, index);
            if (!fields.contains(Field.TIME)) {
                gaussians.set(index, Group.LOG_DURATION, 0, Gaussians.STILL_LOG_DURATION);
            }
        }
        if (position != bytes.length) {
            throw new AssertionError("The chunk has " + (bytes.length - position) + " bytes left over");
        }
    }

    private int integer(Object context) {
        if (!adaptiveBit(context, "nonzero")) {
            return 0;
        }
        boolean negative = adaptiveBit(context, "negative");
        int lowBits = 0;
        while (adaptiveBit(context, lowBits)) {
            lowBits++;
        }
        int magnitude = 1;
        for (int i = 0; i < lowBits; i++) {
            magnitude = 2 * magnitude + ((i == 0 ? adaptiveBit(context, -lowBits) : bit(32768)) ? 1 : 0);
        }
        return negative ? -magnitude : magnitude;
    }

    private boolean adaptiveBit(Object context, Object decision) {
        int[] model = models.computeIfAbsent(List.of(context, decision), key -> new int[] {32768, 2});
        boolean set = bit(model[0]);
        model[0] += ((set ? 0 : 65536) - model[0]) / model[1];
        model[1] = Math.min(128, model[1] + 1);
        return set;
    }

    private boolean bit(int probability) {
        while (range < 1 << 22) {
            range *= 256;
            code = 256 * code + (bytes[position++] & 0xff);
        }
        int bound = (range >> 12) * (probability >> 4);
        boolean set = code >= bound;
        code -= set ? bound : 0;
        range = set ? range - bound : bound;
        return set;
    }
}

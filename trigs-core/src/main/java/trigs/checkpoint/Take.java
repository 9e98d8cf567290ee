package trigs.checkpoint;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import trigs.camera.Rig;
import trigs.io.AtomicFile;
import trigs.io.InputException;
import trigs.io.TextFiles;

/**
 * The manifest of a run that is trained in segments, which docs/segments.md specifies. It never changes once written.
 *
 * @param rig the whole take's cameras and clip, as calibrated
 * @param startFrame the frame of the capture at which the take begins
 * @param segmentFrames as the user asked for them
 * @param sharedSettings the settings in which the shared part differs from the segments
 * @param pictureSum see {@link Snapshot#pictureSum}
 */
public record Take(
        Path folder,
        Rig rig,
        int startFrame,
        int segmentFrames,
        List<Span> segments,
        Map<String, String> sharedSettings,
        String pictureSum) {
    /** The name of the shared part's run folder. */
    public static final String SHARED = "shared";

    private static final String FILE_NAME = "take.json";
    private static final String FORMAT = "trigs-take";
    private static final int VERSION = 1;

    /** A segment reaches this far beyond each of its cuts, which is about a moving Gaussian's life. */
    private static final double OVERLAP_SECONDS = 0.13;

    /**
     * The frames of the take that one segment trains on. Where two spans overlap, the picture fades from one to the next.
     *
     * @param name of its run folder
     */
    public record Span(String name, int first, int frames) {
        public int end() {
            return first + frames;
        }

        /** For messages. */
        public String title() {
            return name + " (frames " + first + " to " + (end() - 1) + ")";
        }
    }

    /** A segment's share of the picture at some time. */
    public record Weight(int segment, double share) {}

    /** Cuts a clip into equal parts of at most {@code segmentFrames}, and widens each to overlap its neighbours. */
    public static List<Span> cut(Rig rig, int segmentFrames) {
        long frames = rig.frames();
        int count = (int) ((frames + segmentFrames - 1) / segmentFrames);
        long overlap = Math.max(1, Math.min(Math.round(OVERLAP_SECONDS * rig.fps()), frames / count / 2));
        return IntStream.range(0, count)
                .mapToObj(i -> {
                    int first = (int) Math.max(0, i * frames / count - overlap);
                    int end = (int) Math.min(frames, (i + 1) * frames / count + overlap);
                    return new Span(segmentName(i), first, end - first);
                })
                .toList();
    }

    private static String segmentName(int index) {
        return String.format(Locale.ROOT, "segment-%03d", index);
    }

    /** Empty for any other run folder or file. */
    public static Optional<Take> at(Path folder) {
        return isAt(folder) ? Optional.of(read(folder)) : Optional.empty();
    }

    static boolean isAt(Path folder) {
        return Files.exists(folder.resolve(FILE_NAME));
    }

    /** The names of the parts' run folders, in the order of training. */
    public List<String> parts() {
        return Stream.concat(Stream.of(SHARED), segments.stream().map(Span::name))
                .toList();
    }

    /** The take's time at which a segment's own is zero, in seconds. */
    public double offset(int segment) {
        return segments.get(segment).first() / rig.fps();
    }

    /** A segment fades in over the frames that it shares with the one before, and half a frame each way. In seconds. */
    public double fadeStart(int segment) {
        return (segments.get(segment).first() - 0.5) / rig.fps();
    }

    public double fadeEnd(int segment) {
        return (segments.get(segment - 1).end() - 0.5) / rig.fps();
    }

    /** The one or two segments that show at a time, in order. Their shares add up to 1. */
    public List<Weight> weightsAt(double time) {
        int segment = 0;
        while (segment + 1 < segments.size() && time > fadeStart(segment + 1)) {
            segment++;
        }
        if (segment == 0 || time >= fadeEnd(segment)) {
            return List.of(new Weight(segment, 1));
        }
        double share = (time - fadeStart(segment)) / (fadeEnd(segment) - fadeStart(segment));
        return List.of(new Weight(segment - 1, 1 - share), new Weight(segment, share));
    }

    /** The segment with the larger share at a time. */
    public int segmentAt(double time) {
        return Collections.max(weightsAt(time), Comparator.comparingDouble(Weight::share))
                .segment();
    }

    public void write() {
        ObjectNode json = JsonNodeFactory.instance
                .objectNode()
                .put("format", FORMAT)
                .put("version", VERSION)
                .put("start_frame", startFrame)
                .put("segment_frames", segmentFrames)
                .put("picture_sum", pictureSum);
        sharedSettings.forEach(json.putObject("shared")::put);
        ArrayNode list = json.putArray("segments");
        segments.forEach(span -> list.addObject().put("first", span.first()).put("frames", span.frames()));
        json.set("rig", RigJson.toJson(rig));
        AtomicFile.write(
                folder.resolve(FILE_NAME),
                out -> out.write((json.toPrettyString() + "\n").getBytes(StandardCharsets.UTF_8)));
    }

    private static Take read(Path folder) {
        Path file = folder.resolve(FILE_NAME);
        JsonNode json = TextFiles.readJson(file);
        if (!json.path("format").asText().equals(FORMAT)) {
            throw new InputException(
                    file, "is not the manifest of a trigs take. Restore it, or choose another folder.");
        }
        if (json.path("version").asDouble() != VERSION) {
            throw new InputException(
                    file, "has format version " + json.path("version") + ". Open it with a newer trigs.");
        }
        try {
            List<Span> segments = new ArrayList<>();
            json.required("segments")
                    .forEach(span -> segments.add(
                            new Span(segmentName(segments.size()), whole(span, "first"), whole(span, "frames"))));
            Map<String, String> shared = new LinkedHashMap<>();
            json.required("shared")
                    .properties()
                    .forEach(
                            entry -> shared.put(entry.getKey(), entry.getValue().asText()));
            Take take = new Take(
                    folder,
                    RigJson.fromJson(json.required("rig")),
                    whole(json, "start_frame"),
                    whole(json, "segment_frames"),
                    List.copyOf(segments),
                    shared,
                    json.required("picture_sum").asText());
            take.requireCover();
            return take;
        } catch (IllegalArgumentException fault) {
            throw new InputException(file, "is damaged (" + fault.getMessage() + "). Restore it from a copy.", fault);
        }
    }

    private static int whole(JsonNode json, String key) {
        JsonNode value = json.required(key);
        if (!value.canConvertToExactIntegral() || value.asInt() < 0) {
            throw new IllegalArgumentException(key + " is " + value);
        }
        return value.asInt();
    }

    /** Each span overlaps the one before it and no other, and together they cover the clip. */
    private void requireCover() {
        boolean covers = rig.fps() > 0
                && !segments.isEmpty()
                && segments.get(0).first() == 0
                && segments.get(segments.size() - 1).end() == rig.frames();
        for (int i = 1; i < segments.size(); i++) {
            int first = segments.get(i).first();
            covers &= first < segments.get(i - 1).end()
                    && first >= (i > 1 ? segments.get(i - 2).end() : 0);
        }
        if (!covers) {
            throw new IllegalArgumentException("its segments do not cover its " + rig.frames() + " frames");
        }
    }
}

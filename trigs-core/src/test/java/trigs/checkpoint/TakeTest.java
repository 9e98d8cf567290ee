package trigs.checkpoint;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import trigs.camera.Rig;
import trigs.io.InputException;
import trigs.math.Mat3;
import trigs.math.Vec3;
import trigs.testing.Carousel;
import trigs.testing.Studio;

class TakeTest {
    @TempDir
    Path folder;

    private Take take(int frames, int segmentFrames) {
        Rig rig = new Rig(Carousel.rig(3, 90, Mat3.IDENTITY).feeds(), frames, 30, Vec3.ZERO);
        return new Take(folder, rig, 5, segmentFrames, Take.cut(rig, segmentFrames), Map.of("gaussians", "10"), "ab");
    }

    @Test
    void cutsEvenlyAndOverlaps() {
        assertThat(take(150, 60).segments())
                .containsExactly(
                        new Take.Span("segment-000", 0, 54),
                        new Take.Span("segment-001", 46, 58),
                        new Take.Span("segment-002", 96, 54));
    }

    @ParameterizedTest
    @CsvSource({"5, 4", "9, 4", "61, 60", "150, 50", "37000, 300"})
    void readsBackAndEachFrameShowsSegmentsThatTrainedOnIt(int frames, int segmentFrames) {
        take(frames, segmentFrames).write();
        Take take = Take.at(folder).orElseThrow();

        assertThat(take).isEqualTo(take(frames, segmentFrames));
        for (int frame = 0; frame < frames; frame++) {
            List<Take.Weight> weights = take.weightsAt(frame / 30.0);
            assertThat(weights.stream().mapToDouble(Take.Weight::share).sum()).isCloseTo(1, within(1e-9));
            for (Take.Weight weight : weights) {
                Take.Span span = take.segments().get(weight.segment());
                assertThat(frame).isBetween(span.first(), span.end() - 1);
            }
        }
    }

    @Test
    void fadesLinearlyThroughAnOverlap() {
        Take take = take(150, 50);

        assertThat(IntStream.rangeClosed(45, 54)
                        .mapToDouble(frame -> take.weightsAt(frame / 30.0).stream()
                                .mapToDouble(weight -> weight.segment() * weight.share())
                                .sum())
                        .toArray())
                .containsExactly(
                        new double[] {0, 0.0625, 0.1875, 0.3125, 0.4375, 0.5625, 0.6875, 0.8125, 0.9375, 1},
                        within(1e-9));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
        "version" : 1 | "version" : 2 | newer trigs
        trigs-take    | other         | not the manifest
        "first" : 46  | "first" : 60  | do not cover
        "first" : 46  | "first" : "x" | first is "x"
        "fps" : 30.0  | "fps" : 1e999 | fps is "Infinity"
        "fps" : 30.0  | "fps" : null  | fps is null
        "segments"    | "parts"       | is damaged
        """)
    void refusesAManifestThatWasChanged(String old, String changed, String message) throws IOException {
        take(150, 50).write();
        Studio.replace(folder.resolve("take.json"), old, changed);

        assertThatThrownBy(() -> Take.at(folder))
                .isInstanceOf(InputException.class)
                .hasMessageContainingAll("take.json", message);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            /rig        | cameras        | []                          | camera
            /segments/1 | first          | 4294967342                  | first is 4294967342
            /segments/1 | frames         | 0                           | frames is 0
            ''          | segments       | {"a": {"first": 0, "frames": 150}} | not a list
            ''          | segment_frames | 0                           | segment_frames is 0
            ''          | start_frame    | 2147483600                  | start_frame is
            ''          | shared         | []                          | shared is not an object
            ''          | shared         | {"gaussians": "-3"}         | gaussians must be
            ''          | shared         | {"colour": "1"}             | unknown setting
            ''          | footage        | {"cam0": null}              | no plain value
            ''          | picture_sum    | {}                          | picture_sum
            """)
    void refusesEveryBadValueOfTheManifest(String parent, String key, String value, String cause) throws IOException {
        take(150, 60).write();
        Path file = folder.resolve("take.json");
        ObjectMapper json = new ObjectMapper();
        JsonNode manifest = json.readTree(file.toFile());
        ((ObjectNode) manifest.at(parent)).set(key, json.readTree(value));
        json.writeValue(file.toFile(), manifest);

        assertThatThrownBy(() -> Take.at(folder))
                .isInstanceOf(InputException.class)
                .hasMessageContainingAll(file.toString(), cause);
    }
}

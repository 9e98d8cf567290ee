package trigs.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static trigs.cli.Invocation.trigs;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import trigs.demo.DemoCapture;
import trigs.math.Workers;

class ThinCoverageTest {
    private static final String WARNING = "warning: the coverage is thin";

    @TempDir
    Path folder;

    @Test
    void inspectTrainAndRenderTellOfAGap() throws IOException {
        // The demo's ends are 2 atan(3.3 sin 0.75 / (3.3 cos 0.75 + 0.2)) = 81.4 degrees apart, and its middle is held
        // out.
        Path capture = folder.resolve("capture");
        try (Workers workers = new Workers(1)) {
            new DemoCapture(3, 32, 24, 6).write(capture, workers);
        }
        Invocation table = trigs("inspect", "--scene", capture);
        assertThat(table.err()).contains(WARNING, "0 and 2 (81 degrees)");
        assertThat(table.out()).contains("Coverage  Views can be trusted only within 10 degrees of");

        Path run = folder.resolve("run");
        TinyScene scene = new TinyScene(capture);
        assertThat(scene.train(run, 1).err()).containsOnlyOnce(WARNING).contains("Views can be trusted only");
        assertThat(scene.train(folder.resolve("take"), 1, "--segment-frames", 4).err())
                .contains("Part 2 of")
                .containsOnlyOnce(WARNING);
        for (JsonNode coverage : new JsonNode[] {coverage("--scene", capture), coverage("--ckpt", run)}) {
            assertThat(coverage.get("thin").asBoolean()).isTrue();
            assertThat(coverage.at("/gaps/0/from").asText()).isEqualTo("0");
            assertThat(coverage.at("/gaps/0/degrees").asDouble()).isBetween(81.0, 82.0);
            assertThat(coverage.get("trusted")).hasSize(2);
        }
        Path film = folder.resolve("film");
        assertThat(trigs("render", "--ckpt", run, "--path", "orbit", "--seconds", 0.1, "--out", film)
                        .err())
                .contains("it swings over 20 degrees, beside ");
    }

    @Test
    void aCloseArcIsNotThin() throws IOException {
        Path capture = TinyScene.in(folder).capture();
        assertThat(trigs("inspect", "--scene", capture).err()).doesNotContain(WARNING);
        JsonNode coverage = coverage("--scene", capture);
        assertThat(coverage.get("gaps")).isEmpty();
        assertThat(coverage.at("/trusted/0/to").asText()).isEqualTo("3");
    }

    private static JsonNode coverage(String flag, Path path) throws IOException {
        return new ObjectMapper()
                .readTree(trigs("inspect", flag, path, "--format", "json").out())
                .get("coverage");
    }
}

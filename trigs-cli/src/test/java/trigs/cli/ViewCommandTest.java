package trigs.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static trigs.cli.Invocation.trigs;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.net.Socket;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import trigs.checkpoint.RunFolder;
import trigs.checkpoint.RunWriter;
import trigs.io.Reporter;
import trigs.testing.Carousel;

@Timeout(120)
class ViewCommandTest {
    private static final ObjectMapper JSON = new ObjectMapper();
    private static final String JSON_HEADERS = "Host: localhost\r\nContent-Type: application/json";

    @TempDir
    Path run;

    @Test
    void followsARunFromBeforeItsFirstCheckpoint() throws Exception {
        try (RunWriter initialising = new RunWriter(new RunFolder(run), Reporter.SILENT);
                RunningViewer viewer = new RunningViewer(initialising.folder().path())) {
            assertThat(get(viewer, "progress").path("version").asInt()).isZero();
            RunningViewer.save(run, 100, Carousel.model(20));
            assertThat(get(viewer, "progress").path("losses")).hasSize(100);
            assertThat(get(viewer, "scene").path("gaussians").asInt()).isEqualTo(20);

            JsonNode version = get(viewer, "progress").path("version");
            Files.writeString(run.resolve("checkpoints/step-150.safetensors"), "half a file");
            assertThat(get(viewer, "progress").path("version")).isEqualTo(version);
            assertThat(viewer.err.toString()).contains("step-150");

            RunningViewer.save(run, 1000, Carousel.model(30));
            assertThat(get(viewer, "progress").path("losses")).hasSize(160);
            assertThat(get(viewer, "scene").path("step").asInt()).isEqualTo(1000);
        }
    }

    @Test
    void servesOnlyItsOwnPageToItsOwnHost() throws Exception {
        RunningViewer.save(run, 1, Carousel.model(20));
        try (RunningViewer viewer = new RunningViewer(run)) {
            assertThat(viewer.address.getHost()).isEqualTo("127.0.0.1");
            assertThat(send(viewer, "GET /", "Host: localhost:9000", ""))
                    .startsWith("HTTP/1.1 200")
                    .contains("default-src 'self'");
            for (String host :
                    List.of("Host: other.example", "Host: localhost.example", "Host: 192.0.2.7", "No-Host: at all")) {
                assertThat(send(viewer, "GET /scene", host, "")).startsWith("HTTP/1.1 403");
            }
            for (String path :
                    List.of("/../cli/Main.class", "/%2e%2e/cli/Main.class", "/Gate.class", "/losses.csv", "/frame")) {
                assertThat(send(viewer, "GET " + path, "Host: localhost", "")).startsWith("HTTP/1.1 404");
            }
            assertThat(send(viewer, "POST /frame", "Host: localhost\r\nContent-Type: text/plain", "{}"))
                    .startsWith("HTTP/1.1 415");
        }
    }

    @Test
    void checksWhatItIsAskedToDraw() throws Exception {
        RunningViewer.save(run, 1, Carousel.model(20));
        try (RunningViewer viewer = new RunningViewer(run)) {
            String good = "{\"time\":0.1,\"look\":\"depth\",\"camera\":"
                    + get(viewer, "scene").path("home") + "}";
            assertThat(send(viewer, "POST /frame", JSON_HEADERS, good))
                    .startsWith("HTTP/1.1 200")
                    .contains("image/png");
            for (String bad : List.of(
                    good.replace(":81", ":9000").replace(":61", ":9000"),
                    good.replace(":81", ":0.5"),
                    good.replace("\"time\":0.1", "\"time\":1e999"),
                    good.replace("depth", "heat"),
                    good.substring(9),
                    good.replace("{\"time", "{\"deep\":" + "[".repeat(100) + "]".repeat(100) + ",\"time"),
                    "")) {
                assertThat(send(viewer, "POST /frame", JSON_HEADERS, bad))
                        .as(bad)
                        .startsWith("HTTP/1.1 400");
            }
            assertThat(send(viewer, "POST /flight", JSON_HEADERS, "{\"seconds\":5}"))
                    .startsWith("HTTP/1.1 400");
        }
    }

    @Test
    void saysWhatToDoAboutATakenPort() throws Exception {
        RunningViewer.save(run, 1, Carousel.model(20));
        try (RunningViewer viewer = new RunningViewer(run)) {
            Invocation second = trigs("view", "--ckpt", run, "--backend", "cpu", "--port", viewer.address.getPort());
            assertThat(second.status()).isEqualTo(2);
            assertThat(second.err()).contains("port " + viewer.address.getPort(), "--port 0");
        }
    }

    private static JsonNode get(RunningViewer viewer, String path) throws IOException {
        return JSON.readTree(send(viewer, "GET /" + path, "Host: localhost", "").split("\r\n\r\n", 2)[1]);
    }

    /** By hand, since the JDK's client sets the Host header itself. */
    private static String send(RunningViewer viewer, String request, String headers, String body) throws IOException {
        try (Socket socket = new Socket(viewer.address.getHost(), viewer.address.getPort())) {
            String text = request + " HTTP/1.1\r\n" + headers + "\r\nConnection: close\r\nContent-Length: "
                    + body.length() + "\r\n\r\n" + body;
            socket.getOutputStream().write(text.getBytes(StandardCharsets.US_ASCII));
            return new String(socket.getInputStream().readAllBytes(), StandardCharsets.ISO_8859_1);
        }
    }
}

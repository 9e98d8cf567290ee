package trigs.lpips;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.security.MessageDigest;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import trigs.io.Reporter;

/** Every address here is on the test's own loopback server. */
class WeightFinderTest {
    private static final String FEATURES = Backbone.ALEX.features().name();
    private static final String HEADS = Backbone.ALEX.heads().name();

    @TempDir
    static Path published;

    @TempDir
    Path home;

    private final List<String> requests = new CopyOnWriteArrayList<>();
    private HttpServer server;

    @BeforeAll
    static void publish() throws IOException {
        FormulaWeights.writeAlexNet(published);
    }

    @BeforeEach
    void serve() throws IOException {
        server = HttpServer.create(new InetSocketAddress(InetAddress.getByName("127.0.0.1"), 0), 0);
        server.createContext("/", this::answer);
        server.start();
    }

    @AfterEach
    void stop() {
        server.stop(0);
    }

    /** The path is /behaviour/name. */
    private void answer(HttpExchange exchange) throws IOException {
        Path path = Path.of(exchange.getRequestURI().getPath());
        String behaviour = path.getName(0).toString();
        requests.add(behaviour);
        byte[] body = Files.readAllBytes(published.resolve(path.getName(1)));
        if (behaviour.equals("moved")) {
            exchange.getResponseHeaders().add("Location", "/whole/" + path.getName(1));
            exchange.sendResponseHeaders(302, -1);
        } else if (behaviour.equals("gone")) {
            exchange.sendResponseHeaders(404, -1);
        } else {
            body[body.length - 1] ^= (byte) (behaviour.equals("altered") ? 1 : 0);
            exchange.sendResponseHeaders(200, body.length);
            exchange.getResponseBody().write(body, 0, behaviour.equals("cut") ? body.length / 2 : body.length);
            exchange.getResponseBody().flush();
        }
        exchange.getResponseBody().close();
    }

    private OfficialFile served(String behaviour, String name) throws Exception {
        byte[] hash = MessageDigest.getInstance("SHA-256").digest(Files.readAllBytes(published.resolve(name)));
        return new OfficialFile(
                name,
                "http://127.0.0.1:" + server.getAddress().getPort() + "/" + behaviour + "/" + name,
                HexFormat.of().formatHex(hash));
    }

    private Weights find(@Nullable Path given, boolean offline, String behaviour) throws Exception {
        return new WeightFinder(given, home.resolve("torch"), home.resolve("own"), offline, Reporter.SILENT)
                .find(Backbone.ALEX, served(behaviour, FEATURES), served(behaviour, HEADS));
    }

    private Path copyTo(String folder, String name, String newName) throws IOException {
        return Files.copy(
                published.resolve(name),
                Files.createDirectories(home.resolve(folder)).resolve(newName));
    }

    @Test
    void followsARedirectAndDownloadsOnce() throws Exception {
        assertThat(find(null, false, "moved").official).isTrue();
        assertThat(find(null, false, "moved").layers.get(4).kernel())
                .isEqualTo(FormulaWeights.of(Backbone.ALEX, null).layers.get(4).kernel());
        assertThat(requests).containsExactly("moved", "whole", "moved", "whole");
    }

    @ParameterizedTest
    @CsvSource({"cut, was cut", "altered, SHA-256", "gone, 404"})
    void keepsNothingOfAFailedDownload(String behaviour, String cause) {
        assertThatThrownBy(() -> find(null, false, behaviour))
                .isInstanceOf(WeightFinder.Unavailable.class)
                .hasMessageContainingAll(cause, "--lpips-weights");
        assertThat(home.resolve("own")).isEmptyDirectory();
    }

    @Test
    void staysOffTheNetworkWhenOffline() {
        assertThatThrownBy(() -> find(null, true, "whole"))
                .isInstanceOf(WeightFinder.Unavailable.class)
                .hasMessageContaining(FEATURES);
        assertThat(requests).isEmpty();
    }

    @Test
    void takesEachFileFromWhereverItIs() throws Exception {
        copyTo("torch", FEATURES, FEATURES);
        copyTo("given", HEADS, HEADS);
        assertThat(find(home.resolve("given"), false, "whole").official).isTrue();
        assertThat(requests).isEmpty();
    }

    @Test
    void replacesADamagedFileInItsCache() throws Exception {
        copyTo("torch", FEATURES, FEATURES);
        Path damaged = Files.writeString(copyTo("own", HEADS, HEADS), "<html>");
        assertThat(find(null, false, "whole").official).isTrue();
        assertThat(damaged).hasSameBinaryContentAs(published.resolve(HEADS));
    }

    @Test
    void labelsTheUsersOwnWeights() throws Exception {
        copyTo("own", HEADS, HEADS);
        Files.write(copyTo("given", FEATURES, "my-AlexNet.pth"), new byte[1], StandardOpenOption.APPEND);
        assertThat(find(home.resolve("given"), true, "whole").official).isFalse();
    }

    @Test
    void readsTheEnvironmentAsPyTorchDoes() throws IOException {
        assertThat(WeightFinder.torchCache(Map.of("TORCH_HOME", "t", "XDG_CACHE_HOME", "x")))
                .isEqualTo(Path.of("t/hub/checkpoints"));
        assertThat(WeightFinder.torchCache(Map.of("XDG_CACHE_HOME", "x")))
                .isEqualTo(Path.of("x/torch/hub/checkpoints"));
    }
}

package trigs.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.File;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Assumptions;

/** Headless Chromium, driven through the few WebDriver commands that the pages' tests need. */
final class Chromium implements AutoCloseable {
    private static final ObjectMapper JSON = new ObjectMapper();
    private static final Pattern STARTED = Pattern.compile("started successfully on port (\\d+)");

    private final HttpClient http =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
    private final Process driver;
    private String address;

    /** Skips the test where there is no browser. Its profile and its downloads go into {@code folder}. */
    Chromium(Path folder) throws Exception {
        Assumptions.assumeTrue(
                onPath("chromedriver") && onPath("chromium"),
                "needs chromium and chromedriver (Debian: chromium, chromium-driver)");
        driver = new ProcessBuilder("chromedriver", "--port=0")
                .redirectError(ProcessBuilder.Redirect.DISCARD)
                .start();
        try {
            Matcher started = driver.inputReader()
                    .lines()
                    .map(STARTED::matcher)
                    .filter(Matcher::find)
                    .findFirst()
                    .orElseThrow();
            address = "http://127.0.0.1:" + started.group(1) + "/session";
            // No name resolves, so a page that needed the internet would fail.
            List<String> flags = new ArrayList<>(List.of(
                    "--headless",
                    "--disable-component-update",
                    "--disable-background-networking",
                    "--disable-sync",
                    "--disable-quic",
                    "--no-first-run",
                    // WebGL runs on the processor, and the window is composed there without it.
                    "--disable-gpu",
                    "--enable-unsafe-swiftshader",
                    "--disable-dev-shm-usage",
                    "--no-proxy-server",
                    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
                    "--window-size=1000,900",
                    "--user-data-dir=" + folder.resolve("profile")));
            if (System.getProperty("user.name").equals("root")) {
                // Chromium does not start as root otherwise.
                flags.add("--no-sandbox");
            }
            Map<String, Object> options = Map.of(
                    "args",
                    flags,
                    "prefs",
                    Map.of(
                            "download.default_directory",
                            folder.toString(),
                            "profile.default_content_setting_values.automatic_downloads",
                            1));
            address += "/"
                    + post(
                                    "",
                                    Map.of(
                                            "capabilities",
                                            Map.of(
                                                    "alwaysMatch",
                                                    Map.of(
                                                            "goog:chromeOptions",
                                                            options,
                                                            "timeouts",
                                                            Map.of("script", 120_000)))))
                            .path("sessionId")
                            .asText();
        } catch (Exception | AssertionError fault) {
            close();
            throw fault;
        }
    }

    JsonNode post(String command, Object body) throws Exception {
        HttpRequest request = HttpRequest.newBuilder(URI.create(address + command))
                .POST(HttpRequest.BodyPublishers.ofByteArray(JSON.writeValueAsBytes(body)))
                .build();
        HttpResponse<String> response = http.send(request, HttpResponse.BodyHandlers.ofString());
        assertThat(response.statusCode()).as(response.body()).isEqualTo(200);
        return JSON.readTree(response.body()).path("value");
    }

    /** In a script, {@code $} finds an element. */
    JsonNode evaluate(String expression) throws Exception {
        return post(
                "/execute/sync",
                Map.of(
                        "script",
                        "const $ = (s) => document.querySelector(s); return " + expression,
                        "args",
                        List.of()));
    }

    void await(String condition) throws Exception {
        evaluate("new Promise((done) => { const timer = setInterval(() => { if (" + condition
                + ") done(clearInterval(timer)); }, 20); })");
    }

    void click(String selector) throws Exception {
        post("/element/" + element(selector).elements().next().asText() + "/click", Map.of());
    }

    /** Each drag is one pointer's {x, y} from and {x, y} to, in pixels from the element's middle. */
    void drag(String selector, String pointerType, int button, int[]... drags) throws Exception {
        JsonNode origin = element(selector);
        List<Object> pointers = new ArrayList<>();
        for (int[] drag : drags) {
            List<Object> actions = List.of(
                    Map.of("type", "pointerMove", "origin", origin, "x", drag[0], "y", drag[1]),
                    Map.of("type", "pointerDown", "button", button),
                    Map.of("type", "pointerMove", "origin", origin, "x", drag[2], "y", drag[3]),
                    Map.of("type", "pointerUp", "button", button));
            pointers.add(Map.of(
                    "type",
                    "pointer",
                    "id",
                    pointerType + pointers.size(),
                    "parameters",
                    Map.of("pointerType", pointerType),
                    "actions",
                    actions));
        }
        post("/actions", Map.of("actions", pointers));
    }

    /** Presses and releases each key in turn. */
    void type(String keys) throws Exception {
        List<Map<String, String>> actions = keys.chars()
                .mapToObj(Character::toString)
                .flatMap(key -> Stream.of("keyDown", "keyUp").map(type -> Map.of("type", type, "value", key)))
                .toList();
        post("/actions", Map.of("actions", List.of(Map.of("type", "key", "id", "keys", "actions", actions))));
    }

    JsonNode devTools(String command, Map<String, Object> parameters) throws Exception {
        return post("/goog/cdp/execute", Map.of("cmd", command, "params", parameters));
    }

    /** Sets the size of the page, which may be less than a real window allows. */
    void setWindow(int width, int height) throws Exception {
        devTools(
                "Emulation.setDeviceMetricsOverride",
                Map.of("width", width, "height", height, "deviceScaleFactor", 1, "mobile", false));
    }

    Path screenshot(Path png) throws Exception {
        return Files.write(
                png,
                Base64.getDecoder()
                        .decode(devTools("Page.captureScreenshot", Map.of())
                                .path("data")
                                .asText()));
    }

    private JsonNode element(String selector) throws Exception {
        return post("/element", Map.of("using", "css selector", "value", selector));
    }

    private static boolean onPath(String program) {
        return Arrays.stream(System.getenv("PATH").split(File.pathSeparator))
                .anyMatch(folder -> new File(folder, program).canExecute());
    }

    @Override
    public void close() throws Exception {
        try {
            if (address != null) {
                http.send(
                        HttpRequest.newBuilder(URI.create(address)).DELETE().build(),
                        HttpResponse.BodyHandlers.discarding());
            }
        } finally {
            driver.descendants().forEach(ProcessHandle::destroy);
            driver.destroy();
            driver.waitFor();
        }
    }
}

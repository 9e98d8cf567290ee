package trigs.lpips;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.net.httpserver.HttpsConfigurator;
import com.sun.net.httpserver.HttpsServer;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.security.KeyStore;
import java.security.MessageDigest;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import javax.net.ssl.HttpsURLConnection;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLSocketFactory;
import javax.net.ssl.TrustManagerFactory;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import trigs.io.Reporter;

/** The proxy and the server are the test's own, on loopback. The proxy connects to that server and nothing else. */
class EnvironmentProxyTest {
    private static final InetAddress LOOPBACK = InetAddress.getLoopbackAddress();
    private static final String LOGIN = "ann:p@ss:w+rd#%";
    private static final byte[] BODY = "weights".getBytes(StandardCharsets.US_ASCII);

    private static HttpsServer server;
    private static SSLSocketFactory usualSockets;

    @TempDir
    Path folder;

    /** What each request to the proxy gave as its user and password. */
    private final List<String> logins = new CopyOnWriteArrayList<>();

    private ServerSocket proxy;

    @BeforeAll
    static void serve(@TempDir Path keys) throws Exception {
        Path store = keys.resolve("keys.p12");
        ProcessBuilder keytool = new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "keytool").toString(), "-keystore", store.toString());
        keytool.command().addAll(List.of("-genkeypair -keyalg EC -storepass secret -dname CN=localhost".split(" ")));
        assertThat(keytool.start().waitFor()).isZero();
        KeyStore own = KeyStore.getInstance(store.toFile(), "secret".toCharArray());
        KeyManagerFactory identity = KeyManagerFactory.getInstance("PKIX");
        identity.init(own, "secret".toCharArray());
        TrustManagerFactory trust = TrustManagerFactory.getInstance("PKIX");
        trust.init(own);
        SSLContext tls = SSLContext.getInstance("TLS");
        tls.init(identity.getKeyManagers(), trust.getTrustManagers(), null);
        usualSockets = HttpsURLConnection.getDefaultSSLSocketFactory();
        HttpsURLConnection.setDefaultSSLSocketFactory(tls.getSocketFactory());
        server = HttpsServer.create(new InetSocketAddress(LOOPBACK, 0), 0);
        server.setHttpsConfigurator(new HttpsConfigurator(tls));
        server.createContext("/", exchange -> {
            boolean leaked = exchange.getRequestHeaders().keySet().toString().contains("uthorization");
            exchange.sendResponseHeaders(leaked ? 400 : 200, BODY.length);
            exchange.getResponseBody().write(BODY);
            exchange.close();
        });
        server.start();
    }

    @AfterAll
    static void stopServer() {
        server.stop(0);
        HttpsURLConnection.setDefaultSSLSocketFactory(usualSockets);
    }

    @BeforeEach
    void startProxy() throws IOException {
        proxy = new ServerSocket(0, 0, LOOPBACK);
        inBackground(() -> {
            while (true) {
                Socket client = proxy.accept();
                inBackground(() -> tunnel(client));
            }
        });
    }

    @AfterEach
    void stopProxy() throws IOException {
        proxy.close();
    }

    private void tunnel(Socket client) throws IOException {
        try (client) {
            String login = new BufferedReader(new InputStreamReader(client.getInputStream(), StandardCharsets.US_ASCII))
                    .lines()
                    .takeWhile(line -> !line.isEmpty())
                    .filter(line -> line.matches("(?i)Proxy-Authorization: Basic .*"))
                    .map(line -> new String(Base64.getDecoder().decode(line.split(" ")[2]), StandardCharsets.UTF_8))
                    .reduce("", String::concat);
            logins.add(login);
            String answer = login.equals(LOGIN)
                    ? "200 OK"
                    : "407 Who?\r\nProxy-Authenticate: Basic realm=\"test\"\r\nConnection: close";
            client.getOutputStream().write(("HTTP/1.1 " + answer + "\r\n\r\n").getBytes(StandardCharsets.US_ASCII));
            if (login.equals(LOGIN)) {
                try (Socket far = new Socket(LOOPBACK, server.getAddress().getPort())) {
                    inBackground(() -> far.getInputStream().transferTo(client.getOutputStream()));
                    client.getInputStream().transferTo(far.getOutputStream());
                }
            }
        }
    }

    private interface SocketWork {
        void run() throws IOException;
    }

    private static void inBackground(SocketWork work) {
        Thread thread = new Thread(() -> {
            try {
                work.run();
            } catch (IOException closed) {
                // That is how each of these threads ends.
            }
        });
        thread.setDaemon(true);
        thread.start();
    }

    private Path download(String beforeHost, String exempt) throws Exception {
        String hash =
                HexFormat.of().formatHex(MessageDigest.getInstance("SHA-256").digest(BODY));
        String address = "https://localhost:" + server.getAddress().getPort() + "/a.pth";
        return new OfficialFile("a.pth", address, hash)
                .download(
                        folder,
                        Map.of("HTTPS_PROXY", beforeHost + "localhost:" + proxy.getLocalPort(), "no_proxy", exempt),
                        Reporter.SILENT);
    }

    @ParameterizedTest
    @ValueSource(strings = {"http://ann:p%40ss%3Aw+rd%23%25@", "http://" + LOGIN + "@", LOGIN + "@"})
    void givesTheProxyItsPasswordWhetherOrNotThatIsEscaped(String beforeHost) throws Exception {
        assertThat(download(beforeHost, "host, example.org")).hasBinaryContent(BODY);
        assertThat(logins).containsExactly("", LOGIN);
    }

    @Test
    void triesAWrongPasswordOnceAndDoesNotPrintIt() {
        assertThatThrownBy(() -> download("http://ann:mistaken@", ""))
                .hasMessageContaining("user and password")
                .hasMessageNotContaining("mistaken");
        assertThat(logins).containsExactly("", "ann:mistaken");
    }

    @Test
    void refusesAnotherKindOfProxy() {
        assertThatThrownBy(() -> download("socks5://ann:hidden@", ""))
                .hasMessageContaining("https_proxy=http://")
                .hasMessageNotContaining("hidden");
    }

    @Test
    void goesStraightToAHostThatIsExempt() throws Exception {
        assertThat(download("http://", "example.org,.localhost")).hasBinaryContent(BODY);
        assertThat(logins).isEmpty();
    }
}

package trigs.lpips;

import java.io.IOException;
import java.net.Authenticator;
import java.net.HttpURLConnection;
import java.net.InetSocketAddress;
import java.net.PasswordAuthentication;
import java.net.Proxy;
import java.net.URI;
import java.net.URLDecoder;
import java.nio.charset.StandardCharsets;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Connects through the proxy that https_proxy and no_proxy name, as curl does. Java does not read them by itself. */
final class EnvironmentProxy {
    static final String FORM = "https_proxy=http://USER:PASSWORD@HOST:PORT";

    /** The proxy's address is parsed by a pattern, because URI refuses the @ and # that people leave unescaped in a password. */
    private static final Pattern SETTING =
            Pattern.compile("(?i)(?:https?://)?(?:(?<user>[^:/]*)(?::(?!//)(?<password>.*))?@)?"
                    + "(?<host>[\\w.-]+|\\[[0-9a-f:]+])(?::(?<port>\\d{1,5}))?/?");

    /** By default Java will not send a password to a proxy for an HTTPS tunnel. It reads this property only once. */
    private static final String DISABLED_SCHEMES = "jdk.http.auth.tunneling.disabledSchemes";

    static {
        if (System.getProperty(DISABLED_SCHEMES) == null) {
            System.setProperty(DISABLED_SCHEMES, "");
        }
    }

    private EnvironmentProxy() {}

    /** Error messages never quote the proxy setting, because the setting may contain a password. */
    static HttpURLConnection open(URI uri, Map<String, String> environment) throws IOException {
        String setting = variable(environment, "https_proxy");
        if (setting.isEmpty() || !"https".equals(uri.getScheme()) || isExempt(uri.getHost(), environment)) {
            return (HttpURLConnection) uri.toURL().openConnection();
        }
        Matcher parts = SETTING.matcher(setting);
        int port = parts.matches() ? Integer.parseInt(Objects.requireNonNullElse(parts.group("port"), "80")) : -1;
        if (port < 0 || port > 0xffff) {
            throw new IOException("the proxy is not given as " + FORM + ", with or without USER:PASSWORD@");
        }
        HttpURLConnection connection = (HttpURLConnection) uri.toURL()
                .openConnection(
                        new Proxy(Proxy.Type.HTTP, InetSocketAddress.createUnresolved(parts.group("host"), port)));
        if (parts.group("user") != null) {
            connection.setAuthenticator(new Credentials(new PasswordAuthentication(
                    unescaped(parts.group("user")),
                    unescaped(Objects.requireNonNullElse(parts.group("password"), ""))
                            .toCharArray())));
        }
        return connection;
    }

    private static String variable(Map<String, String> environment, String name) {
        String lower = environment.getOrDefault(name, "").strip();
        return lower.isEmpty()
                ? environment.getOrDefault(name.toUpperCase(Locale.ROOT), "").strip()
                : lower;
    }

    private static boolean isExempt(String host, Map<String, String> environment) {
        return Stream.of(variable(environment, "no_proxy")
                        .toLowerCase(Locale.ROOT)
                        .split("[,\\s]+"))
                .anyMatch(
                        entry -> entry.equals("*") || ("." + host).endsWith("." + entry.replaceFirst("^\\*?\\.", "")));
    }

    /** Decodes %40 and the like. A plus, and a percent sign that starts no escape, stand for themselves. */
    private static String unescaped(String text) {
        return URLDecoder.decode(
                text.replaceAll("%(?!\\p{XDigit}{2})", "%25").replace("+", "%2B"), StandardCharsets.UTF_8);
    }

    /** Answers only the proxy, and only once: Java would try a wrong password 20 times, which can lock an account. */
    private static final class Credentials extends Authenticator {
        private final PasswordAuthentication login;
        private boolean given;

        Credentials(PasswordAuthentication login) {
            this.login = login;
        }

        @Override
        protected @Nullable PasswordAuthentication getPasswordAuthentication() {
            if (given || getRequestorType() != RequestorType.PROXY) {
                return null;
            }
            given = true;
            return login;
        }
    }
}

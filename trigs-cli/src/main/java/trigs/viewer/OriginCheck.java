package trigs.viewer;

import com.sun.net.httpserver.Headers;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;

/**
 * Keeps other web sites out. A site can point its own name at this machine, or have the browser post to it, so a
 * request must name a host that is ours and come from our own page.
 *
 * @param host the name or address that the user chose to listen on
 * @param loopback whether only this machine can reach it
 */
record OriginCheck(String host, boolean loopback) {
    private static final Set<String> LOOPBACK_NAMES = Set.of("localhost", "127.0.0.1", "[::1]");
    /** An IP address is safe to accept, since DNS rebinding works only with names. */
    private static final Pattern ADDRESS = Pattern.compile("[0-9]{1,3}(\\.[0-9]{1,3}){3}|\\[[0-9a-f:.]+\\]");

    void check(String method, Headers headers) {
        List<String> hosts = headers.getOrDefault("Host", List.of());
        // The port is not checked, because the local end of an SSH tunnel may have another.
        String name = hosts.size() == 1 ? hosts.get(0).toLowerCase(Locale.ROOT).replaceFirst(":[0-9]+$", "") : "";
        if (!(LOOPBACK_NAMES.contains(name)
                || name.equalsIgnoreCase(host)
                || (!loopback && ADDRESS.matcher(name).matches()))) {
            throw new HttpError(
                    403, "This viewer does not answer to that host name. Use localhost, or start it with --host NAME.");
        }
        // A browser posts JSON to another site only after a CORS preflight, which this server never grants.
        if (method.equals("POST")
                && !String.valueOf(headers.getFirst("Content-Type")).startsWith("application/json")) {
            throw new HttpError(415, "Send application/json.");
        }
    }
}

package trigs.viewer;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import trigs.backend.Backend;
import trigs.io.AtomicFile;
import trigs.io.ByteSizes;
import trigs.io.Reporter;
import trigs.render.Showing;
import trigs.web.StreamWriter;

/** Writes a static site: a model's stream, and the page that plays it. The page shares its controls with the viewer's. */
public final class WebSite {
    private static final List<String> FILES = List.of(
            "viewer/camera.js",
            "viewer/controls.css",
            "viewer/gestures.js",
            "viewer/icon.svg",
            "viewer/navigation.js",
            "viewer/timeline.js",
            "player/blend.glsl.js",
            "player/decoder.js",
            "player/display.js",
            "player/files.js",
            "player/gl.js",
            "player/home.js",
            "player/link.js",
            "player/page.js",
            "player/player.css",
            "player/player.js",
            "player/project.glsl.js",
            "player/renderer.js",
            "player/sort.js",
            "player/start.js",
            "player/stream.js",
            "player/worker.js");

    private WebSite() {}

    /** Returns a line that says what was written. */
    public static String write(Showing showing, Path site, double psnr, Backend backend, Reporter reporter) {
        StreamWriter.Summary summary = StreamWriter.write(showing, site, psnr, backend, reporter);
        writePage(showing.model().name(), site);
        String moving = summary.bitsPerSecond() > 0
                ? String.format(Locale.ROOT, ", then %.2f Mbit/s", summary.bitsPerSecond() / 1e6)
                : "";
        return String.format(
                Locale.ROOT,
                "%d Gaussians: %s of still scene%s, within %.1f dB of the model",
                summary.gaussians(),
                ByteSizes.format(summary.stillBytes()),
                moving,
                summary.psnr());
    }

    /** Adds the page to a folder that holds a stream. */
    public static void writePage(String title, Path site) {
        for (String name : FILES) {
            AtomicFile.write(site.resolve("trigs").resolve(name), out -> out.write(resource(name)));
        }
        String page = new String(resource("player/index.html"), StandardCharsets.UTF_8)
                .replace("{{name}}", title.replace("&", "&amp;").replace("<", "&lt;"));
        AtomicFile.write(site.resolve("index.html"), out -> out.write(page.getBytes(StandardCharsets.UTF_8)));
    }

    private static byte[] resource(String name) {
        try (InputStream in = Objects.requireNonNull(WebSite.class.getResourceAsStream("/trigs/" + name), name)) {
            return in.readAllBytes();
        } catch (IOException fault) {
            throw new UncheckedIOException(fault);
        }
    }
}

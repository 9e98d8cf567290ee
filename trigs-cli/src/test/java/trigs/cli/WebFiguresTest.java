package trigs.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;
import static trigs.cli.Invocation.trigs;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.StreamSupport;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import trigs.backend.Backend;
import trigs.camera.Feed;
import trigs.checkpoint.Checkpoint;
import trigs.checkpoint.Model;
import trigs.checkpoint.Models;
import trigs.cpu.CpuBackend;
import trigs.image.Image;
import trigs.image.PictureFiles;
import trigs.io.Reporter;
import trigs.math.Vec3;
import trigs.model.Gaussians;
import trigs.model.Group;
import trigs.render.Showing;
import trigs.render.Staging;
import trigs.testing.Carousel;
import trigs.viewer.WebSite;
import trigs.web.StreamReader;

/** Measures the figures of docs/ablations.md for a trained run (-Dckpt=RUN) and its exported site (-Dsite=DIR). */
@Tag("real-data")
class WebFiguresTest {
    private static final int WARM_FRAMES = 10;
    private static final int TIMED_FRAMES = 40;

    /** Adds up the page's own time from one blended picture to the next: its frame callbacks and its uploads. */
    private static final String TIME_FRAMES = """
            window.pictures = [];
            let spent = 0, drawn = 0, depth = 0;
            const timed = (work) => function (...args) {
              const began = performance.now();
              depth++;
              const result = work.apply(this, args);
              if (--depth) return result;
              spent += performance.now() - began;
              if (drawn) { pictures.push({ spent, drawn }); spent = drawn = 0; }
              return result;
            };
            const request = requestAnimationFrame;
            window.requestAnimationFrame = (callback) => request(timed(callback));
            const gl = WebGL2RenderingContext.prototype;
            gl.texSubImage3D = timed(gl.texSubImage3D);
            const { drawElements } = gl;
            gl.drawElements = function (...args) { drawn = args[1] / 6; drawElements.apply(this, args); };
            """;

    @TempDir
    Path folder;

    private static Path ckpt;
    private static Path site;

    @BeforeAll
    static void findTheRun() {
        assumeTrue(System.getProperty("ckpt") != null, "needs a model of real data: -Dckpt=RUN -Dsite=DIR");
        ckpt = Path.of(System.getProperty("ckpt"));
        site = Path.of(System.getProperty("site")).toAbsolutePath();
    }

    @Test
    void theStreamLosesLittleOnHeldOutCameras() throws Exception {
        Model model = Models.open(ckpt);
        Path streamed = folder.resolve("streamed.safetensors");
        Gaussians gaussians =
                StreamReader.read(site).withOrigin(model.gaussians().origin());
        Checkpoint.write(
                streamed,
                new Model("streamed", gaussians, model.rig(), model.settings(), model.sceneYaml(), model.step(), null));

        Invocation eval = trigs("eval", "--ckpt", ckpt, streamed, "--every", 10, "--lpips", "none", "--format", "json");
        assertThat(eval.status()).as(eval.err()).isZero();
        JsonNode scores = new ObjectMapper().readTree(eval.out());
        for (String metric : List.of("psnr", "psnr_moving")) {
            double exact = scores.get(0).get(metric).asDouble();
            double rounded = scores.get(1).get(metric).asDouble();
            print("%s: %.3f dB for the model, %.3f for the stream", metric, exact, rounded);
            assertThat(exact - rounded).isLessThan(0.2);
        }
    }

    @Test
    void thePageStartsEarlyAndMatchesRender() throws Exception {
        Model model = Models.open(ckpt);
        try (Chromium browser = new Chromium(folder);
                FileHost host = new FileHost(site)) {
            List<Feed> feeds = model.rig().heldOut();
            for (int i = 0; i < feeds.size(); i++) {
                Feed feed = feeds.get(i);
                double time = model.rig().duration() * i / feeds.size();
                browser.setWindow(feed.camera().width(), feed.camera().height());
                browser.post(
                        "/url",
                        Map.of(
                                "url",
                                host.address(
                                        "index.html?" + i + "#controls=0&camera=" + feed.name() + "&time=" + time)));
                browser.await("$('#picture').ariaBusy === 'false'");
                if (i == 0) {
                    printFirstBytes(host);
                }
                Path rendered = folder.resolve("rendered.png");
                trigs("render", "--ckpt", ckpt, "--camera", feed.name(), "--time", time, "--out", rendered);
                double psnr = Carousel.psnr(
                        Image.of(PictureFiles.read(browser.screenshot(folder.resolve("page.png")))),
                        Image.of(PictureFiles.read(rendered)));
                print("The page against render, camera %s at %.3f s: %.2f dB", feed.name(), time, psnr);
                assertThat(psnr).isGreaterThan(35);
            }
        }
    }

    @Test
    void theHostTimeOfAFrameIsMeasured() throws Exception {
        // Half of the Gaussians move, and all are in view all the time. They are tiny to spare the software GPU.
        Gaussians gaussians = Carousel.gaussians(200_000);
        for (int i = 0; i < gaussians.count(); i++) {
            gaussians.set(i, Group.POSITION, gaussians.vector(i, Group.POSITION).times(0.2));
            gaussians.set(i, Group.LOG_SCALE, new Vec3(-6, -6, -6));
            gaussians.set(i, Group.OPACITY, 0, -2);
            gaussians.set(i, Group.LOG_DURATION, 0, gaussians.isStill(i) ? Gaussians.STILL_LOG_DURATION : 0);
        }
        Staging staging = Staging.of(gaussians, Carousel.model(0).rig());
        try (Backend backend = new CpuBackend(1)) {
            Model model = new Model("dense", gaussians, null, Map.of(), null, 0, null);
            WebSite.write(new Showing(model, staging), folder.resolve("dense"), 30, backend, Reporter.SILENT);
        }
        try (Chromium browser = new Chromium(folder);
                FileHost host = new FileHost(folder.resolve("dense"))) {
            browser.devTools("Page.addScriptToEvaluateOnNewDocument", Map.of("source", TIME_FRAMES));
            browser.setWindow(160, 120);
            browser.post("/url", Map.of("url", host.address("index.html")));
            String whole = "pictures.filter((picture) => picture.drawn === 200000)";
            browser.await(whole + ".length >= " + (WARM_FRAMES + TIMED_FRAMES));
            double[] times = StreamSupport.stream(browser.evaluate(whole).spliterator(), false)
                    .skip(WARM_FRAMES)
                    .limit(TIMED_FRAMES)
                    .mapToDouble(picture -> picture.get("spent").asDouble())
                    .sorted()
                    .toArray();
            print(
                    "Host time for 200,000 drawn Gaussians: median %.1f ms, mean %.1f, longest %.1f",
                    times[TIMED_FRAMES / 2], Arrays.stream(times).average().orElseThrow(), times[TIMED_FRAMES - 1]);
            assertThat(times).hasSize(TIMED_FRAMES);
        }
    }

    /** The page asks for later chunks only once it has all that time 0 needs, so this is what its first picture took. */
    private static void printFirstBytes(FileHost host) throws Exception {
        List<Path> later = StreamSupport.stream(
                        StreamReader.manifest(site).get("moving").spliterator(), false)
                .filter(chunk -> chunk.get("start").asDouble() > 0)
                .map(chunk -> site.resolve(chunk.get("file").asText()))
                .toList();
        List<Path> first =
                host.requests.stream().takeWhile(file -> !later.contains(file)).toList();
        assertThat(host.requests.stream().skip(first.size())).allMatch(later::contains);
        long bytes = first.stream().mapToLong(file -> file.toFile().length()).sum();
        long page = first.stream()
                .filter(file -> !file.toString().endsWith(".bin"))
                .mapToLong(file -> file.toFile().length())
                .sum();
        print(
                "The first whole picture needs %.2f MB, of which the page and the manifest are %.0f kB",
                bytes / 1e6, page / 1e3);
    }

    private static void print(String format, Object... values) {
        System.out.println(String.format(Locale.ROOT, format, values));
    }
}

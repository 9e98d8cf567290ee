package trigs.cli;

import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import trigs.backend.Backend;
import trigs.io.InputException;
import trigs.io.Reporter;
import trigs.render.Showing;
import trigs.viewer.WebSite;
import trigs.web.StreamWriter;

/** The part of {@code trigs export} that writes a web site. */
final class WebOptions {
    private static final int MIN_PSNR = 30;
    private static final int MAX_PSNR = 60;

    @Option(names = "--web", description = "Writes a static site that plays the model in a browser.")
    private boolean web;

    @Option(
            names = "--psnr",
            paramLabel = "DB",
            description =
                    "How closely the site must match the model; lower is smaller. Default: 50, or 47.5 if much moves.")
    private @Nullable Double psnr;

    @Mixin
    private BackendOptions backendOptions;

    /** Whether a site is asked for. Refuses flags that do not go with the answer. */
    boolean isChosen() {
        if (psnr != null && !web) {
            throw new InputException("--psnr applies only to a site. Add --web, or leave it out.");
        }
        return web;
    }

    /**
     * Returns the line to print.
     *
     * @param choosesFrames whether --time or --every was given
     */
    String export(ShowOptions show, Path out, boolean choosesFrames, Reporter reporter) {
        if (choosesFrames) {
            throw new InputException(
                    "a site holds the whole clip. Leave out --time and --every; a link opens it at a time with #time=SECONDS.");
        }
        if (psnr != null && !(psnr >= MIN_PSNR && psnr <= MAX_PSNR)) {
            throw new InputException(
                    "--psnr " + psnr + " is out of range. Give a number from " + MIN_PSNR + " to " + MAX_PSNR + ".");
        }
        if (ShowOptions.extension(out).matches("html?|zip|ply|spz|trigs|npy")) {
            throw new InputException(out, "a site is a folder of several files. Give the name of a folder.");
        }
        Showing showing = show.open(null);
        WebSite.check(out);
        showing.requireBetween(0, showing.staging().clip().end());
        try (Backend backend = backendOptions.open(reporter)) {
            String written = WebSite.write(
                    showing, out, psnr != null ? psnr : StreamWriter.defaultPsnr(showing), backend, reporter);
            reporter.note("Upload the folder to any web host. To try it first, run 'python3 -m http.server' in it.");
            return "Wrote a site to " + out + " (" + written + ")";
        }
    }
}

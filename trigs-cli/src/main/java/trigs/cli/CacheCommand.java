package trigs.cli;

import java.io.PrintWriter;
import java.nio.file.Path;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;
import trigs.capture.CachedCapture;
import trigs.io.ByteSizes;
import trigs.io.InputException;
import trigs.math.Workers;

/** {@code trigs cache}. */
@Command(
        name = "cache",
        sortOptions = false,
        description = {
            "Lists, fills or clears the decoded frames that training keeps on disk.",
            "Above TRIGS_CACHE_LIMIT (default 100GB) the least recently used go first. What a running job needs stays."
        },
        footer = {
            "%nExamples:",
            "  trigs cache",
            "  trigs cache --fill --scene selfcap/bike1 --frames 1200",
            "  trigs cache --clear my-capture",
            "  trigs cache --clear"
        })
final class CacheCommand implements Runnable {
    private static final DateTimeFormatter MINUTE =
            DateTimeFormatter.ofPattern("yyyy-MM-dd HH:mm", Locale.ROOT).withZone(ZoneId.systemDefault());

    @Spec
    private CommandSpec spec;

    @Parameters(paramLabel = "CAPTURE", description = "A name from the list, or a capture's folder. Default: all.")
    private List<String> names = new ArrayList<>();

    @Option(names = "--clear", description = "Remove their frames, which are decoded again when they are next needed.")
    private boolean clear;

    @Option(names = "--fill", description = "Decode --scene now, so that a later training starts at once.")
    private boolean fill;

    @Mixin
    private ThreadsOption threads = new ThreadsOption();

    @Mixin
    private SceneOptions sceneOptions = new SceneOptions();

    @Override
    public void run() {
        if (fill != sceneOptions.isGiven() || (fill && (clear || !names.isEmpty()))) {
            throw new InputException("--fill and --scene go together, without --clear or names.");
        }
        int count = threads.count();
        if (fill) {
            try (Workers workers = new Workers(count)) {
                sceneOptions.config().open(workers, new TerminalReporter(spec)).close();
            }
        }
        long limit = CachedCapture.limit();
        List<CachedCapture> all = CachedCapture.list();
        for (String name : names) {
            if (all.stream().noneMatch(capture -> isCalled(capture, name))) {
                throw new InputException(
                        CachedCapture.home(), "holds no frames of '" + name + "'. 'trigs cache' lists what it holds.");
            }
        }
        PrintWriter out = spec.commandLine().getOut();
        if (clear) {
            out.println("Freed "
                    + ByteSizes.format(
                            chosen(all).stream().mapToLong(CachedCapture::clear).sum()) + ".");
            all = CachedCapture.list();
        }
        print(chosen(all), out);
        out.println(
                ByteSizes.format(all.stream().mapToLong(CachedCapture::bytes).sum()) + " in " + CachedCapture.home()
                        + (limit == Long.MAX_VALUE
                                ? ", with no limit."
                                : ", with a limit of " + ByteSizes.format(limit) + "."));
    }

    private List<CachedCapture> chosen(List<CachedCapture> captures) {
        return captures.stream()
                .filter(capture -> names.isEmpty() || names.stream().anyMatch(name -> isCalled(capture, name)))
                .toList();
    }

    private static boolean isCalled(CachedCapture capture, String name) {
        return capture.name().equals(name)
                || capture.source()
                        .equals(Path.of(name).toAbsolutePath().normalize().toString());
    }

    private static void print(List<CachedCapture> captures, PrintWriter out) {
        if (captures.isEmpty()) {
            return;
        }
        int width = captures.stream()
                .mapToInt(capture -> capture.name().length())
                .max()
                .orElseThrow();
        String line = "%-" + width + "s  %8s  %-16s  %s%n";
        out.printf(line, "Name", "Size", "Last used", "Capture");
        for (CachedCapture capture : captures) {
            out.printf(
                    line,
                    capture.name(),
                    ByteSizes.format(capture.bytes()),
                    capture.inUse() ? "in use" : MINUTE.format(capture.lastUsed()),
                    capture.source().replaceAll("\\p{Cc}", " "));
        }
    }
}

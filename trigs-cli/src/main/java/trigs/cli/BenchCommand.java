package trigs.cli;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.PrintWriter;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;
import trigs.backend.Backend;
import trigs.backend.Stage;
import trigs.bench.Timing;
import trigs.bench.Workload;
import trigs.io.InputException;
import trigs.io.Reporter;

/** {@code trigs bench}. */
@Command(
        name = "bench",
        sortOptions = false,
        description =
                "Times training steps and frames on fixed, seeded scenes. Needs no data; run it on an idle machine.",
        footer = {"%nExamples:", "  trigs bench", "  trigs bench --backend cuda --workload paper --format json"})
final class BenchCommand implements Runnable {
    enum Format {
        TABLE,
        JSON
    }

    @Spec
    private CommandSpec spec;

    @Option(
            names = "--workload",
            split = ",",
            paramLabel = "NAME",
            description = "Any of base, long, pixels, dense and paper. Default: all.")
    private List<String> names = List.of();

    @Option(names = "--seconds", paramLabel = "S", description = "How long to time each workload's steps. Default: 6.")
    private double seconds = 6;

    @Option(names = "--format", paramLabel = "table|json", description = "Default: table.")
    private Format format = Format.TABLE;

    @Mixin
    private BackendOptions options;

    @Override
    public void run() {
        if (!(seconds >= 0 && Double.isFinite(seconds))) {
            throw new InputException("--seconds must be 0 or more, not " + seconds);
        }
        List<Workload> workloads = names.isEmpty()
                ? Workload.ALL
                : names.stream().map(BenchCommand::named).toList();
        Reporter reporter = new TerminalReporter(spec);
        PrintWriter out = spec.commandLine().getOut();
        try (Backend backend = options.open(reporter)) {
            ObjectNode json = new ObjectMapper()
                    .createObjectNode()
                    .put("backend", backend.name())
                    .put("device", backend.description())
                    .put("java", Runtime.version().toString());
            ArrayNode rows = json.putArray("workloads");
            for (Workload workload : workloads) {
                reporter.note("Timing " + workload.name() + ".");
                Timing timing = Timing.measure(workload, backend, seconds);
                if (format == Format.JSON) {
                    describe(timing, rows.addObject());
                } else {
                    print(timing, out);
                }
            }
            if (format == Format.JSON) {
                out.println(json.toPrettyString());
            }
        }
    }

    private static Workload named(String name) {
        return Workload.ALL.stream()
                .filter(workload -> workload.name().equals(name))
                .findFirst()
                .orElseThrow(() -> new InputException("there is no workload '" + name + "'; choose from "
                        + Workload.ALL.stream().map(Workload::name).collect(Collectors.joining(", "))));
    }

    private static String label(Stage stage) {
        return stage.name().toLowerCase(Locale.ROOT);
    }

    private static void describe(Timing timing, ObjectNode row) {
        Workload workload = timing.workload();
        row.put("name", workload.name())
                .put("gaussians", workload.gaussians())
                .put("frames", workload.frames())
                .put("width", workload.width())
                .put("height", workload.height())
                .put("drawn", timing.drawn())
                .put("steps_per_second", 1 / timing.step())
                .put("frames_per_second", 1 / timing.frame())
                .put("heap_bytes_per_step", timing.bytesPerStep());
        ArrayNode stages = row.putArray("stages");
        timing.stages()
                .forEach((stage, time) -> stages.addObject()
                        .put("name", label(stage))
                        .put("seconds", time)
                        .put("floor_seconds", timing.floors().get(stage)));
    }

    static void print(Timing timing, PrintWriter out) {
        Workload workload = timing.workload();
        out.printf(
                Locale.ROOT,
                "%s: %,d Gaussians (%,d drawn), %,d frames, %dx%d%n",
                workload.name(),
                workload.gaussians(),
                timing.drawn(),
                workload.frames(),
                workload.width(),
                workload.height());
        out.printf(Locale.ROOT, "  %-16s%9s%10s%8s%n", "stage", "ms", "floor ms", "ratio");
        timing.stages()
                .forEach((stage, time) ->
                        printRow(label(stage), time, timing.floors().getOrDefault(stage, 0.0), out));
        printRow(
                "step",
                timing.step(),
                timing.floors().values().stream().mapToDouble(floor -> floor).sum(),
                out);
        out.printf(
                Locale.ROOT,
                "  %.1f steps/s, %.1f frames/s, %,d bytes of heap a step%n%n",
                1 / timing.step(),
                1 / timing.frame(),
                timing.bytesPerStep());
    }

    private static void printRow(String name, double time, double floor, PrintWriter out) {
        String beside = floor > 0 ? String.format(Locale.ROOT, "%10.2f%8.1f", floor * 1e3, time / floor) : "";
        out.printf(Locale.ROOT, "  %-16s%9.2f%s%n", name, time * 1e3, beside);
    }
}

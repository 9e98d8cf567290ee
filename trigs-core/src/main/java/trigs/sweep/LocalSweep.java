package trigs.sweep;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.Writer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import trigs.io.Reporter;
import trigs.math.Workers;
import trigs.run.StopSignal;

/** Trains a sweep's runs on this machine, each in a process of its own so that no failure takes the rest with it. */
public final class LocalSweep {
    /** The share of the machine's memory that the launcher gives one process, and that parallel runs divide. */
    private static final int HEAP_PERCENT = 70;

    private final String launcher;
    private final String errorPrefix;
    private final Path out;
    private final List<String> sharedFlags;
    private final Reporter reporter;
    private final Set<Process> running = new HashSet<>();
    private boolean stopping;

    /** {@code errorPrefix} starts the line with which the launched program explains a failure. */
    public LocalSweep(String launcher, String errorPrefix, Path out, List<String> sharedFlags, Reporter reporter) {
        this.errorPrefix = errorPrefix;
        this.launcher = launcher;
        this.out = out;
        this.sharedFlags = sharedFlags;
        this.reporter = reporter;
    }

    /**
     * The environment of each process that may run at once: one for each GPU, or one alone.
     *
     * @param inherited this process's environment, whose choice of GPUs and JVM flags is kept to
     */
    public static List<Map<String, String>> slots(int gpus, Map<String, String> inherited) {
        if (gpus < 2) {
            return List.of(Map.of());
        }
        String visible = inherited.get("CUDA_VISIBLE_DEVICES");
        Stream<String> devices = visible == null
                ? IntStream.range(0, gpus).mapToObj(Integer::toString)
                : Stream.of(visible.split(",")).limit(gpus).map(String::strip);
        String flags =
                "-XX:MaxRAMPercentage=" + HEAP_PERCENT / gpus + " " + inherited.getOrDefault("TRIGS_JAVA_OPTS", "");
        return devices.map(device -> Map.of("CUDA_VISIBLE_DEVICES", device, "TRIGS_JAVA_OPTS", flags.strip()))
                .toList();
    }

    /** Returns the cause of each failure, by the run's name. */
    public Map<String, String> train(List<SweepRun> runs, List<Map<String, String>> slots) {
        return run(runs.stream().map(run -> run.job(out, sharedFlags)).toList(), slots);
    }

    Map<String, String> run(List<Job> jobs, List<Map<String, String>> slots) {
        Queue<Job> waiting = new ConcurrentLinkedQueue<>(jobs);
        Map<String, String> failures = new ConcurrentHashMap<>();
        try (StopSignal signal = new StopSignal(this::stop);
                Workers workers = new Workers(slots.size())) {
            workers.forEach(slots.size(), (slot, worker) -> {
                for (Job job = waiting.poll(); job != null && !signal.isRaised(); job = waiting.poll()) {
                    String name = job.name();
                    reporter.note("Run " + (jobs.indexOf(job) + 1) + " of " + jobs.size() + ": " + name);
                    train(job, slots.get(slot)).ifPresent(cause -> failures.put(name, cause));
                }
            });
        }
        return failures;
    }

    private Optional<String> train(Job job, Map<String, String> environment) {
        Path file = job.log(out);
        try (Writer log = Files.newBufferedWriter(file, StandardOpenOption.CREATE, StandardOpenOption.APPEND)) {
            Optional<Process> started = start(job, environment);
            if (started.isEmpty()) {
                return Optional.of("the sweep was stopped");
            }
            Process process = started.get();
            try {
                String message = relay(job, process, log);
                int status = process.onExit().join().exitValue();
                return status == 0
                        ? Optional.empty()
                        : Optional.of(message.isEmpty() ? "ended with status " + status + "; see " + file : message);
            } finally {
                finish(process);
            }
        } catch (IOException fault) {
            return Optional.of(String.valueOf(fault.getMessage()));
        }
    }

    /** Copies a process's output to its log and to the user. Returns its error message, if it gave one. */
    private String relay(Job job, Process process, Writer log) throws IOException {
        String message = "";
        BufferedReader output = process.inputReader(StandardCharsets.UTF_8);
        for (String line = output.readLine(); line != null; line = output.readLine()) {
            log.append(line).append('\n').flush();
            if (line.startsWith(errorPrefix)) {
                message = line.substring(errorPrefix.length());
            }
            if (!line.startsWith("WARNING: Using incubator")) {
                reporter.note("[" + job.name() + "] " + line);
            }
        }
        return message;
    }

    private synchronized Optional<Process> start(Job job, Map<String, String> environment) throws IOException {
        if (stopping) {
            return Optional.empty();
        }
        ProcessBuilder builder = new ProcessBuilder(launcher).redirectErrorStream(true);
        builder.command().addAll(job.arguments());
        builder.environment().putAll(environment);
        Process process = builder.start();
        running.add(process);
        return Optional.of(process);
    }

    /** The process has normally ended by now. It is still alive, and is stopped here, if its log could not be written. */
    private void finish(Process process) {
        process.destroy();
        process.onExit().join();
        synchronized (this) {
            running.remove(process);
        }
    }

    /** Sends SIGTERM through the handle: Process.destroy would also close the pipe, and lose the run's last lines. */
    private synchronized void stop() {
        stopping = true;
        running.forEach(process -> process.toHandle().destroy());
    }
}

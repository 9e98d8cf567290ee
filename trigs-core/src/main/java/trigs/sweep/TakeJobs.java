package trigs.sweep;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import trigs.checkpoint.Take;
import trigs.io.InputException;
import trigs.io.Reporter;

/** Runs the parts of a take as processes of their own: the shared part first, and then the segments side by side. */
public final class TakeJobs {
    private final Path folder;
    private final String launcher;
    private final List<String> flags;

    /** {@code flags} are added to each part's command. */
    public TakeJobs(Take take, String launcher, List<String> flags) {
        folder = take.folder().toAbsolutePath().normalize();
        this.launcher = launcher;
        this.flags = flags;
        try {
            Files.createDirectories(folder.resolve(SweepRun.LOGS));
        } catch (IOException fault) {
            throw InputException.unwritable(folder, fault);
        }
    }

    /** Checks the keys of a plan's {@code slurm} section, and gives them as options of sbatch. */
    public static List<String> slurmOptions(Map<String, String> resources, Path folder) {
        return SlurmResource.options(resources, folder);
    }

    private List<Job> jobs(List<String> parts, boolean shared) {
        return parts.stream()
                .filter(name -> name.equals(Take.SHARED) == shared)
                .map(name -> new Job(
                        name,
                        Stream.concat(
                                        Stream.of("train", "--resume", "--out=" + folder, "--part=" + name),
                                        flags.stream())
                                .toList()))
                .toList();
    }

    /** Trains in one process for each of the {@link LocalSweep#slots}, and returns the cause of each failure by its part. */
    public Map<String, String> train(
            List<String> parts, List<Map<String, String>> slots, String errorPrefix, Reporter reporter) {
        LocalSweep local = new LocalSweep(launcher, errorPrefix, folder, flags, reporter);
        Map<String, String> failures = local.run(jobs(parts, true), slots);
        return failures.isEmpty() ? local.run(jobs(parts, false), slots) : failures;
    }

    /** Submits the shared part as a job, and the segments as an array that waits for its success. Returns a line for each. */
    public List<String> submit(List<String> parts, List<String> slurmOptions) {
        // Both scripts are written first, so that the refusal of one leaves no job in the queue.
        SlurmSweep slurm = slurm("segments", slurmOptions);
        List<Job> segments = jobs(parts, false);
        Path segmentsScript = segments.isEmpty() ? null : slurm.writeArray(segments);
        List<String> lines = new ArrayList<>();
        String shared = null;
        if (parts.contains(Take.SHARED)) {
            shared = slurm.submit(slurm(Take.SHARED, slurmOptions).writeArray(jobs(parts, true)), null);
            lines.add("Job " + shared + " trains the shared part.");
        }
        if (segmentsScript != null) {
            String array = shared == null
                    ? slurm.submit(segmentsScript, null)
                    : slurm.submitAfterSuccess(segmentsScript, shared);
            lines.add("Job array " + array + " trains " + segments.size()
                    + (segments.size() == 1 ? " segment." : " segments."));
        }
        return lines;
    }

    private SlurmSweep slurm(String name, List<String> options) {
        return new SlurmSweep(launcher, folder, new SweepPlan(folder, name, List.of(), List.of(), options));
    }
}

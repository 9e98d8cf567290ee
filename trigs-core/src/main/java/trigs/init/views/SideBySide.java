package trigs.init.views;

import java.util.concurrent.atomic.AtomicInteger;
import trigs.api.Internal;
import trigs.io.Reporter;
import trigs.math.Workers;

/**
 * Runs jobs that each need many pictures, as many at a time as the threads and a third of the heap allow. Where that is
 * fewer than the threads, each job gets a team of them.
 */
@Internal
public final class SideBySide {
    /** One of the jobs. It must keep no array of {@code buffers}, and its result must not depend on its team's size. */
    public interface Job {
        void run(int index, Buffers buffers, Workers team);
    }

    private SideBySide() {}

    public static void run(int jobs, long bytesPerJob, Workers workers, Reporter.Progress progress, Job job) {
        long affordable = Runtime.getRuntime().maxMemory() / 3 / Math.max(1, bytesPerJob);
        int teams = (int) Math.max(1, Math.min(affordable, Math.min(jobs, workers.count())));
        AtomicInteger next = new AtomicInteger();
        AtomicInteger done = new AtomicInteger();
        workers.forEach(teams, (number, worker) -> {
            Buffers buffers = new Buffers();
            try (Workers team = new Workers((workers.count() + number) / teams)) {
                for (int index = next.getAndIncrement(); index < jobs; index = next.getAndIncrement()) {
                    job.run(index, buffers, team);
                    buffers.recycle();
                    progress.advanceTo(done.incrementAndGet(), "");
                }
            } finally {
                // After a failure the other teams must not start new jobs.
                next.set(jobs);
            }
        });
    }
}

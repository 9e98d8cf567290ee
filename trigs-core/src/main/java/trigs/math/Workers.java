package trigs.math;

import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.concurrent.locks.LockSupport;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import trigs.api.Internal;

/**
 * A fixed team of threads for parallel loops that last from microseconds up. Unlike a fork-join pool it allocates
 * nothing per loop and tells each task which worker runs it, so that scratch memory can be kept per worker.
 */
public final class Workers implements AutoCloseable {
    /** Stages follow one another within this time, and waking a parked thread takes about as long. */
    private static final long SPIN_NANOS = 60_000;

    private static final Task IDLE = (index, worker) -> {};

    /** The body of a parallel loop. */
    public interface Task {
        void run(int index, int worker);
    }

    private final Thread[] helpers;
    private final AtomicInteger unclaimed = new AtomicInteger();
    private final AtomicInteger unfinished = new AtomicInteger();
    private volatile Task task = IDLE;
    private volatile int total;
    private volatile @Nullable Thread caller;
    private volatile @Nullable Throwable failure;
    private volatile boolean closed;

    /** The calling thread is one of the {@code count}. */
    public Workers(int count) {
        helpers = new Thread[count - 1];
        for (int i = 0; i < helpers.length; i++) {
            int worker = i + 1;
            helpers[i] = new Thread(() -> serve(worker), "trigs-worker-" + worker);
            helpers[i].setDaemon(true);
            helpers[i].start();
        }
    }

    public int count() {
        return helpers.length + 1;
    }

    /** Runs indices 0 to {@code tasks - 1}, each once, and returns when all are done. Tasks must not call this. */
    public synchronized void forEach(int tasks, Task body) {
        task = body;
        total = tasks;
        caller = Thread.currentThread();
        unfinished.set(tasks);
        unclaimed.set(tasks);
        for (int i = 0; i < Math.min(helpers.length, tasks - 1); i++) {
            LockSupport.unpark(helpers[i]);
        }
        drain(0);
        long since = System.nanoTime();
        while (unfinished.get() > 0) {
            pause(since);
        }
        // The body may hold a whole model, which must not outlive its owner.
        task = IDLE;
        Throwable thrown = failure;
        failure = null;
        if (thrown instanceof Error error) {
            throw error;
        }
        if (thrown instanceof RuntimeException exception) {
            throw exception;
        }
    }

    /** As {@link #forEach}, for tasks that have results. The results are listed by index. */
    @Internal
    public <T> List<T> map(int tasks, IntFunction<T> body) {
        AtomicReferenceArray<T> results = new AtomicReferenceArray<>(tasks);
        forEach(tasks, (index, worker) -> results.set(index, body.apply(index)));
        return IntStream.range(0, tasks).mapToObj(results::get).toList();
    }

    private void serve(int worker) {
        while (!closed) {
            drain(worker);
            long since = System.nanoTime();
            while (unclaimed.get() == 0 && !closed) {
                pause(since);
            }
        }
    }

    private void drain(int worker) {
        for (int left = unclaimed.get(); left > 0; left = unclaimed.get()) {
            if (!unclaimed.compareAndSet(left, left - 1)) {
                continue;
            }
            try {
                if (failure == null) {
                    task.run(total - left, worker);
                }
            } catch (RuntimeException | Error thrown) {
                failure = thrown;
            }
            if (unfinished.decrementAndGet() == 0 && worker != 0) {
                LockSupport.unpark(caller);
            }
        }
    }

    private static void pause(long since) {
        if (System.nanoTime() - since < SPIN_NANOS) {
            Thread.onSpinWait();
        } else {
            LockSupport.park();
        }
    }

    @Override
    public void close() {
        closed = true;
        for (Thread helper : helpers) {
            LockSupport.unpark(helper);
        }
    }
}

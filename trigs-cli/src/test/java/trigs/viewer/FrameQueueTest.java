package trigs.viewer;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import java.util.concurrent.Semaphore;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(60)
class FrameQueueTest {
    @Test
    void dropsAPagesStaleRequestAndCapsTheWaiting() throws Exception {
        FrameQueue queue = new FrameQueue();
        Semaphore finish = new Semaphore(0);
        Future<Optional<String>> running = blocked(queue, "page0", () -> {
            finish.acquireUninterruptibly();
            return "running";
        });
        List<Future<Optional<String>>> waiting = new ArrayList<>();
        for (int page = 0; page < FrameQueue.MAX_WAITING; page++) {
            waiting.add(blocked(queue, "page" + page, () -> "older"));
        }
        assertThatThrownBy(() -> queue.runInOrder("one too many", () -> "")).isInstanceOf(HttpError.class);

        Future<Optional<String>> newest = blocked(queue, "page0", () -> "newest");
        assertThat(waiting.get(0).get()).isEmpty();
        assertThat(newest).isNotDone();
        finish.release();
        assertThat(running.get()).contains("running");
        assertThat(newest.get()).contains("newest");
        assertThat(waiting.get(FrameQueue.MAX_WAITING - 1).get()).contains("older");
    }

    /** Returns once the request's thread waits. */
    private static Future<Optional<String>> blocked(FrameQueue queue, String page, Supplier<String> work)
            throws InterruptedException {
        FutureTask<Optional<String>> task = new FutureTask<>(() -> queue.runInOrder(page, work));
        Thread thread = new Thread(task);
        thread.start();
        while (thread.getState() != Thread.State.WAITING) {
            Thread.sleep(2);
        }
        return task;
    }
}

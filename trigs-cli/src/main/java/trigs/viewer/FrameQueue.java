package trigs.viewer;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;

/** Lets frames be made one at a time, in order. A page waits with its newest request only. */
final class FrameQueue {
    static final int MAX_WAITING = 6;

    /** The ticket of each waiting page, oldest first. */
    private final Map<String, Object> waiting = new LinkedHashMap<>();

    private boolean busy;

    /** Empty if the same page asked for a newer frame while this one waited. */
    <T> Optional<T> runInOrder(String page, Supplier<T> work) throws InterruptedException {
        if (!awaitFront(page)) {
            return Optional.empty();
        }
        try {
            return Optional.of(work.get());
        } finally {
            release();
        }
    }

    private synchronized boolean awaitFront(String page) throws InterruptedException {
        if (waiting.size() >= MAX_WAITING && !waiting.containsKey(page)) {
            throw new HttpError(503, "Too many pages are waiting for frames.");
        }
        Object ticket = new Object();
        waiting.put(page, ticket);
        notifyAll();
        try {
            while (ticket.equals(waiting.get(page))) {
                if (!busy && waiting.keySet().iterator().next().equals(page)) {
                    busy = true;
                    return true;
                }
                wait();
            }
            return false;
        } finally {
            waiting.remove(page, ticket);
            notifyAll();
        }
    }

    private synchronized void release() {
        busy = false;
        notifyAll();
    }
}

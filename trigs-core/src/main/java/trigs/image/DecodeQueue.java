package trigs.image;

import java.util.concurrent.Semaphore;

/** Lets pictures be decoded at once only while together they need at most half of the heap. A larger one runs alone. */
final class DecodeQueue {
    static final DecodeQueue SHARED = new DecodeQueue(Runtime.getRuntime().maxMemory() / 2);

    private final int capacityMebibytes;
    private final Semaphore freeMebibytes;

    /** A decoder's share of the memory, which closing gives back. */
    interface Turn extends AutoCloseable {
        @Override
        void close();
    }

    DecodeQueue(long capacityBytes) {
        capacityMebibytes = (int) Math.min(Integer.MAX_VALUE, capacityBytes >> 20);
        freeMebibytes = new Semaphore(capacityMebibytes, true);
    }

    /** Waits until {@code bytes} are free. */
    Turn await(long bytes) {
        int mebibytes = (int) Math.min(capacityMebibytes, bytes >> 20);
        freeMebibytes.acquireUninterruptibly(mebibytes);
        return () -> freeMebibytes.release(mebibytes);
    }
}

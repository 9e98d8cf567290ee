package trigs.cuda;

import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;

/** Pinned buffers that any thread may borrow and fill. There are only as many as have been out at one time. */
final class PinnedPool {
    private final Device device;
    private final List<PinnedBuffer> all = new ArrayList<>();
    private final Deque<PinnedBuffer> idle = new ArrayDeque<>();
    private final Map<ByteBuffer, PinnedBuffer> borrowed = new IdentityHashMap<>();

    PinnedPool(Workspace workspace) {
        device = workspace.device();
        workspace.onClose(() -> all.forEach(PinnedBuffer::free));
    }

    ByteBuffer borrow(int length) {
        device.makeCurrent();
        PinnedBuffer buffer = takeIdle();
        // Growing waits for the device, so it happens outside the lock.
        ByteBuffer bytes = buffer.bytes(length);
        synchronized (this) {
            borrowed.put(bytes, buffer);
        }
        return bytes;
    }

    /** The buffer behind a result of {@link #borrow} that has not been given back. */
    synchronized PinnedBuffer ownerOf(ByteBuffer bytes) {
        PinnedBuffer buffer = borrowed.get(bytes);
        if (buffer == null) {
            throw new IllegalArgumentException(
                    "a packed picture must be in the optimiser's memory, and serves one step");
        }
        return buffer;
    }

    /** No copy may still be reading the bytes. */
    synchronized void giveBack(ByteBuffer bytes) {
        idle.push(ownerOf(bytes));
        borrowed.remove(bytes);
    }

    private synchronized PinnedBuffer takeIdle() {
        if (idle.isEmpty()) {
            idle.push(new PinnedBuffer());
            all.add(idle.element());
        }
        return idle.pop();
    }
}

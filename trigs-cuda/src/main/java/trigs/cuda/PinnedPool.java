package trigs.cuda;

import static trigs.cuda.Driver.check;

import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.IdentityHashMap;
import java.util.Map;
import java.util.Optional;
import jcuda.driver.CUdeviceptr;
import jcuda.driver.CUevent;
import jcuda.driver.CUevent_flags;
import jcuda.driver.CUstream;
import jcuda.driver.JCudaDriver;
import trigs.backend.PackedMemory;
import trigs.image.PackedPicture;

/**
 * Pinned buffers that any thread may borrow and fill with a packed picture. There are only as many as have been out at
 * one time. A picture whose block means are asked for is unpacked at once, on a stream that no step waits for, and its
 * planes stay on the device for its step.
 */
final class PinnedPool implements PackedMemory {
    /** The trainer reads at most 16 pictures ahead of its step's. */
    private static final int MOST_BORROWED = 17;

    /** On the device: the room to unpack, the block means, and the planes with a mask of each picture. */
    static final int BYTES_PER_PIXEL = Unpack.BYTES_PER_PIXEL + 1 + 4 * MOST_BORROWED;

    /** What one picture needs between its reading and the end of its step. */
    private static final class Entry {
        final PinnedBuffer packed;
        final PinnedBuffer means;
        final DeviceBuffer planes;
        final CUevent meansFetched;
        boolean unpacked;

        Entry(Workspace workspace) {
            packed = workspace.pinned();
            means = workspace.pinned();
            planes = workspace.buffer();
            // A thread that waits for this event sleeps. By default it would spin.
            meansFetched =
                    workspace.event(CUevent_flags.CU_EVENT_DISABLE_TIMING | CUevent_flags.CU_EVENT_BLOCKING_SYNC);
        }
    }

    private final Device device;
    private final Workspace ofEntries;
    private final CUstream stream;
    private final Unpack unpack;
    private final DeviceBuffer means;
    private final Deque<Entry> idle = new ArrayDeque<>();
    private final Map<ByteBuffer, Entry> borrowed = new IdentityHashMap<>();

    PinnedPool(Workspace workspace) {
        device = workspace.device();
        ofEntries = new Workspace(device);
        workspace.onClose(ofEntries::close);
        stream = workspace.stream();
        unpack = new Unpack(stream, workspace);
        means = workspace.buffer();
    }

    @Override
    public ByteBuffer apply(int length) {
        device.makeCurrent();
        Entry entry = takeIdle();
        // Growing waits for the device, so it happens outside the lock.
        ByteBuffer bytes = entry.packed.bytes(length);
        synchronized (this) {
            borrowed.put(bytes, entry);
        }
        return bytes;
    }

    @Override
    public float[] blockMeans(PackedPicture picture) {
        device.makeCurrent();
        Entry entry = entryOf(picture);
        float[] levels =
                new float[3 * PackedMemory.blocksIn(picture.width()) * PackedMemory.blocksIn(picture.height())];
        long length = (long) Float.BYTES * levels.length;
        ByteBuffer fetched = entry.means.bytes(length);
        // All pictures share the stream's scratch, so each one's work is queued in one piece.
        synchronized (unpack) {
            means.reserve(length);
            CUdeviceptr planes = unpack.run(picture, entry.packed, entry.planes);
            device.launchOn(
                    stream,
                    "block_means",
                    device.blocksFor(levels.length),
                    planes,
                    picture.width(),
                    picture.height(),
                    means);
            check(JCudaDriver.cuMemcpyDtoHAsync(entry.means.address(), means.at(0), length, stream));
            check(JCudaDriver.cuEventRecord(entry.meansFetched, stream));
        }
        check(JCudaDriver.cuEventSynchronize(entry.meansFetched));
        synchronized (this) {
            entry.unpacked = true;
        }
        fetched.asFloatBuffer().get(levels);
        return levels;
    }

    /** Present if the picture has been unpacked already. */
    synchronized Optional<CUdeviceptr> planesOf(PackedPicture picture) {
        Entry entry = entryOf(picture);
        return entry.unpacked ? Optional.of(entry.planes.at(0)) : Optional.empty();
    }

    PinnedBuffer pinnedOf(PackedPicture picture) {
        return entryOf(picture).packed;
    }

    /** No copy or kernel may still be reading the picture. */
    synchronized void giveBack(PackedPicture picture) {
        Entry entry = entryOf(picture);
        entry.unpacked = false;
        idle.push(entry);
        borrowed.remove(picture.bytes());
    }

    private synchronized Entry entryOf(PackedPicture picture) {
        Entry entry = borrowed.get(picture.bytes());
        if (entry == null) {
            throw new IllegalArgumentException(
                    "a packed picture must be in the optimiser's memory, and serves one step");
        }
        return entry;
    }

    private synchronized Entry takeIdle() {
        return idle.isEmpty() ? new Entry(ofEntries) : idle.pop();
    }
}

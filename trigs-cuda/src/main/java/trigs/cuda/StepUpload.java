package trigs.cuda;

import static trigs.cuda.Driver.check;

import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import jcuda.driver.CUdeviceptr;
import jcuda.driver.CUevent;
import jcuda.driver.CUevent_flags;
import jcuda.driver.CUstream;
import jcuda.driver.JCudaDriver;
import org.jspecify.annotations.Nullable;
import trigs.backend.Step;
import trigs.image.Image;
import trigs.image.Picture;
import trigs.image.Raster;
import trigs.model.Layout;

/**
 * Sends a step's learning rates and true picture in one copy, on a stream of its own, while the scene is rendered. The
 * copy is from pinned memory, to which the threads that read pictures can write them ahead of their steps.
 */
final class StepUpload {
    private final Device device;
    private final DeviceBuffer uploaded;
    private final CUstream stream = new CUstream();
    private final CUevent copied;
    private final int rateBytes;

    // The pinned buffers, guarded by this object's lock. Each has room for the rates, and then for a picture.
    private final List<PinnedBuffer> all = new ArrayList<>();
    private final Deque<PinnedBuffer> idle = new ArrayDeque<>();
    private final Map<Raster, PinnedBuffer> staged = new IdentityHashMap<>();

    StepUpload(Layout layout, Workspace workspace) {
        device = workspace.device();
        rateBytes = Float.BYTES * layout.stride();
        uploaded = workspace.buffer();
        workspace.onClose(() -> all.forEach(PinnedBuffer::free));
        check(JCudaDriver.cuStreamCreate(stream, 0));
        workspace.onClose(() -> JCudaDriver.cuStreamDestroy(stream));
        copied = workspace.event(CUevent_flags.CU_EVENT_DISABLE_TIMING);
    }

    /** Writes a target to pinned memory unless it is there, and keeps it until {@link #release}. Any thread may call. */
    PinnedBuffer stage(Raster target) {
        PinnedBuffer buffer = find(target);
        if (buffer != null) {
            return buffer;
        }
        buffer = takeIdle();
        ByteBuffer bytes = buffer.bytes(capacityFor(target)).position(rateBytes);
        if (target instanceof Picture picture) {
            bytes.put(picture.rgb());
            byte[] valid = picture.valid();
            if (valid != null) {
                bytes.put(valid);
            }
        } else {
            bytes.asFloatBuffer().put(((Image) target).rgb());
        }
        return publish(target, buffer);
    }

    /** Kernels queued before this run beside the copy, and those after it wait. The last step must have ended. */
    void send(Step step) {
        Raster target = step.target();
        PinnedBuffer buffer = stage(target);
        buffer.bytes(rateBytes).asFloatBuffer().put(step.rates().ofColumn(), 0, rateBytes / Float.BYTES);
        long capacity = capacityFor(target);
        long length =
                target instanceof Picture picture && picture.valid() == null ? capacity - target.pixels() : capacity;
        check(JCudaDriver.cuMemcpyHtoDAsync(uploaded.reserve(capacity).at(0), buffer.address(), length, stream));
        check(JCudaDriver.cuEventRecord(copied, stream));
        check(JCudaDriver.cuStreamWaitEvent(device.stream(), copied, 0));
    }

    /** Lets another picture have the target's pinned memory. The target's step must have ended. */
    synchronized void release(Raster target) {
        PinnedBuffer buffer = staged.remove(target);
        if (buffer != null) {
            idle.push(buffer);
        }
    }

    CUdeviceptr rates() {
        return uploaded.at(0);
    }

    /** Three planes, and then the mask if there is one. */
    CUdeviceptr target() {
        return uploaded.at(rateBytes);
    }

    /** A picture always gets room for a mask, so that the buffers need not grow when one has it. */
    private long capacityFor(Raster target) {
        return rateBytes + (target instanceof Image ? 12L : 4L) * target.pixels();
    }

    private synchronized @Nullable PinnedBuffer find(Raster target) {
        return staged.get(target);
    }

    private synchronized PinnedBuffer takeIdle() {
        if (idle.isEmpty()) {
            idle.push(new PinnedBuffer());
            all.add(idle.element());
        }
        return idle.pop();
    }

    /** If another thread has staged the same target meanwhile, its buffer stays, since a copy may be reading it. */
    private synchronized PinnedBuffer publish(Raster target, PinnedBuffer buffer) {
        PinnedBuffer earlier = staged.putIfAbsent(target, buffer);
        if (earlier == null) {
            return buffer;
        }
        idle.push(buffer);
        return earlier;
    }
}

package trigs.cuda;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.function.Function;
import jcuda.driver.CUevent;
import jcuda.driver.CUstream;
import jcuda.driver.JCudaDriver;

/** Owns the driver's resources for one renderer, optimiser or convolver, so that they are all freed together. */
final class Workspace implements AutoCloseable {
    private final Device device;
    private final Deque<Runnable> releases = new ArrayDeque<>();

    Workspace(Device device) {
        this.device = device;
    }

    /** Builds an owner of a new workspace, and frees what it had taken if it fails halfway. */
    static <T> T build(Device device, Function<Workspace, T> constructor) {
        device.makeCurrent();
        Workspace workspace = new Workspace(device);
        try {
            return constructor.apply(workspace);
        } catch (RuntimeException | Error failure) {
            workspace.close();
            throw failure;
        }
    }

    Device device() {
        return device;
    }

    DeviceBuffer buffer() {
        DeviceBuffer buffer = new DeviceBuffer(device);
        onClose(buffer::free);
        return buffer;
    }

    DeviceBuffer buffer(long bytes) {
        return buffer().reserve(bytes);
    }

    PinnedBuffer pinned() {
        PinnedBuffer buffer = new PinnedBuffer();
        onClose(buffer::free);
        return buffer;
    }

    CUstream stream() {
        CUstream stream = new CUstream();
        Driver.check(JCudaDriver.cuStreamCreate(stream, 0));
        onClose(() -> JCudaDriver.cuStreamDestroy(stream));
        return stream;
    }

    CUevent event(int flags) {
        CUevent event = new CUevent();
        Driver.check(JCudaDriver.cuEventCreate(event, flags));
        onClose(() -> JCudaDriver.cuEventDestroy(event));
        return event;
    }

    void onClose(Runnable release) {
        releases.push(release);
    }

    @Override
    public void close() {
        // A closed device has freed everything already.
        if (device.isOpen()) {
            device.makeCurrent();
            releases.forEach(Runnable::run);
        }
        releases.clear();
    }
}

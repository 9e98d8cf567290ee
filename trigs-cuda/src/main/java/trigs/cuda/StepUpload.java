package trigs.cuda;

import static trigs.cuda.Driver.check;

import java.nio.ByteBuffer;
import jcuda.driver.CUdeviceptr;
import jcuda.driver.CUevent;
import jcuda.driver.CUevent_flags;
import jcuda.driver.CUstream;
import jcuda.driver.JCudaDriver;
import trigs.backend.PackedMemory;
import trigs.backend.Step;
import trigs.image.Image;
import trigs.image.PackedPicture;
import trigs.image.Picture;
import trigs.image.Raster;
import trigs.model.Layout;

/**
 * Sends a step's learning rates and true picture from pinned memory, and unpacks the picture if it is packed. All this
 * runs on a stream of its own, while the scene is rendered.
 */
final class StepUpload {
    /** The bytes that the step's own stream needs to unpack a picture, its planes with a mask, and the pool's share. */
    static final int BYTES_PER_PIXEL = Unpack.BYTES_PER_PIXEL + 4 + PinnedPool.BYTES_PER_PIXEL;

    private final Device device;
    private final CUstream stream;
    private final CUevent ready;
    private final PinnedPool pool;
    private final Unpack unpack;
    private final int columns;
    private final PinnedBuffer pinnedRates;
    private final DeviceBuffer rates;
    private final PinnedBuffer pinnedPlanes;
    private final DeviceBuffer planes;
    private CUdeviceptr target = new CUdeviceptr();

    StepUpload(Layout layout, Workspace workspace) {
        device = workspace.device();
        columns = layout.stride();
        stream = workspace.stream();
        ready = workspace.event(CUevent_flags.CU_EVENT_DISABLE_TIMING);
        pool = new PinnedPool(workspace);
        unpack = new Unpack(stream, workspace);
        pinnedRates = workspace.pinned();
        rates = workspace.buffer(4L * columns);
        pinnedPlanes = workspace.pinned();
        planes = workspace.buffer();
    }

    static boolean hasMask(Raster target) {
        return (target instanceof Picture picture && picture.valid() != null)
                || (target instanceof PackedPicture packed && packed.hasMask());
    }

    /** Pinned memory for the packed picture of a coming step. */
    PackedMemory memory() {
        return pool;
    }

    /** The last step must have ended. */
    void start(Step step) {
        pinnedRates.bytes(4L * columns).asFloatBuffer().put(step.rates().ofColumn(), 0, columns);
        copy(pinnedRates, rates, 4L * columns);
        if (step.target() instanceof PackedPicture packed) {
            target = pool.planesOf(packed).orElseGet(() -> unpack.run(packed, pool.pinnedOf(packed), planes));
        } else {
            long length = pin(step.target());
            copy(pinnedPlanes, planes.reserve(pinnedPlanes.capacity()), length);
            target = planes.at(0);
        }
        check(JCudaDriver.cuEventRecord(ready, stream));
    }

    /** Makes the kernels that are queued from now on wait for the upload. */
    void join() {
        check(JCudaDriver.cuStreamWaitEvent(device.stream(), ready, 0));
    }

    /** Lets another picture have the pinned memory of a step that has ended. */
    void finish(Step step) {
        if (step.target() instanceof PackedPicture packed) {
            pool.giveBack(packed);
        }
    }

    CUdeviceptr rates() {
        return rates.at(0);
    }

    /** Three planes, and then the mask if there is one. */
    CUdeviceptr target() {
        return target;
    }

    /** Writes a picture that is not packed to pinned memory, and returns its length in bytes. */
    private long pin(Raster raster) {
        if (raster instanceof Picture picture) {
            ByteBuffer bytes = pinnedPlanes.bytes(4L * picture.pixels()).put(picture.rgb());
            byte[] valid = picture.valid();
            return (valid == null ? bytes : bytes.put(valid)).position();
        }
        long length = 12L * raster.pixels();
        pinnedPlanes.bytes(length).asFloatBuffer().put(((Image) raster).rgb());
        return length;
    }

    private void copy(PinnedBuffer from, DeviceBuffer to, long length) {
        check(JCudaDriver.cuMemcpyHtoDAsync(to.at(0), from.address(), length, stream));
    }
}

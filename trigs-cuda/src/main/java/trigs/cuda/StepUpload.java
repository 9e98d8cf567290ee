package trigs.cuda;

import static trigs.cuda.Driver.check;

import java.nio.ByteBuffer;
import jcuda.driver.CUdeviceptr;
import jcuda.driver.CUevent;
import jcuda.driver.CUevent_flags;
import jcuda.driver.CUstream;
import jcuda.driver.JCudaDriver;
import trigs.backend.Step;
import trigs.image.Image;
import trigs.image.Picture;
import trigs.image.Raster;
import trigs.model.Layout;

/** Sends a step's learning rates and true picture in one copy, on a stream of its own, while the scene is rendered. */
final class StepUpload {
    private final Device device;
    private final PinnedBuffer staging;
    private final DeviceBuffer uploaded;
    private final CUstream stream = new CUstream();
    private final CUevent copied;
    private final int rateBytes;

    StepUpload(Layout layout, Workspace workspace) {
        device = workspace.device();
        rateBytes = Float.BYTES * layout.stride();
        staging = workspace.pinned();
        uploaded = workspace.buffer();
        check(JCudaDriver.cuStreamCreate(stream, 0));
        workspace.onClose(() -> JCudaDriver.cuStreamDestroy(stream));
        copied = workspace.event(CUevent_flags.CU_EVENT_DISABLE_TIMING);
    }

    /** Kernels queued before this run beside the copy, and those after it wait. The last step must have ended. */
    void send(Step step) {
        Raster target = step.target();
        long capacity = rateBytes + (target instanceof Image ? 12L : 4L) * target.pixels();
        ByteBuffer bytes = staging.bytes(capacity);
        bytes.asFloatBuffer().put(step.rates().ofColumn(), 0, rateBytes / Float.BYTES);
        bytes.position(rateBytes);
        if (target instanceof Picture picture) {
            bytes.put(picture.rgb());
            byte[] valid = picture.valid();
            if (valid != null) {
                bytes.put(valid);
            }
        } else {
            bytes.asFloatBuffer().put(((Image) target).rgb());
            bytes.position(bytes.limit());
        }
        check(JCudaDriver.cuMemcpyHtoDAsync(
                uploaded.reserve(capacity).at(0), staging.address(), bytes.position(), stream));
        check(JCudaDriver.cuEventRecord(copied, stream));
        check(JCudaDriver.cuStreamWaitEvent(device.stream(), copied, 0));
    }

    CUdeviceptr rates() {
        return uploaded.at(0);
    }

    /** Three planes, and then the mask if there is one. */
    CUdeviceptr target() {
        return uploaded.at(rateBytes);
    }
}

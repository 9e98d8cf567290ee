package trigs.cuda;

import static trigs.cuda.Driver.check;

import jcuda.Pointer;
import jcuda.driver.CUdeviceptr;
import jcuda.driver.JCudaDriver;

/** Device memory that only grows. It is a null pointer until it is first reserved. */
final class DeviceBuffer {
    private final Device device;
    private CUdeviceptr address = new CUdeviceptr();
    private long capacity;

    DeviceBuffer(Device device) {
        this.device = device;
    }

    /** Growing waits for the device and loses the contents. */
    DeviceBuffer reserve(long bytes) {
        if (bytes > capacity) {
            free();
            CUdeviceptr grown = new CUdeviceptr();
            check(JCudaDriver.cuMemAlloc(grown, bytes));
            address = grown;
            capacity = bytes;
        }
        return this;
    }

    CUdeviceptr at(long byteOffset) {
        return byteOffset == 0 ? address : address.withByteOffset(byteOffset);
    }

    /** Queues the zeroing of the first bytes, in order with the kernels. */
    void clear(long bytes) {
        if (bytes > 0) {
            check(JCudaDriver.cuMemsetD8Async(address, (byte) 0, bytes, device.stream()));
        }
    }

    DeviceBuffer upload(float[] values) {
        return upload(Pointer.to(values), 4L * values.length);
    }

    DeviceBuffer upload(int[] values) {
        return upload(Pointer.to(values), 4L * values.length);
    }

    /** Takes effect after all that is queued, and before all that follows. */
    DeviceBuffer upload(Pointer host, long bytes) {
        if (bytes > 0) {
            check(JCudaDriver.cuMemcpyHtoD(reserve(bytes).address, host, bytes));
        }
        return this;
    }

    void download(float[] values) {
        download(Pointer.to(values), 4L * values.length);
    }

    void download(int[] values) {
        download(Pointer.to(values), 4L * values.length);
    }

    /** Waits for all that is queued. */
    void download(Pointer host, long bytes) {
        if (bytes > 0) {
            check(JCudaDriver.cuMemcpyDtoH(host, address, bytes));
        }
    }

    void free() {
        if (capacity > 0) {
            JCudaDriver.cuMemFree(address);
            address = new CUdeviceptr();
            capacity = 0;
        }
    }
}

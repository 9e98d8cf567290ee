package trigs.cuda;

import static trigs.cuda.Driver.check;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import jcuda.Pointer;
import jcuda.driver.JCudaDriver;

/** Host memory that the GPU can copy while it computes. It only grows. */
final class PinnedBuffer {
    private Pointer address = new Pointer();
    private long capacity;

    /** A view of the first {@code length} bytes. Growing waits for the device and loses the contents. */
    ByteBuffer bytes(long length) {
        if (length > capacity) {
            free();
            Pointer grown = new Pointer();
            // The margin spares packed pictures, whose lengths vary, from growing it again and again.
            long larger = length + length / 8;
            check(JCudaDriver.cuMemAllocHost(grown, larger));
            address = grown;
            capacity = larger;
        }
        return address.getByteBuffer(0, length).order(ByteOrder.nativeOrder());
    }

    long capacity() {
        return capacity;
    }

    Pointer address() {
        return address;
    }

    void free() {
        if (capacity > 0) {
            JCudaDriver.cuMemFreeHost(address);
            address = new Pointer();
            capacity = 0;
        }
    }
}

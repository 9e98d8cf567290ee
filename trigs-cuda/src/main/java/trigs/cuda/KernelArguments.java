package trigs.cuda;

import java.nio.ByteBuffer;
import jcuda.Pointer;
import jcuda.driver.CUdeviceptr;

/**
 * A launch's arguments in native memory, as cuLaunchKernel takes them: a table of addresses, one for each value. JCuda
 * can build that from Java objects, but its calls back into the JVM for each of them were most of the host's work in a
 * step. The driver copies the values during the launch, so one block of memory serves all launches.
 */
final class KernelArguments {
    private static final int MAX_ARGUMENTS = 32;
    private static final int TABLE_BYTES = Long.BYTES * MAX_ARGUMENTS;

    /** CUDA's limit on all the arguments of a kernel. */
    private static final int MAX_VALUE_BYTES = 4096;

    private static final int ALIGNMENT = 16;

    private final PinnedBuffer memory = new PinnedBuffer();
    private final ByteBuffer bytes = memory.bytes(TABLE_BYTES + MAX_VALUE_BYTES);
    private final long address = NativeValues.address(memory.address());

    /** Returns the table, which is valid until the next call. */
    Pointer write(Object[] arguments) {
        if (arguments.length > MAX_ARGUMENTS) {
            throw new IllegalArgumentException(arguments.length + " arguments for one kernel");
        }
        bytes.position(TABLE_BYTES);
        for (int i = 0; i < arguments.length; i++) {
            bytes.putLong(Long.BYTES * i, address + bytes.position());
            put(arguments[i]);
            bytes.position((bytes.position() + ALIGNMENT - 1) & -ALIGNMENT);
        }
        return memory.address();
    }

    private void put(Object argument) {
        if (argument instanceof DeviceBuffer buffer) {
            bytes.putLong(NativeValues.address(buffer.at(0)));
        } else if (argument instanceof CUdeviceptr pointer) {
            bytes.putLong(NativeValues.address(pointer));
        } else if (argument instanceof Struct struct) {
            struct.writeTo(bytes);
        } else if (argument instanceof Float value) {
            bytes.putFloat(value);
        } else if (argument instanceof Long value) {
            bytes.putLong(value);
        } else {
            bytes.putInt((Integer) argument);
        }
    }

    void free() {
        memory.free();
    }
}

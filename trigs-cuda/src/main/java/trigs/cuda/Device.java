package trigs.cuda;

import static trigs.cuda.Driver.check;

import java.nio.charset.StandardCharsets;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.IntFunction;
import jcuda.driver.CUcontext;
import jcuda.driver.CUdevice;
import jcuda.driver.CUdevice_attribute;
import jcuda.driver.CUfunction;
import jcuda.driver.CUmodule;
import jcuda.driver.CUresult;
import jcuda.driver.CUstream;
import jcuda.driver.JCudaDriver;

/** The first visible GPU, with the kernels loaded and the stream that the pipeline runs on. */
final class Device implements AutoCloseable {
    /** Threads in a block, as in warp.cuh. */
    static final int BLOCK = 256;

    private static final int BLOCKS_PER_MULTIPROCESSOR = 4;

    private final CUdevice handle = new CUdevice();
    private final CUcontext context = new CUcontext();
    private final CUmodule module = new CUmodule();
    private final CUstream stream = new CUstream();
    private final Map<String, CUfunction> kernels = new ConcurrentHashMap<>();
    private final KernelArguments arguments;
    private final int fullGrid;
    private boolean closed;

    /** @param code gives the kernels for a compute capability, and is asked only once a suitable GPU is found */
    Device(IntFunction<byte[]> code) {
        Driver.start();
        check(JCudaDriver.cuDeviceGet(handle, 0));
        if (capability() < 75) {
            throw new CudaUnavailableException(
                    name() + " is too old: it has compute capability " + capabilityLabel(),
                    "Choose a GPU of 7.5 or more (GTX 16, RTX 20 and newer) with CUDA_VISIBLE_DEVICES");
        }
        fullGrid = BLOCKS_PER_MULTIPROCESSOR * attribute(CUdevice_attribute.CU_DEVICE_ATTRIBUTE_MULTIPROCESSOR_COUNT);
        byte[] image = code.apply(capability());
        check(JCudaDriver.cuDevicePrimaryCtxRetain(context, handle));
        try {
            makeCurrent();
            load(image);
            check(JCudaDriver.cuStreamCreate(stream, 0));
            arguments = new KernelArguments();
        } catch (RuntimeException failure) {
            JCudaDriver.cuDevicePrimaryCtxRelease(handle);
            throw failure;
        }
    }

    private void load(byte[] image) {
        int result = JCudaDriver.cuModuleLoadData(module, image);
        if (result == CUresult.CUDA_ERROR_JIT_COMPILER_NOT_FOUND
                || result == CUresult.CUDA_ERROR_JIT_COMPILATION_DISABLED) {
            throw new CudaUnavailableException(
                    "the driver cannot compile the kernels' PTX (" + Driver.describe(result) + ")",
                    "Unset CUDA_DISABLE_PTX_JIT, and check that the driver's libnvidia-ptxjitcompiler is installed");
        }
        if (result != CUresult.CUDA_SUCCESS && result != CUresult.CUDA_ERROR_OUT_OF_MEMORY) {
            throw new CudaUnavailableException(
                    "the kernels did not load (" + Driver.describe(result) + "): this driver runs CUDA up to "
                            + Driver.version().orElse("?"),
                    "Update to driver 525 or newer. Edited kernels need a driver as new as the nvcc that compiles them");
        }
        check(result);
    }

    private int attribute(int attribute) {
        int[] value = new int[1];
        check(JCudaDriver.cuDeviceGetAttribute(value, attribute, handle));
        return value[0];
    }

    private int capability() {
        return 10 * attribute(CUdevice_attribute.CU_DEVICE_ATTRIBUTE_COMPUTE_CAPABILITY_MAJOR)
                + attribute(CUdevice_attribute.CU_DEVICE_ATTRIBUTE_COMPUTE_CAPABILITY_MINOR);
    }

    String capabilityLabel() {
        return capability() / 10 + "." + capability() % 10;
    }

    String name() {
        byte[] name = new byte[256];
        check(JCudaDriver.cuDeviceGetName(name, name.length, handle));
        return new String(name, StandardCharsets.UTF_8).split("\0", 2)[0];
    }

    /** In bytes. */
    record Memory(long free, long total) {}

    Memory memory() {
        makeCurrent();
        long[] free = new long[1];
        long[] total = new long[1];
        check(JCudaDriver.cuMemGetInfo(free, total));
        return new Memory(free[0], total[0]);
    }

    /** Each thread has its own current context, so every entry to the back end starts with this. */
    void makeCurrent() {
        check(JCudaDriver.cuCtxSetCurrent(context));
    }

    boolean isOpen() {
        return !closed;
    }

    CUstream stream() {
        return stream;
    }

    /** The blocks of a kernel that strides over at most {@code items}. */
    int blocksFor(long items) {
        return (int) Math.max(1, Math.min(fullGrid, (items + BLOCK - 1) / BLOCK));
    }

    /** Queues a kernel. An argument is a buffer, a device address, a {@link Struct}, an int, a long or a float. */
    void launch(String kernel, int blocks, Object... values) {
        launchOn(stream, kernel, blocks, values);
    }

    synchronized void launchOn(CUstream queue, String kernel, int blocks, Object... values) {
        check(JCudaDriver.cuLaunchKernel(
                kernel(kernel), blocks, 1, 1, BLOCK, 1, 1, 0, queue, arguments.write(values), null));
    }

    CUfunction kernel(String name) {
        return kernels.computeIfAbsent(name, unused -> {
            CUfunction function = new CUfunction();
            check(JCudaDriver.cuModuleGetFunction(function, module, name));
            return function;
        });
    }

    /** Waits for all that is queued. */
    void await() {
        check(JCudaDriver.cuStreamSynchronize(stream));
    }

    /** Results are not checked here or in any other close: after a fault they would only hide its first report. */
    @Override
    public void close() {
        if (!closed) {
            closed = true;
            JCudaDriver.cuCtxSetCurrent(context);
            arguments.free();
            JCudaDriver.cuStreamDestroy(stream);
            JCudaDriver.cuModuleUnload(module);
            JCudaDriver.cuDevicePrimaryCtxRelease(handle);
        }
    }
}

package trigs.cuda;

import java.io.IOException;
import java.util.Optional;
import jcuda.driver.CUresult;
import jcuda.driver.JCudaDriver;
import trigs.io.InputException;

/** The NVIDIA driver: starts it, and turns its results into messages. */
public final class Driver {
    private Driver() {}

    /** The newest CUDA that the installed driver runs, such as {@code 13.0}; empty if there is no driver. */
    public static Optional<String> version() {
        try {
            NativeLibraries.initialise(JCudaDriver.class);
            int[] version = new int[1];
            return JCudaDriver.cuDriverGetVersion(version) == CUresult.CUDA_SUCCESS
                    ? Optional.of(version[0] / 1000 + "." + version[0] % 1000 / 10)
                    : Optional.empty();
        } catch (LinkageError absent) {
            return Optional.empty();
        }
    }

    /** How many GPUs this process can see. It makes no context. */
    public static int gpuCount() {
        int[] count = new int[1];
        boolean counted = version().isPresent()
                && JCudaDriver.cuInit(0) == CUresult.CUDA_SUCCESS
                && JCudaDriver.cuDeviceGetCount(count) == CUresult.CUDA_SUCCESS;
        return counted ? count[0] : 0;
    }

    /** Whether the machine has an NVIDIA GPU, even one that no driver offers to this process. */
    public static boolean machineHasGpu() {
        return gpuCount() > 0 || PciBus.hasNvidiaGpu(PciBus.DEVICES);
    }

    static void start() {
        String platform = System.getProperty("os.name") + " on " + System.getProperty("os.arch");
        if (!platform.matches("(Linux|Windows).* on (amd64|x86_64)")) {
            throw new CudaUnavailableException(
                    "JCuda has no library for " + platform, "The GPU needs Linux or Windows on x86-64");
        }
        try {
            NativeLibraries.initialise(JCudaDriver.class);
        } catch (LinkageError failure) {
            throw explain(failure);
        }
        int result = JCudaDriver.cuInit(0);
        if (result == CUresult.CUDA_ERROR_NO_DEVICE) {
            throw new CudaUnavailableException(
                    "the NVIDIA driver sees no GPU", "Check nvidia-smi and CUDA_VISIBLE_DEVICES");
        }
        check(result);
    }

    /** JCuda gives the causes only as text. Many clusters mount their temporary folder with noexec. */
    static CudaUnavailableException explain(LinkageError failure) {
        String causes = String.valueOf(failure.getMessage());
        if (causes.contains("failed to map segment")
                || causes.contains("No space left")
                || failure.getCause() instanceof IOException) {
            return new CudaUnavailableException(
                    "JCuda's library cannot be written to or run from " + System.getProperty("java.io.tmpdir"),
                    "Choose another folder with TRIGS_JAVA_OPTS=-Djava.io.tmpdir=DIR");
        }
        return new CudaUnavailableException(
                "no NVIDIA driver could be loaded",
                "Install one; in a container, pass the GPU in (docker run --gpus all)");
    }

    static void check(int result) {
        if (result == CUresult.CUDA_ERROR_OUT_OF_MEMORY) {
            throw new InputException("the GPU is out of memory. " + GpuMemory.REMEDY);
        }
        if (result != CUresult.CUDA_SUCCESS) {
            throw new DriverException(describe(result));
        }
    }

    static String describe(int result) {
        String[] reason = {""};
        JCudaDriver.cuGetErrorString(result, reason);
        return CUresult.stringFor(result) + ": " + reason[0];
    }
}

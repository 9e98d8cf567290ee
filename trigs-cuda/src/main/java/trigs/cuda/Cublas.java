package trigs.cuda;

import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import jcuda.driver.CUdeviceptr;
import jcuda.driver.CUstream;
import jcuda.jcublas.cublasStatus;

/** A handle of cuBLAS on the device's stream, with the one call that LPIPS needs. */
interface Cublas extends AutoCloseable {
    /**
     * Opens cuBLAS 12, or else 13. It is empty if neither is on the library path, for they do not come with a driver.
     *
     * @throws DriverException if one is there, but none starts
     */
    static Optional<Cublas> open(Device device) {
        DriverException failure = null;
        for (Function<CUstream, Cublas> version : List.<Function<CUstream, Cublas>>of(Cublas12::new, Cublas13::new)) {
            try {
                return Optional.of(version.apply(device.stream()));
            } catch (DriverException didNotStart) {
                failure = didNotStart;
            } catch (LinkageError absent) {
                // The next version may be there.
            }
        }
        if (failure != null) {
            throw failure;
        }
        return Optional.empty();
    }

    static void check(int status) {
        if (status != cublasStatus.CUBLAS_STATUS_SUCCESS) {
            throw new DriverException(cublasStatus.stringFor(status));
        }
    }

    /** Queues C = A B + beta C, for packed column-major matrices: A is m x k, B is k x n, and C is m x n. */
    void sgemm(int m, int n, int k, CUdeviceptr a, CUdeviceptr b, float beta, CUdeviceptr c);

    @Override
    void close();
}

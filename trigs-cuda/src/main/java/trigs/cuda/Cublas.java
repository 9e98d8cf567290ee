package trigs.cuda;

import java.util.Optional;
import jcuda.driver.CUdeviceptr;
import jcuda.jcublas.cublasStatus;

/** A handle of cuBLAS on the device's stream, with the one call that LPIPS needs. */
interface Cublas extends AutoCloseable {
    /** Opens cuBLAS 12 or else 13. It is empty if neither is on the library path, for they do not come with a driver. */
    static Optional<Cublas> open(Device device) {
        try {
            return Optional.of(new Cublas12(device.stream()));
        } catch (LinkageError no12) {
            try {
                return Optional.of(new Cublas13(device.stream()));
            } catch (LinkageError no13) {
                return Optional.empty();
            }
        }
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

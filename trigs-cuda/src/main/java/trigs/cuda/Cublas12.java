package trigs.cuda;

import static jcuda.jcublas.cublasOperation.CUBLAS_OP_N;

import jcuda.Pointer;
import jcuda.driver.CUdeviceptr;
import jcuda.driver.CUstream;
import jcuda.jcublas.JCublas2;
import jcuda.jcublas.cublasHandle;
import jcuda.runtime.cudaStream_t;

/** cuBLAS 12, through JCublas. */
final class Cublas12 implements Cublas {
    private final cublasHandle handle;

    /** Throws a LinkageError where the library is missing. */
    Cublas12(CUstream stream) {
        NativeLibraries.initialise(JCublas2.class);
        handle = new cublasHandle();
        Cublas.check(JCublas2.cublasCreate(handle));
        Cublas.check(JCublas2.cublasSetStream(handle, new cudaStream_t(stream)));
    }

    @Override
    public void sgemm(int m, int n, int k, CUdeviceptr a, CUdeviceptr b, float beta, CUdeviceptr c) {
        Cublas.check(JCublas2.cublasSgemm(
                handle, CUBLAS_OP_N, CUBLAS_OP_N, m, n, k, scalar(1), a, m, b, k, scalar(beta), c, m));
    }

    private static Pointer scalar(float value) {
        return Pointer.to(new float[] {value});
    }

    @Override
    public void close() {
        JCublas2.cublasDestroy(handle);
    }
}

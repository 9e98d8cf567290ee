package trigs.cuda;

import static jcuda.jcublas.cublasOperation.CUBLAS_OP_N;

import com.sun.jna.NativeLibrary;
import com.sun.jna.Platform;
import jcuda.driver.CUdeviceptr;
import jcuda.driver.CUstream;

/** cuBLAS 13, through JNA, because JCublas is linked against version 12 alone. Pointers are passed as longs. */
final class Cublas13 implements Cublas {
    private final NativeLibrary library =
            NativeLibrary.getInstance(Platform.isWindows() ? "cublas64_13" : "libcublas.so.13");
    private final long handle;

    /** Throws a LinkageError where the library is missing. */
    Cublas13(CUstream stream) {
        long[] created = new long[1];
        Cublas.check(call("cublasCreate_v2", created));
        handle = created[0];
        Cublas.check(call("cublasSetStream_v2", handle, NativeValues.handle(stream)));
    }

    @Override
    public void sgemm(int m, int n, int k, CUdeviceptr a, CUdeviceptr b, float beta, CUdeviceptr c) {
        Cublas.check(call(
                "cublasSgemm_v2",
                handle,
                CUBLAS_OP_N,
                CUBLAS_OP_N,
                m,
                n,
                k,
                new float[] {1},
                NativeValues.address(a),
                m,
                NativeValues.address(b),
                k,
                new float[] {beta},
                NativeValues.address(c),
                m));
    }

    @Override
    public void close() {
        call("cublasDestroy_v2", handle);
    }

    private int call(String function, Object... arguments) {
        return library.getFunction(function).invokeInt(arguments);
    }
}

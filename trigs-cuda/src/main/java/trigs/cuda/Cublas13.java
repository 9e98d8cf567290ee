package trigs.cuda;

import static jcuda.jcublas.cublasOperation.CUBLAS_OP_N;

import com.sun.jna.NativeLibrary;
import com.sun.jna.Platform;
import jcuda.NativePointerObject;
import jcuda.Pointer;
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
        Cublas.check(call("cublasSetStream_v2", handle, new RawHandle(stream).value()));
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
                new RawAddress(a).value(),
                m,
                new RawAddress(b).value(),
                k,
                new float[] {beta},
                new RawAddress(c).value(),
                m));
    }

    @Override
    public void close() {
        call("cublasDestroy_v2", handle);
    }

    private int call(String function, Object... arguments) {
        return library.getFunction(function).invokeInt(arguments);
    }

    /** JCuda shows a handle's value only to subclasses. */
    private static final class RawHandle extends NativePointerObject {
        RawHandle(NativePointerObject handle) {
            super(handle);
        }

        long value() {
            return getNativePointer();
        }
    }

    /** JCuda shows an address and its offset only to subclasses. */
    private static final class RawAddress extends Pointer {
        RawAddress(Pointer address) {
            super(address);
        }

        long value() {
            return getNativePointer() + getByteOffset();
        }
    }
}

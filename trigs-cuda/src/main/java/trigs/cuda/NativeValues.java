package trigs.cuda;

import jcuda.NativePointerObject;
import jcuda.Pointer;

/** The numbers behind JCuda's pointers and handles, which it shows only to subclasses. */
final class NativeValues {
    private NativeValues() {}

    /** For device memory and pinned host memory, not for a pointer to a Java array. */
    static long address(Pointer pointer) {
        return new OpenPointer(pointer).value();
    }

    static long handle(NativePointerObject handle) {
        return new OpenHandle(handle).value();
    }

    private static final class OpenPointer extends Pointer {
        OpenPointer(Pointer pointer) {
            super(pointer);
        }

        long value() {
            return getNativePointer() + getByteOffset();
        }
    }

    private static final class OpenHandle extends NativePointerObject {
        OpenHandle(NativePointerObject handle) {
            super(handle);
        }

        long value() {
            return getNativePointer();
        }
    }
}

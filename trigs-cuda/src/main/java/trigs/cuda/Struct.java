package trigs.cuda;

import java.nio.ByteBuffer;
import java.util.Arrays;
import jcuda.driver.CUdeviceptr;
import trigs.math.Vec3;

/** A kernel argument of 32-bit fields, added in the order of its declaration in kernels/. */
final class Struct {
    private int[] words = new int[32];
    private int length;

    Struct ints(int... values) {
        for (int value : values) {
            if (length == words.length) {
                words = Arrays.copyOf(words, 2 * length);
            }
            words[length++] = value;
        }
        return this;
    }

    Struct floats(double... values) {
        for (double value : values) {
            ints(Float.floatToRawIntBits((float) value));
        }
        return this;
    }

    Struct vectors(Vec3... values) {
        for (Vec3 value : values) {
            floats(value.x(), value.y(), value.z());
        }
        return this;
    }

    /** A pointer starts at a multiple of eight bytes, after padding if need be. */
    Struct addresses(CUdeviceptr... pointers) {
        ints(new int[length % 2]);
        for (CUdeviceptr pointer : pointers) {
            long address = NativeValues.address(pointer);
            ints((int) address, (int) (address >>> 32));
        }
        return this;
    }

    void writeTo(ByteBuffer bytes) {
        for (int i = 0; i < length; i++) {
            bytes.putInt(words[i]);
        }
    }
}

package trigs.checkpoint;

import java.nio.ByteBuffer;

/**
 * A matrix in a safetensors file, and its place in memory.
 *
 * @param dtype safetensors' name of the element type: a letter and a number of bits
 * @param transfer copies values between the array and a file's buffer
 */
record Tensor(String name, String dtype, int rows, int width, Transfer transfer) {
    /** Copies whole rows to or from the start of a little-endian buffer. */
    interface Transfer {
        void copy(ByteBuffer buffer, int firstRow, int rowCount, boolean toBuffer);
    }

    static Tensor columns(String name, float[] values, int stride, int offset, int width) {
        return new Tensor(name, "F32", values.length / stride, width, (buffer, firstRow, rowCount, toBuffer) -> {
            int at = 0;
            for (int row = firstRow; row < firstRow + rowCount; row++) {
                int start = row * stride + offset;
                for (int i = start; i < start + width; i++, at += Float.BYTES) {
                    if (toBuffer) {
                        buffer.putFloat(at, values[i]);
                    } else {
                        values[i] = buffer.getFloat(at);
                    }
                }
            }
        });
    }

    static Tensor of(String name, float[] values, int width) {
        return columns(name, values, width, 0, width);
    }

    static Tensor of(String name, int[] values) {
        return new Tensor(name, "I32", values.length, 1, (buffer, firstRow, rowCount, toBuffer) -> {
            if (toBuffer) {
                buffer.asIntBuffer().put(values, firstRow, rowCount);
            } else {
                buffer.asIntBuffer().get(values, firstRow, rowCount);
            }
        });
    }

    static Tensor of(String name, double[] values) {
        return new Tensor(name, "F64", values.length, 1, (buffer, firstRow, rowCount, toBuffer) -> {
            if (toBuffer) {
                buffer.asDoubleBuffer().put(values, firstRow, rowCount);
            } else {
                buffer.asDoubleBuffer().get(values, firstRow, rowCount);
            }
        });
    }

    int rowBytes() {
        return width * Integer.parseInt(dtype.substring(1)) / Byte.SIZE;
    }

    long bytes() {
        return (long) rows * rowBytes();
    }
}

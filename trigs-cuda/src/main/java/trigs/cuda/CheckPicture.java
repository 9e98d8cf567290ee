package trigs.cuda;

import java.nio.ByteBuffer;
import java.util.Objects;
import java.util.Random;
import java.util.function.IntFunction;
import trigs.backend.PackedMemory;
import trigs.image.FrameCodec;
import trigs.image.PackedPicture;
import trigs.image.Picture;

/**
 * A masked random picture whose stream uses every mode of {@link FrameCodec}, for checking the kernels that unpack it.
 *
 * @param reference the reference frame, with its channels decorrelated
 */
record CheckPicture(Picture picture, byte[] reference) {
    static CheckPicture of(int width, int height) {
        Random random = new Random(width);
        byte[] reference = new byte[3 * width * height];
        random.nextBytes(reference);
        byte[] planes = new byte[reference.length];
        for (int i = 0; i < planes.length; i++) {
            // The groups of eight take turns at each width of noise, over the row above and over the reference.
            int bits = i / 8 % 9;
            int predicted = i / 8 % 18 < 9 && i >= width ? planes[i - width] : reference[i];
            planes[i] = (byte) (predicted + random.nextInt(1 << bits) - (1 << bits) / 2);
        }
        FrameCodec.recorrelate(planes);
        byte[] valid = new byte[width * height];
        for (int i = 0; i < valid.length; i++) {
            valid[i] = (byte) (random.nextInt(8) == 0 ? 0 : 1);
        }
        return new CheckPicture(new Picture(width, height, planes, valid), reference);
    }

    /** What {@link PackedMemory#blockMeans} must give. */
    float[] blockMeans() {
        int side = PackedMemory.BLOCK;
        int columns = PackedMemory.blocksIn(picture.width());
        int rows = PackedMemory.blocksIn(picture.height());
        float[] means = new float[3 * columns * rows];
        for (int y = 0; y < 3 * rows * side; y++) {
            int row = y / (rows * side) * picture.height() + Math.min(y % (rows * side), picture.height() - 1);
            for (int x = 0; x < columns * side; x++) {
                int level = picture.rgb()[row * picture.width() + Math.min(x, picture.width() - 1)] & 0xff;
                means[y / side * columns + x / side] += (float) level / (side * side);
            }
        }
        return means;
    }

    PackedPicture packed(IntFunction<ByteBuffer> memory) {
        int width = picture.width();
        byte[] bytes = new byte[reference.length + 2 * FrameCodec.maxBytes(reference.length)];
        System.arraycopy(reference, 0, bytes, 0, reference.length);
        int maskStart =
                FrameCodec.encode(FrameCodec.decorrelated(picture.rgb()), width, reference, bytes, reference.length);
        int end = FrameCodec.encode(Objects.requireNonNull(picture.valid()), width, null, bytes, maskStart);
        return new PackedPicture(
                width, picture.height(), memory.apply(end).put(0, bytes, 0, end), reference.length, maskStart, end);
    }
}

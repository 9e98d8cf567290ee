package trigs.backend;

import java.nio.ByteBuffer;
import java.util.function.IntFunction;
import trigs.api.Internal;
import trigs.image.PackedPicture;

/**
 * An {@link Optimiser#packedTargetMemory} whose device can also reduce a picture to the little that a {@link Focus} is
 * found from. The picture of a focused step then need not be unpacked on the host.
 */
@Internal
public interface PackedMemory extends IntFunction<ByteBuffer> {
    /** A block's side in pixels. */
    int BLOCK = Focus.CELL / 2;

    /** How many blocks cover a side of so many pixels. */
    static int blocksIn(int pixels) {
        return (pixels + BLOCK - 1) / BLOCK;
    }

    /**
     * The mean of each block of a picture that lies in this memory and has not had its step: [3][rows][columns], from 0
     * to 255. Blocks at the edges repeat the last row and column. Any thread may call this, and waits for the device.
     */
    float[] blockMeans(PackedPicture picture);
}

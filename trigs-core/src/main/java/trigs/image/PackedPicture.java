package trigs.image;

import java.nio.ByteBuffer;

/**
 * An 8-bit picture that remains compressed as the frame cache stores it, for a device that unpacks it itself. The bytes
 * hold the reference frame, if there is one, then the stream of the colours, then that of the mask, if there is one.
 * {@link FrameCodec} defines the streams.
 *
 * @param colourStart where the colours' stream starts; 0 without a reference frame
 * @param maskStart where the colours' stream ends
 * @param end where the mask's stream ends; {@code maskStart} without a mask
 */
public record PackedPicture(int width, int height, ByteBuffer bytes, int colourStart, int maskStart, int end)
        implements Raster {
    public boolean hasMask() {
        return end > maskStart;
    }
}

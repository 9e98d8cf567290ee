package trigs.image;

import javax.imageio.stream.ImageInputStreamImpl;

/** A file's bytes as a stream that fails on repeated reads past its end, where the WebP decoder would loop for ever. */
final class FiniteStream extends ImageInputStreamImpl {
    /** Far more than any decoder's look-ahead. */
    private static final int MAX_READS_PAST_END = 1000;

    private final byte[] bytes;
    private int readsPastEnd;

    FiniteStream(byte[] bytes) {
        this.bytes = bytes;
    }

    @Override
    public int read() {
        return isAtEnd() ? -1 : bytes[(int) streamPos++] & 0xff;
    }

    @Override
    public int read(byte[] into, int offset, int length) {
        if (isAtEnd()) {
            return length == 0 ? 0 : -1;
        }
        int count = (int) Math.min(length, bytes.length - streamPos);
        System.arraycopy(bytes, (int) streamPos, into, offset, count);
        streamPos += count;
        return count;
    }

    @Override
    public long length() {
        return bytes.length;
    }

    private boolean isAtEnd() {
        bitOffset = 0;
        if (streamPos >= bytes.length && ++readsPastEnd > MAX_READS_PAST_END) {
            throw new IllegalStateException("the file ends early");
        }
        return streamPos >= bytes.length;
    }
}

package trigs.capture.decode;

import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.regex.Pattern;

/** Recognises the JPEG that cameras and FFmpeg write, which leaves a decoder no choice: baseline, 8-bit and YCbCr. */
final class OrdinaryJpeg {
    private static final Pattern EXTENSION = Pattern.compile("(?is).*\\.jpe?g");

    // The markers of ITU-T T.81, table B.1.
    private static final int BASELINE_FRAME = 0xffc0;
    private static final int HUFFMAN_TABLES = 0xffc4;
    private static final int START_OF_IMAGE = 0xffd8;
    private static final int START_OF_SCAN = 0xffda;
    private static final int QUANTISATION_TABLES = 0xffdb;
    private static final int RESTART_INTERVAL = 0xffdd;
    private static final int JFIF = 0xffe0;
    private static final int EXIF = 0xffe1;
    private static final int COLOUR_PROFILE = 0xffe2;
    private static final int COMMENT = 0xfffe;

    /** A table of 8-bit steps: one byte for its precision and number, and 64 steps. */
    private static final int QUANTISATION_TABLE_BYTES = 65;

    private OrdinaryJpeg() {}

    static boolean hasExtension(Path file) {
        return EXTENSION.matcher(String.valueOf(file.getFileName())).matches();
    }

    /**
     * Whether a file is an ordinary JPEG of the given size. A colour profile in it becomes a comment, since pictures are
     * read as stored.
     *
     * @throws IndexOutOfBoundsException if the file ends within its headers
     */
    static boolean prepare(byte[] file, int width, int height) {
        ByteBuffer bytes = ByteBuffer.wrap(file);
        boolean ordinary = bytes.getChar(0) == START_OF_IMAGE;
        boolean hasFrame = false;
        boolean hasHuffmanTables = false;
        // A segment is a marker, a length that counts itself, and the body.
        for (int at = 2; ordinary && bytes.getChar(at) != START_OF_SCAN; at += 2 + bytes.getChar(at + 2)) {
            ByteBuffer body = bytes.slice(at + 4, bytes.getChar(at + 2) - 2);
            switch (bytes.getChar(at)) {
                case BASELINE_FRAME -> {
                    hasFrame = true;
                    ordinary = isYCbCr(body, width, height);
                }
                case HUFFMAN_TABLES -> hasHuffmanTables = true;
                case QUANTISATION_TABLES -> ordinary = haveByteSteps(body);
                case COLOUR_PROFILE -> bytes.putChar(at, (char) COMMENT);
                case RESTART_INTERVAL, JFIF, EXIF, COMMENT -> {}
                default -> ordinary = false;
            }
        }
        return ordinary && hasFrame && hasHuffmanTables;
    }

    /** A frame's header has the precision, the height, the width, and three bytes for each component, its id first. */
    private static boolean isYCbCr(ByteBuffer frame, int width, int height) {
        return frame.get(0) == Byte.SIZE
                && frame.getChar(1) == height
                && frame.getChar(3) == width
                && frame.get(5) == 3
                && frame.get(6) == 1
                && frame.get(9) == 2
                && frame.get(12) == 3;
    }

    private static boolean haveByteSteps(ByteBuffer tables) {
        for (int at = 0; at < tables.limit(); at += QUANTISATION_TABLE_BYTES) {
            if (tables.get(at) >> 4 != 0) {
                return false;
            }
        }
        return true;
    }
}

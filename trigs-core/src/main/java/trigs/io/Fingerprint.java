package trigs.io;

import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.List;
import java.util.zip.CRC32;
import java.util.zip.CRC32C;
import trigs.api.Internal;

/**
 * Tells files apart by their content alone, so that a copy or a moved file keeps its fingerprint. It reads a small file
 * whole, and of a large one its length and evenly spread blocks, the first and the last among them.
 */
@Internal
public final class Fingerprint {
    private static final int BLOCK_BYTES = 4096;
    /** The blocks of all files together. Each file gets at least {@link #MIN_BLOCKS}. */
    private static final int BLOCKS = 256;

    private static final int MIN_BLOCKS = 3;

    private Fingerprint() {}

    /** Sixteen hexadecimal digits. Files store them, so the rule must not change. */
    public static String of(Path file) {
        return of(List.of(file));
    }

    /** One fingerprint of several files, such as a camera's frames. Their order counts. */
    public static String of(List<Path> files) {
        CRC32 high = new CRC32();
        CRC32C low = new CRC32C();
        int blocks = Math.max(MIN_BLOCKS, BLOCKS / Math.max(1, files.size()));
        for (Path file : files) {
            byte[] sample = sample(file, blocks);
            high.update(sample);
            low.update(sample);
        }
        return HexFormat.of().toHexDigits(high.getValue() << Integer.SIZE | low.getValue());
    }

    private static byte[] sample(Path file, int blocks) {
        try (RandomAccessFile in = new RandomAccessFile(file.toFile(), "r")) {
            long length = in.length();
            int sampled = (int) Math.min(length, (long) blocks * BLOCK_BYTES);
            byte[] sample =
                    ByteBuffer.allocate(Long.BYTES + sampled).putLong(length).array();
            if (sampled == length) {
                in.readFully(sample, Long.BYTES, sampled);
                return sample;
            }
            for (int block = 0; block < blocks; block++) {
                in.seek((length - BLOCK_BYTES) * block / (blocks - 1));
                in.readFully(sample, Long.BYTES + block * BLOCK_BYTES, BLOCK_BYTES);
            }
            return sample;
        } catch (IOException fault) {
            throw InputException.unreadable(file, fault);
        }
    }
}

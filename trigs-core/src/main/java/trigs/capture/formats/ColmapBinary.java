package trigs.capture.formats;

import java.io.BufferedInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import trigs.io.Heap;
import trigs.io.InputException;
import trigs.io.Limit;

/** The little-endian fields of a COLMAP binary file. A count that the file is too short to hold is refused. */
final class ColmapBinary {
    private final Path file;
    private final InputStream in;
    private final ByteBuffer field = ByteBuffer.allocate(Long.BYTES).order(ByteOrder.LITTLE_ENDIAN);
    private long remaining;
    private int names;

    interface Parser<T> {
        T parse(ColmapBinary in) throws IOException;
    }

    private ColmapBinary(Path file, InputStream in) {
        this.file = file;
        this.in = in;
        remaining = Limit.COLMAP_FILE.requireSize(file);
    }

    static <T> T read(Path file, Parser<T> parser) {
        try (InputStream in = new BufferedInputStream(Files.newInputStream(file), 1 << 16)) {
            ColmapBinary fields = new ColmapBinary(file, in);
            T parsed = parser.parse(fields);
            if (fields.remaining > 0) {
                throw fields.damaged("has " + fields.remaining + " bytes after its last record");
            }
            return parsed;
        } catch (IOException fault) {
            throw InputException.unreadable(file, fault);
        } catch (OutOfMemoryError fault) {
            throw Heap.exceededBy(file);
        }
    }

    /** The length of a list of points, which take at least {@code itemBytes} each. */
    int count(int itemBytes) throws IOException {
        return count(itemBytes, Limit.CLOUD_POINTS);
    }

    int count(int itemBytes, Limit limit) throws IOException {
        long count = u64();
        if (count < 0 || count > remaining / itemBytes) {
            throw damaged(
                    "declares " + Long.toUnsignedString(count) + " records where " + remaining + " bytes are left");
        }
        limit.require(file, count);
        return (int) count;
    }

    void skipList(int itemBytes) throws IOException {
        long bytes = (long) count(itemBytes) * itemBytes;
        in.skipNBytes(bytes);
        remaining -= bytes;
    }

    int u8() throws IOException {
        return next(1).get(0) & 0xff;
    }

    long u32() throws IOException {
        return Integer.toUnsignedLong(next(Integer.BYTES).getInt(0));
    }

    long u64() throws IOException {
        return next(Long.BYTES).getLong(0);
    }

    double[] doubles(int count) throws IOException {
        double[] values = new double[count];
        for (int i = 0; i < count; i++) {
            values[i] = Double.longBitsToDouble(u64());
        }
        return values;
    }

    String text() throws IOException {
        ByteArrayOutputStream text = new ByteArrayOutputStream();
        for (int letter = u8(); letter != 0; letter = u8()) {
            text.write(letter);
            if (text.size() > ColmapText.LONGEST_FIELD) {
                throw damaged("has a name that does not end");
            }
        }
        // Names are what makes a model large.
        if (++names % 4096 == 0) {
            Heap.requireRoom(file);
        }
        return text.toString(StandardCharsets.UTF_8);
    }

    private ByteBuffer next(int bytes) throws IOException {
        if (in.readNBytes(field.array(), 0, bytes) < bytes) {
            throw damaged("ends inside a record");
        }
        remaining -= bytes;
        return field;
    }

    private InputException damaged(String sign) {
        return new InputException(file, sign + ", so it is cut short or damaged. Copy or export the model again.");
    }
}

package trigs.checkpoint;

import com.fasterxml.jackson.core.JacksonException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.zip.CRC32;
import trigs.io.Heap;
import trigs.io.Limit;
import trigs.io.TextFiles;

/**
 * A safetensors file whose last tensor, {@code checksum}, is the CRC-32 of every byte before it. Tensors stream
 * through a small buffer, so neither reading nor writing holds a second copy.
 */
final class Safetensors implements AutoCloseable {
    private static final ObjectMapper JSON = new ObjectMapper();
    private static final String METADATA = "__metadata__";
    private static final String CHECKSUM = "checksum";
    private static final int BUFFER_BYTES = 1 << 20;

    private final Path file;
    private final FileChannel channel;
    private final ByteBuffer buffer = littleEndian(BUFFER_BYTES);
    private final JsonNode header;
    private final long dataStart;
    private final long fileBytes;

    /** Reads the header only. */
    Safetensors(Path file) throws IOException {
        this.file = file;
        channel = FileChannel.open(file);
        try {
            fileBytes = channel.size();
            long length = fill(buffer, 0, Long.BYTES).getLong(0);
            if (length < 2 || length > Limit.CHECKPOINT_HEADER.max()) {
                throw new DamagedFileException(file, "it does not start as a safetensors file does");
            }
            dataStart = Long.BYTES + length;
            if (dataStart > fileBytes) {
                throw cutShort();
            }
            header = parseHeader((int) length);
        } catch (IOException | RuntimeException fault) {
            channel.close();
            throw fault;
        }
    }

    static void write(OutputStream out, Map<String, String> metadata, List<Tensor> tensors) throws IOException {
        CRC32 checksum = new CRC32();
        drain(headerOf(metadata, tensors), checksum, out);
        ByteBuffer buffer = littleEndian(BUFFER_BYTES);
        for (Tensor tensor : tensors) {
            int batch = BUFFER_BYTES / tensor.rowBytes();
            for (int row = 0; row < tensor.rows(); row += batch) {
                int rows = Math.min(batch, tensor.rows() - row);
                tensor.transfer().copy(buffer.clear().limit(rows * tensor.rowBytes()), row, rows, true);
                drain(buffer, checksum, out);
            }
        }
        drain(buffer.clear().putInt((int) checksum.getValue()).flip(), checksum, out);
    }

    private static ByteBuffer headerOf(Map<String, String> metadata, List<Tensor> tensors) throws IOException {
        ObjectNode header = JSON.createObjectNode();
        metadata.forEach(header.putObject(METADATA)::put);
        long offset = 0;
        for (Tensor tensor : tensors) {
            ObjectNode entry = header.putObject(tensor.name()).put("dtype", tensor.dtype());
            entry.putArray("shape").add(tensor.rows()).add(tensor.width());
            entry.putArray("data_offsets").add(offset).add(offset + tensor.bytes());
            offset += tensor.bytes();
        }
        ObjectNode entry = header.putObject(CHECKSUM).put("dtype", "U8");
        entry.putArray("shape").add(Integer.BYTES);
        entry.putArray("data_offsets").add(offset).add(offset + Integer.BYTES);

        byte[] json = JSON.writeValueAsBytes(header);
        int padded = (json.length + 7) & -8;
        ByteBuffer bytes = littleEndian(Long.BYTES + padded).putLong(padded).put(json);
        while (bytes.hasRemaining()) {
            bytes.put((byte) ' ');
        }
        return bytes.flip();
    }

    private static void drain(ByteBuffer bytes, CRC32 checksum, OutputStream out) throws IOException {
        checksum.update(bytes.array(), 0, bytes.limit());
        out.write(bytes.array(), 0, bytes.limit());
    }

    /** A value of the header's metadata, or an empty text if the key is absent. */
    String metadata(String key) {
        return header.path(METADATA).path(key).asText("");
    }

    boolean has(String tensor) {
        return header.has(tensor);
    }

    Path file() {
        return file;
    }

    /** Zero for a tensor that the file lacks. A count that the file cannot hold is refused before any memory is reserved. */
    int rows(String tensor) {
        JsonNode shape = header.path(tensor).path("shape");
        long rows = shape.path(0).asLong();
        if (rows < 0
                || rows > Integer.MAX_VALUE
                || rows * Math.max(1, shape.path(1).asDouble()) > fileBytes) {
            throw new DamagedFileException(file, "it is too short for the " + rows + " rows of '" + tensor + "'");
        }
        return (int) rows;
    }

    boolean hasChecksum() {
        return has(CHECKSUM);
    }

    /** Reads the whole file, and throws unless it has its declared length and checksum. */
    void verify() throws IOException {
        long end =
                dataStart + header.path(CHECKSUM).path("data_offsets").path(0).asLong();
        if (fileBytes != end + Integer.BYTES) {
            throw new DamagedFileException(
                    file, "it has " + fileBytes + " bytes where its header declares " + (end + Integer.BYTES));
        }
        CRC32 checksum = new CRC32();
        for (long at = 0; at < end; at += BUFFER_BYTES) {
            checksum.update(fill(buffer, at, (int) Math.min(BUFFER_BYTES, end - at)));
        }
        if (fill(buffer, end, Integer.BYTES).getInt(0) != (int) checksum.getValue()) {
            throw new DamagedFileException(file, "its checksum does not match its contents");
        }
    }

    /** Fills the tensor's array from the entry of the same name, type and shape. */
    void read(Tensor tensor) throws IOException {
        JsonNode entry = header.path(tensor.name());
        if (!entry.path("dtype").asText().equals(tensor.dtype())
                || rows(tensor.name()) != tensor.rows()
                || entry.path("shape").path(1).asInt() != tensor.width()) {
            throw new DamagedFileException(
                    file,
                    "it has no " + tensor.dtype() + " tensor '" + tensor.name() + "' of shape [" + tensor.rows() + ", "
                            + tensor.width() + "]");
        }
        long start = dataStart + entry.path("data_offsets").path(0).asLong();
        int batch = BUFFER_BYTES / tensor.rowBytes();
        for (int row = 0; row < tensor.rows(); row += batch) {
            int rows = Math.min(batch, tensor.rows() - row);
            fill(buffer, start + (long) row * tensor.rowBytes(), rows * tensor.rowBytes());
            tensor.transfer().copy(buffer, row, rows, false);
        }
    }

    private JsonNode parseHeader(int length) throws IOException {
        try {
            byte[] json = fill(ByteBuffer.allocate(length), Long.BYTES, length).array();
            return TextFiles.parseJson(new String(json, StandardCharsets.UTF_8), file);
        } catch (JacksonException fault) {
            throw new DamagedFileException(file, "its header is not JSON");
        } catch (OutOfMemoryError fault) {
            throw Heap.exceededBy(file);
        }
    }

    private DamagedFileException cutShort() {
        return new DamagedFileException(file, "it is cut short after " + fileBytes + " bytes");
    }

    private ByteBuffer fill(ByteBuffer bytes, long position, int length) throws IOException {
        bytes.clear().limit(length);
        while (bytes.hasRemaining()) {
            if (position < 0 || position > fileBytes || channel.read(bytes, position + bytes.position()) < 0) {
                throw cutShort();
            }
        }
        return bytes.flip();
    }

    private static ByteBuffer littleEndian(int bytes) {
        return ByteBuffer.allocate(bytes).order(ByteOrder.LITTLE_ENDIAN);
    }

    @Override
    public void close() throws IOException {
        channel.close();
    }
}

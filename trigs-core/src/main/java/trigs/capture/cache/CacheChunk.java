package trigs.capture.cache;

import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;
import trigs.camera.Camera;
import trigs.capture.Capture;
import trigs.capture.decode.FeedDecoder;
import trigs.image.FrameCodec;
import trigs.image.PackedPicture;
import trigs.image.Picture;
import trigs.io.AtomicFile;

/**
 * One file of the cache: a run of a feed's frames, any of which can be read alone.
 *
 * <p>The file holds the reference frame as it is, each frame compressed, and then a table of each frame's offset,
 * length and checksum.
 */
record CacheChunk(FeedDecoder decoder, int from, int to, Path file) {
    private static final int TABLE_ENTRY_BYTES = 16;

    /** In a shorter run a reference frame costs more than it saves. */
    private static final int FRAMES_FOR_REFERENCE = 10;

    /** Files are read in pieces of this size, which stay in the processor's cache until their checksum is taken. */
    private static final int PIECE_BYTES = 128 << 10;

    /** Each thread's buffer for a compressed frame, so that a read into a spare picture allocates nothing large. */
    private static final ThreadLocal<byte[]> STREAM = ThreadLocal.withInitial(() -> new byte[0]);

    int frames() {
        return to - from;
    }

    long pixels() {
        return (long) decoder.feed().camera().width() * decoder.feed().camera().height();
    }

    private boolean hasReference() {
        return frames() >= FRAMES_FOR_REFERENCE;
    }

    /**
     * Writes the chunk from {@code pictures}. The file is not synced, since the checksums reveal what a power cut
     * damages.
     */
    void write(Capture.Frames pictures, Runnable afterFrame) {
        AtomicFile.writeUnsynced(file, out -> {
            ByteBuffer table = ByteBuffer.allocate(TABLE_ENTRY_BYTES * frames());
            byte[] stream = streamBuffer();
            byte[] reference = null;
            long offset = 0;
            for (int frame = from; frame < to; frame++) {
                Picture picture = pictures.next();
                if (frame == from && hasReference()) {
                    reference = FrameCodec.decorrelated(picture.rgb());
                    out.write(reference);
                    offset = reference.length;
                }
                int length = compress(picture, reference, stream);
                out.write(stream, 0, length);
                table.putLong(offset).putInt(length).putInt(checksum(reference, stream, length));
                offset += length;
                afterFrame.run();
            }
            out.write(table.array());
        });
    }

    /** Estimates the stored bytes of one frame by decoding two of the chunk's frames. */
    long sampleFrameBytes() {
        byte[] reference =
                hasReference() ? FrameCodec.decorrelated(decodeAlone(from).rgb()) : null;
        int stream = compress(decodeAlone(from + frames() / 2), reference, streamBuffer());
        return (long) stream + TABLE_ENTRY_BYTES + (reference == null ? 0 : reference.length / frames());
    }

    /**
     * Reads one frame. Returns nothing if the file is absent or damaged.
     *
     * @param spare a picture whose arrays may be reused, or null
     */
    Optional<Picture> read(int frame, @Nullable Picture spare) throws IOException {
        Camera camera = decoder.feed().camera();
        byte[] rgb = reused(spare == null ? null : spare.rgb(), 3 * (int) pixels());
        Optional<Stored> stored = readStored(frame, length -> {
            int room = length + FrameCodec.SLACK;
            byte[] stream = spare == null ? new byte[room] : threadsStream(room);
            return new Stored(ByteBuffer.wrap(rgb), ByteBuffer.wrap(stream), 0, length);
        });
        if (stored.isEmpty()) {
            return Optional.empty();
        }
        byte[] stream = stored.get().stream().array();
        int end = FrameCodec.decode(stream, 0, camera.width(), rgb);
        FrameCodec.recorrelate(rgb);
        byte[] valid =
                end < stored.get().streamEnd() ? reused(spare == null ? null : spare.valid(), (int) pixels()) : null;
        if (valid != null) {
            FrameCodec.decode(stream, end, camera.width(), valid);
        }
        return Optional.of(new Picture(camera.width(), camera.height(), rgb, valid));
    }

    /** Reads a frame into {@code memory} without unpacking it. Returns nothing if the file is absent or damaged. */
    Optional<PackedPicture> readPacked(int frame, IntFunction<ByteBuffer> memory) throws IOException {
        Camera camera = decoder.feed().camera();
        int start = referenceBytes();
        return readStored(frame, length -> {
                    ByteBuffer bytes = memory.apply(start + length);
                    return new Stored(bytes, bytes, start, start + length);
                })
                .map(stored -> new PackedPicture(
                        camera.width(),
                        camera.height(),
                        stored.stream(),
                        start,
                        FrameCodec.streamEnd(stored.stream(), start, 3 * (int) pixels()),
                        stored.streamEnd()));
    }

    /** The buffers that receive a frame. The reference frame goes to the start of its buffer. */
    private record Stored(ByteBuffer reference, ByteBuffer stream, int streamStart, int streamEnd) {}

    /**
     * Reads and checks a frame's bytes. {@code buffers} supplies the memory, given the length of the frame's streams.
     */
    private Optional<Stored> readStored(int frame, IntFunction<Stored> buffers) throws IOException {
        try (FileChannel channel = FileChannel.open(file)) {
            ByteBuffer entry = ByteBuffer.allocate(TABLE_ENTRY_BYTES);
            readFully(channel, channel.size() - (long) TABLE_ENTRY_BYTES * (to - frame), entry, new CRC32C());
            int length = entry.getInt(8);
            if (length <= 0 || length > Math.min(channel.size(), 2L * FrameCodec.maxBytes(3 * (int) pixels()))) {
                return Optional.empty();
            }
            Stored stored = buffers.apply(length);
            CRC32C crc = new CRC32C();
            readFully(channel, 0, stored.reference().slice(0, referenceBytes()), crc);
            readFully(channel, entry.getLong(0), stored.stream().slice(stored.streamStart(), length), crc);
            return (int) crc.getValue() == entry.getInt(12) ? Optional.of(stored) : Optional.empty();
        } catch (NoSuchFileException | EOFException lost) {
            return Optional.empty();
        }
    }

    private int referenceBytes() {
        return hasReference() ? 3 * (int) pixels() : 0;
    }

    private static byte[] reused(byte @Nullable [] spare, int length) {
        return spare != null && spare.length == length ? spare : new byte[length];
    }

    /** The buffer grows with a margin, because frames compress to different lengths. */
    private static byte[] threadsStream(int length) {
        if (STREAM.get().length < length) {
            STREAM.set(new byte[length + length / 4]);
        }
        return STREAM.get();
    }

    private Picture decodeAlone(int frame) {
        try (Capture.Frames pictures = decoder.open(frame, 1)) {
            return pictures.next();
        }
    }

    private byte[] streamBuffer() {
        return new byte[FrameCodec.maxBytes(3 * (int) pixels()) + FrameCodec.maxBytes((int) pixels())];
    }

    /** Compresses a picture into {@code stream} and returns the length. The picture's colours are destroyed. */
    private static int compress(Picture picture, byte @Nullable [] reference, byte[] stream) {
        FrameCodec.decorrelate(picture.rgb());
        int end = FrameCodec.encode(picture.rgb(), picture.width(), reference, stream, 0);
        byte[] valid = picture.valid();
        return valid == null ? end : FrameCodec.encode(valid, picture.width(), null, stream, end);
    }

    private static int checksum(byte @Nullable [] reference, byte[] stream, int length) {
        CRC32C crc = new CRC32C();
        if (reference != null) {
            crc.update(reference);
        }
        crc.update(stream, 0, length);
        return (int) crc.getValue();
    }

    /** Fills the whole buffer from {@code offset} on, and adds its bytes to the checksum. */
    private static void readFully(FileChannel channel, long offset, ByteBuffer into, CRC32C crc) throws IOException {
        if (offset < 0 || offset > channel.size()) {
            throw new EOFException();
        }
        for (int done = 0; done < into.capacity(); ) {
            ByteBuffer piece = into.slice(done, Math.min(PIECE_BYTES, into.capacity() - done));
            int read = channel.read(piece, offset + done);
            if (read < 0) {
                throw new EOFException();
            }
            crc.update(piece.flip());
            done += read;
        }
    }
}

package trigs.capture.cache;

import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Optional;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;
import trigs.camera.Camera;
import trigs.capture.Capture;
import trigs.capture.decode.FeedDecoder;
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

    /** Java copies what it reads a second time. A piece of this size stays in the processor's cache meanwhile. */
    private static final int PIECE_BYTES = 128 << 10;

    /** The compressed frame of a thread that reuses its pictures, so that such a read allocates nothing large. */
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

    /** Takes the chunk's frames from {@code pictures}. The file appears whole or not at all. */
    void write(Capture.Frames pictures, Runnable afterFrame) {
        AtomicFile.write(file, out -> {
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

    /** The bytes that one frame takes, judged by decoding two of them. */
    long sampleFrameBytes() {
        byte[] reference =
                hasReference() ? FrameCodec.decorrelated(decodeAlone(from).rgb()) : null;
        int stream = compress(decodeAlone(from + frames() / 2), reference, streamBuffer());
        return (long) stream + TABLE_ENTRY_BYTES + (reference == null ? 0 : reference.length / frames());
    }

    /**
     * Returns nothing if the file is absent or damaged.
     *
     * @param spare a picture whose arrays may be reused, or null
     */
    Optional<Picture> read(int frame, @Nullable Picture spare) throws IOException {
        Camera camera = decoder.feed().camera();
        byte[] rgb = reused(spare == null ? null : spare.rgb(), 3 * (int) pixels());
        byte[] stream;
        int length;
        try (FileChannel channel = FileChannel.open(file)) {
            byte[] entryBytes = new byte[TABLE_ENTRY_BYTES];
            long entryOffset = channel.size() - (long) TABLE_ENTRY_BYTES * (to - frame);
            readFully(channel, entryOffset, entryBytes, TABLE_ENTRY_BYTES, new CRC32C());
            ByteBuffer entry = ByteBuffer.wrap(entryBytes);
            length = entry.getInt(8);
            if (length <= 0 || length > Math.min(channel.size(), 2L * FrameCodec.maxBytes(rgb.length))) {
                return Optional.empty();
            }
            int room = length + FrameCodec.SLACK;
            stream = spare == null ? new byte[room] : threadsStream(room);
            CRC32C crc = new CRC32C();
            if (hasReference()) {
                readFully(channel, 0, rgb, rgb.length, crc);
            }
            readFully(channel, entry.getLong(0), stream, length, crc);
            if ((int) crc.getValue() != entry.getInt(12)) {
                return Optional.empty();
            }
        } catch (NoSuchFileException | EOFException lost) {
            return Optional.empty();
        }
        int end = FrameCodec.decode(stream, 0, camera.width(), rgb);
        FrameCodec.recorrelate(rgb);
        byte[] valid = end < length ? reused(spare == null ? null : spare.valid(), (int) pixels()) : null;
        if (valid != null) {
            FrameCodec.decode(stream, end, camera.width(), valid);
        }
        return Optional.of(new Picture(camera.width(), camera.height(), rgb, valid));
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

    private static int compress(Picture picture, byte @Nullable [] reference, byte[] stream) {
        int end = FrameCodec.encode(FrameCodec.decorrelated(picture.rgb()), picture.width(), reference, stream, 0);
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

    /** Reads {@code length} bytes from {@code offset} on, and adds them to the checksum. */
    private static void readFully(FileChannel channel, long offset, byte[] into, int length, CRC32C crc)
            throws IOException {
        if (offset < 0 || offset > channel.size()) {
            throw new EOFException();
        }
        for (int done = 0; done < length; ) {
            int read = channel.read(ByteBuffer.wrap(into, done, Math.min(PIECE_BYTES, length - done)), offset + done);
            if (read < 0) {
                throw new EOFException();
            }
            crc.update(into, done, read);
            done += read;
        }
    }
}

package trigs.io;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.UserDefinedFileAttributeView;
import java.util.OptionalLong;
import java.util.zip.CRC32;
import java.util.zip.CheckedInputStream;

/**
 * The checksum of a file as trigs wrote it, kept in an extended attribute so that a folder of frames holds nothing but
 * frames. Some file systems have no such attributes, and most ways of copying drop them.
 */
final class WriteMark {
    private static final String ATTRIBUTE = "trigs.crc32";

    private WriteMark() {}

    static void put(Path file) {
        try {
            view(file).write(ATTRIBUTE, ByteBuffer.allocate(Long.BYTES).putLong(0, checksum(file)));
        } catch (IOException | UnsupportedOperationException ignored) {
            // The file will be recognised by its content.
        }
    }

    static OptionalLong of(Path file) {
        ByteBuffer mark = ByteBuffer.allocate(Long.BYTES);
        try {
            view(file).read(ATTRIBUTE, mark);
            return OptionalLong.of(mark.getLong(0));
        } catch (IOException | UnsupportedOperationException unmarked) {
            return OptionalLong.empty();
        }
    }

    static long checksum(Path file) throws IOException {
        CRC32 sum = new CRC32();
        try (InputStream in = new CheckedInputStream(Files.newInputStream(file), sum)) {
            in.transferTo(OutputStream.nullOutputStream());
        }
        return sum.getValue();
    }

    private static UserDefinedFileAttributeView view(Path file) {
        UserDefinedFileAttributeView view = Files.getFileAttributeView(file, UserDefinedFileAttributeView.class);
        if (view == null) {
            throw new UnsupportedOperationException();
        }
        return view;
    }
}

package trigs.io;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.Predicate;
import java.util.zip.CRC32;
import trigs.api.Internal;

/**
 * A last line that holds the checksum of a text which people may edit. It shows an edit where the file has lost its
 * mark, as it does in a copy, or in an editor that saves by renaming.
 *
 * @param opening starts a comment in the text's language, and {@code closing} ends it
 */
@Internal
public record ChecksumLine(String opening, String closing) {
    /** The text and its line, as UTF-8. */
    public byte[] appendedTo(String text) {
        byte[] bytes = text.getBytes(StandardCharsets.UTF_8);
        return (text + line(bytes, bytes.length)).getBytes(StandardCharsets.UTF_8);
    }

    /** @param withoutLine judges the text of a file that has no such line, as those of 0.1.0 and 0.2.0 have not */
    public boolean isIntact(Path file, Predicate<String> withoutLine) throws IOException {
        return Files.size(file) <= Limit.TEXT_FILE.max()
                && Heap.reading(file, () -> {
                    byte[] bytes = bytesOf(file);
                    String text = new String(bytes, StandardCharsets.ISO_8859_1);
                    int end = text.lastIndexOf(opening + "crc32 ");
                    return end < 0
                            ? withoutLine.test(text)
                            : text.substring(end).equals(line(bytes, end));
                });
    }

    private String line(byte[] text, int length) {
        CRC32 sum = new CRC32();
        sum.update(text, 0, length);
        return opening + "crc32 " + Long.toHexString(sum.getValue()) + closing + "\n";
    }

    private static byte[] bytesOf(Path file) {
        try {
            return Files.readAllBytes(file);
        } catch (IOException fault) {
            throw InputException.unreadable(file, fault);
        }
    }
}

package trigs.io;

import java.io.IOException;
import java.io.Reader;
import java.nio.file.Path;

/** Feeds a parser the text of a file, and refuses the file when a line is too long or the parser has filled the heap. */
final class GuardedReader extends Reader {
    /** A parser's tree takes up to about 60 bytes a character, so the heap grows by at most 16 MB between checks. */
    private static final int CHARACTERS_PER_CHECK = 1 << 18;

    private final Reader text;
    private final Path file;
    private final Limit lineLimit;
    private long lineLength;
    private int sinceCheck;

    GuardedReader(Reader text, Path file, Limit lineLimit) {
        this.text = text;
        this.file = file;
        this.lineLimit = lineLimit;
    }

    @Override
    public int read(char[] into, int offset, int length) throws IOException {
        int count = text.read(into, offset, Math.min(length, CHARACTERS_PER_CHECK));
        if (count <= 0) {
            return count;
        }
        int tail = 0;
        while (tail < count && !isLineEnd(into[offset + count - 1 - tail])) {
            tail++;
        }
        lineLength = tail < count ? tail : lineLength + count;
        lineLimit.require(file, lineLength);
        sinceCheck += count;
        if (sinceCheck >= CHARACTERS_PER_CHECK) {
            sinceCheck = 0;
            Heap.requireRoom(file);
        }
        return count;
    }

    private static boolean isLineEnd(char character) {
        return character == '\n' || character == '\r';
    }

    @Override
    public void close() throws IOException {
        text.close();
    }
}

package trigs.io;

import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.Objects;

/** A file that appears whole or not at all: written under another name, then moved over whatever was there. */
public final class AtomicFile implements AutoCloseable {
    private final Path target;
    private final Path draft;

    /** Writes a file's content. */
    public interface Content {
        void writeTo(OutputStream out) throws IOException;
    }

    /** Makes the folder and an empty draft. Closing without {@link #commit} leaves the target as it was. */
    public AtomicFile(Path target) {
        if (Files.isDirectory(target)) {
            throw new InputException(target, "is a folder; give the name of a file");
        }
        this.target = target;
        // Not createTempFile, whose files only their owner may read.
        draft = target.toAbsolutePath().resolveSibling(Drafts.newName());
        try {
            Path folder = Objects.requireNonNull(draft.getParent());
            if (!Files.isDirectory(folder)) {
                Files.createDirectories(folder);
            }
            Files.createFile(draft);
            // Ctrl-C ends the program without closing anything.
            draft.toFile().deleteOnExit();
        } catch (IOException fault) {
            throw InputException.unwritable(target, fault);
        }
    }

    public static void write(Path target, Content content) {
        write(target, content, true);
    }

    /** For a file that can be made again. It does not wait for the disk, so a power cut may leave it damaged. */
    public static void writeUnsynced(Path target, Content content) {
        write(target, content, false);
    }

    private static void write(Path target, Content content, boolean synced) {
        try (AtomicFile file = new AtomicFile(target)) {
            try (OutputStream out = new BufferedOutputStream(Files.newOutputStream(file.draft), 1 << 16)) {
                content.writeTo(out);
            } catch (IOException fault) {
                throw InputException.unwritable(target, fault);
            }
            if (synced) {
                file.commit();
            } else {
                file.rename();
            }
        }
    }

    /** Whether a file is the draft of some write, perhaps of one whose process was killed. */
    public static boolean isDraft(Path file) {
        return Drafts.isDraft(file);
    }

    /** Where to write. */
    public Path draft() {
        return draft;
    }

    public void commit() {
        try (FileChannel channel = FileChannel.open(draft, StandardOpenOption.WRITE)) {
            channel.force(true);
        } catch (IOException fault) {
            throw InputException.unwritable(target, fault);
        }
        rename();
        try (FileChannel folder = FileChannel.open(draft.resolveSibling("."))) {
            folder.force(true);
        } catch (IOException ignored) {
            // This only makes the new name outlast a power cut, and Windows cannot open a folder.
        }
    }

    void rename() {
        try {
            Files.move(draft, target, StandardCopyOption.ATOMIC_MOVE);
        } catch (IOException fault) {
            throw InputException.unwritable(target, fault);
        }
    }

    @Override
    public void close() {
        try {
            Files.deleteIfExists(draft);
        } catch (IOException fault) {
            throw InputException.unwritable(target, fault);
        }
    }
}

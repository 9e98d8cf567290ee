package trigs.io;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import trigs.api.Internal;

/** Lets one writer at a time into a folder, by a lock file. The system frees the lock of a process that is killed. */
@Internal
public final class FolderLock implements AutoCloseable {
    /** A process loses its lock when it closes any channel to the file, so a second thread must not open one. */
    private static final Set<Path> TAKEN = ConcurrentHashMap.newKeySet();

    private final Path file;
    private final FileChannel channel;
    private final boolean enforced;

    private FolderLock(Path file, FileChannel channel, boolean enforced) {
        this.file = file;
        this.channel = channel;
        this.enforced = enforced;
    }

    /** Makes the folder and the lock file if need be. Empty while another process or thread has the lock. */
    public static Optional<FolderLock> tryAcquire(Path folder, String name) throws IOException {
        if (!Files.isDirectory(folder)) {
            Files.createDirectories(folder);
        }
        Path file = folder.toRealPath().resolve(name);
        if (!TAKEN.add(file)) {
            return Optional.empty();
        }
        Optional<FolderLock> lock = Optional.empty();
        try {
            lock = lock(file);
            return lock;
        } finally {
            if (lock.isEmpty()) {
                TAKEN.remove(file);
            }
        }
    }

    private static Optional<FolderLock> lock(Path file) throws IOException {
        FileChannel.open(file, StandardOpenOption.CREATE, StandardOpenOption.WRITE)
                .close();
        Object before = identity(file);
        FileChannel channel = FileChannel.open(file, StandardOpenOption.CREATE, StandardOpenOption.WRITE);
        try {
            // The last owner may have deleted the file after it was opened here. A lock on that file keeps nobody out.
            if (channel.tryLock() != null && before.equals(identity(file))) {
                return Optional.of(new FolderLock(file, channel, true));
            }
        } catch (IOException noLocks) {
            return Optional.of(new FolderLock(file, channel, false));
        }
        channel.close();
        return Optional.empty();
    }

    private static Object identity(Path file) throws IOException {
        try {
            return Objects.requireNonNullElse(
                    Files.readAttributes(file, BasicFileAttributes.class).fileKey(), file);
        } catch (NoSuchFileException deleted) {
            return new Object();
        }
    }

    /** False on a file system without locks, as some clusters have, where other processes are not kept out. */
    public boolean isEnforced() {
        return enforced;
    }

    /** Deletes the lock file, which must be the last step before {@link #close}. */
    public void deleteFile() throws IOException {
        Files.deleteIfExists(file);
    }

    @Override
    public void close() throws IOException {
        try {
            channel.close();
        } finally {
            TAKEN.remove(file);
        }
    }
}

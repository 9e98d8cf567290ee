package trigs.capture.cache;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import trigs.io.InputException;
import trigs.io.Reporter;

/** Lets one run at a time write to a cache folder. The system frees the lock of a run that is killed. */
final class CacheLock {
    static final String FILE = "lock";

    private CacheLock() {}

    /** Runs {@code work} under the folder's lock. It is synchronized because a file lock does not separate threads. */
    static synchronized void withLock(Path folder, Reporter reporter, Runnable work) {
        try {
            if (!Files.isDirectory(folder)) {
                Files.createDirectories(folder);
            }
            try (FileChannel channel =
                    FileChannel.open(folder.resolve(FILE), StandardOpenOption.CREATE, StandardOpenOption.WRITE)) {
                if (acquire(channel, folder, reporter)) {
                    removeDrafts(folder);
                }
                work.run();
            }
        } catch (IOException fault) {
            throw new InputException(
                    folder,
                    "cannot hold the frame cache (" + fault + "). Set TRIGS_CACHE to a folder that you may write to.",
                    fault);
        }
    }

    /** Returns false on a file system without locks. Two runs may then decode the same frames, which is safe. */
    private static boolean acquire(FileChannel channel, Path folder, Reporter reporter) {
        try {
            if (channel.tryLock() == null) {
                reporter.note("Waiting for another run that is filling " + folder);
                channel.lock();
            }
            return true;
        } catch (IOException unsupported) {
            return false;
        }
    }

    /** Only the lock's owner writes drafts, so any draft that a new owner finds was left by a killed run. */
    private static void removeDrafts(Path folder) throws IOException {
        try (DirectoryStream<Path> drafts = Files.newDirectoryStream(folder, ".*.part")) {
            for (Path draft : drafts) {
                Files.deleteIfExists(draft);
            }
        }
    }
}

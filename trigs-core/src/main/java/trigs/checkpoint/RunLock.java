package trigs.checkpoint;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.DirectoryNotEmptyException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.stream.Stream;
import trigs.io.InputException;
import trigs.io.Reporter;

/** Keeps other processes out of a run folder. The system lets go of it when the process ends, however it ends. */
final class RunLock implements AutoCloseable {
    private final Path folder;
    private final Path file;
    private final boolean madeFolder;
    private final FileChannel channel;

    RunLock(RunFolder run, Reporter reporter) throws IOException {
        folder = run.path();
        file = run.lock();
        madeFolder = !Files.isDirectory(folder);
        if (madeFolder) {
            Files.createDirectories(folder);
        }
        channel = FileChannel.open(file, StandardOpenOption.CREATE, StandardOpenOption.WRITE);
        if (!acquire(reporter)) {
            channel.close();
            throw new InputException(
                    folder, "another trigs is training in this folder. Wait for it, stop it, or choose another --out.");
        }
    }

    private boolean acquire(Reporter reporter) {
        try {
            return channel.tryLock() != null;
        } catch (OverlappingFileLockException lockedByThisProcess) {
            return false;
        } catch (IOException noLocks) {
            reporter.warn(
                    folder + ": this file system has no locks, so nothing keeps a second training out of the folder.");
            return true;
        }
    }

    /** A run that was refused before it wrote anything leaves no folder behind. */
    @Override
    public void close() throws IOException {
        try (channel;
                Stream<Path> files = Files.list(folder)) {
            if (madeFolder && files.allMatch(file::equals)) {
                Files.delete(file);
                Files.delete(folder);
            }
        } catch (DirectoryNotEmptyException ignored) {
            // The next run is already moving in.
        }
    }
}

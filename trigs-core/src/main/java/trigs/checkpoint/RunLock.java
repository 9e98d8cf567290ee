package trigs.checkpoint;

import java.io.IOException;
import java.nio.file.DirectoryNotEmptyException;
import java.nio.file.Files;
import trigs.io.FolderLock;
import trigs.io.InputException;
import trigs.io.Reporter;

/** Keeps other processes out of a run folder. The system lets go of it when the process ends, however it ends. */
final class RunLock implements AutoCloseable {
    private final RunFolder run;
    private final boolean madeFolder;
    private final boolean madeFile;
    private final FolderLock lock;

    RunLock(RunFolder run, Reporter reporter) throws IOException {
        this.run = run;
        madeFolder = !Files.isDirectory(run.path());
        madeFile = !Files.exists(run.lock());
        lock = FolderLock.tryAcquire(run.path(), RunFolder.LOCK)
                .orElseThrow(() -> new InputException(
                        run.path(),
                        "another trigs is training in this folder. Wait for it, stop it, or choose another --out."));
        if (!lock.isEnforced()) {
            reporter.warn(run.path()
                    + ": this file system has no locks, so nothing keeps a second training out of the folder.");
        }
    }

    /** A run that was refused before it wrote anything leaves nothing behind. */
    @Override
    public void close() throws IOException {
        try (lock) {
            if (madeFile && !Files.isDirectory(run.checkpointFolder())) {
                lock.deleteFile();
                if (madeFolder) {
                    Files.delete(run.path());
                }
            }
        } catch (DirectoryNotEmptyException ignored) {
            // The folder holds a take's manifest, or the next run is already moving in.
        }
    }
}

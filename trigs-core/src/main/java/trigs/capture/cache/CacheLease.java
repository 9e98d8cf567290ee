package trigs.capture.cache;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.Timer;
import java.util.TimerTask;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import trigs.io.InputException;

/**
 * A running job's list of the chunks that it needs, which keeps them from eviction.
 *
 * <p>The job locks the file, so the lease ends at once if the job is killed. A cluster's file system may not show that
 * lock to other hosts. They go by the file's age instead, and the job renews it every minute.
 */
final class CacheLease implements AutoCloseable {
    static final String FOLDER = ".leases";

    private static final Duration RENEWAL = Duration.ofMinutes(1);
    private static final Duration EXPIRY = Duration.ofMinutes(15);

    /** The offset of the locked byte. It lies beyond the text, because Windows lets nobody read a locked range. */
    private static final long LOCKED_BYTE = 1L << 40;

    /**
     * A lease's first line, which names the running kernel by its boot id. Only locks of the same kernel are trusted.
     */
    private static final String HOST = "host " + bootId();

    /** This process's leases, by file name. It must not open them again: closing any channel drops a POSIX lock. */
    private static final Map<String, List<String>> OWN = new ConcurrentHashMap<>();

    private final Path file;
    private final FileChannel channel;
    private final Timer renewal = new Timer("trigs-cache-lease", true);

    /** Each chunk is given as FOLDER/FILE under {@code home}. The caller holds the lock of {@code home}. */
    CacheLease(Path home, List<String> chunks) throws IOException {
        file = Files.createDirectories(home.resolve(FOLDER))
                .resolve(UUID.randomUUID().toString());
        OWN.put(file.getFileName().toString(), chunks);
        channel = FileChannel.open(file, StandardOpenOption.CREATE_NEW, StandardOpenOption.WRITE);
        String text = (lock(channel) ? HOST : "host without locks") + "\n" + String.join("\n", chunks) + "\n";
        for (ByteBuffer bytes = StandardCharsets.UTF_8.encode(text); bytes.hasRemaining(); ) {
            channel.write(bytes);
        }
        renewal.schedule(new Renewal(), RENEWAL.toMillis(), RENEWAL.toMillis());
    }

    /** The chunks that running jobs need. It removes the leases of jobs that have ended. */
    static Set<String> chunksInUse(Path home) {
        Set<String> chunks = new HashSet<>();
        for (Path lease : CacheStore.children(home.resolve(FOLDER))) {
            List<String> own = OWN.get(lease.getFileName().toString());
            chunks.addAll(own != null ? own : chunksIfRunning(lease));
        }
        return chunks;
    }

    private static List<String> chunksIfRunning(Path lease) {
        try {
            List<String> lines = Files.readAllLines(lease);
            boolean sameHost = !lines.isEmpty() && lines.get(0).equals(HOST);
            long age = System.currentTimeMillis()
                    - Files.getLastModifiedTime(lease).toMillis();
            if (isLocked(lease) || (!sameHost && age < EXPIRY.toMillis())) {
                return lines.stream().skip(1).toList();
            }
            CacheStore.delete(lease);
            return List.of();
        } catch (NoSuchFileException ended) {
            return List.of();
        } catch (IOException fault) {
            throw InputException.unreadable(lease, fault);
        }
    }

    private static boolean lock(FileChannel channel) {
        try {
            return channel.tryLock(LOCKED_BYTE, 1, false) != null;
        } catch (IOException unsupported) {
            return false;
        }
    }

    private static boolean isLocked(Path lease) {
        try (FileChannel channel = FileChannel.open(lease)) {
            return channel.tryLock(LOCKED_BYTE, 1, true) == null;
        } catch (IOException unsupported) {
            return false;
        }
    }

    private static String bootId() {
        try {
            return Files.readString(Path.of("/proc/sys/kernel/random/boot_id")).strip();
        } catch (IOException notLinux) {
            return System.getProperty("os.name");
        }
    }

    @Override
    public void close() {
        renewal.cancel();
        try {
            channel.close();
        } catch (IOException ignored) {
            // The lock ends with the process at the latest.
        }
        CacheStore.delete(file);
        OWN.remove(file.getFileName().toString());
    }

    /**
     * Renews the lease by rewriting its first byte. Setting the time by path would open the file again, and drop the
     * lock.
     */
    private final class Renewal extends TimerTask {
        @Override
        public void run() {
            try {
                channel.write(StandardCharsets.UTF_8.encode(HOST.substring(0, 1)), 0);
            } catch (IOException ignored) {
                // The next renewal may succeed, and a chunk that is evicted meanwhile is made again.
            }
        }
    }
}

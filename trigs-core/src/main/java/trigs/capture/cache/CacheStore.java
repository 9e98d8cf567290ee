package trigs.capture.cache;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import trigs.api.Internal;
import trigs.capture.CachedCapture;
import trigs.io.AtomicFile;
import trigs.io.Reporter;

/**
 * The frames of all captures under one folder, and their eviction. A chunk's modification time is that of its last use.
 * Only files that the cache itself writes are counted or removed.
 */
@Internal
public final class CacheStore {
    /** The file in each capture's cache folder that records the capture's path, for listings. */
    static final String SOURCE_FILE = "capture.txt";

    private static final Pattern CHUNK = Pattern.compile("[0-9a-f]{32}\\.frames");

    /** A draft that has not grown for this long was left by a killed run. */
    private static final Duration DRAFT_EXPIRY = Duration.ofHours(1);

    private final Path home;

    private record StoredChunk(Path file, long bytes, long lastUsed, boolean inUse) {
        Path folder() {
            return file.resolveSibling(".").normalize();
        }
    }

    public CacheStore(Path home) {
        this.home = home;
    }

    /** Every cached capture, the most recently used first. */
    public List<CachedCapture> list() {
        Map<Path, List<StoredChunk>> byFolder = chunks().stream().collect(Collectors.groupingBy(StoredChunk::folder));
        return byFolder.entrySet().stream()
                .map(entry -> new CachedCapture(
                        entry.getKey().getFileName().toString(),
                        sourceOf(entry.getKey()),
                        entry.getValue().stream().mapToLong(StoredChunk::bytes).sum(),
                        Instant.ofEpochMilli(entry.getValue().stream()
                                .mapToLong(StoredChunk::lastUsed)
                                .max()
                                .orElse(0)),
                        entry.getValue().stream().anyMatch(StoredChunk::inUse)))
                .sorted(Comparator.comparing(CachedCapture::lastUsed).reversed())
                .toList();
    }

    /**
     * Removes the chunks in the named cache folders, except those that a running job needs. Returns the bytes freed.
     */
    public long clear(Set<String> names) {
        return remove(
                Long.MAX_VALUE,
                chunk -> names.contains(chunk.folder().getFileName().toString()));
    }

    /** Removes the chunks of these {@link #key keys} that no running job needs. */
    void drop(Set<String> keys) {
        remove(Long.MAX_VALUE, chunk -> keys.contains(key(chunk.file())));
    }

    long storedBytes() {
        return chunks().stream().mapToLong(StoredChunk::bytes).sum();
    }

    long evictableBytes() {
        return chunks().stream()
                .filter(chunk -> !chunk.inUse())
                .mapToLong(StoredChunk::bytes)
                .sum();
    }

    /** Removes the least recently used chunks that no running job needs, until {@code bytes} are freed or none is left. */
    long evict(long bytes) {
        return bytes > 0 ? remove(bytes, chunk -> true) : 0;
    }

    private long remove(long bytes, Predicate<StoredChunk> chosen) {
        long[] freed = {0};
        // A job takes its lease under this lock too, so none can start between the listing and the removal.
        CacheLock.withLock(home, Reporter.SILENT, () -> {
            List<StoredChunk> chunks = new ArrayList<>(chunks());
            chunks.sort(Comparator.comparingLong(StoredChunk::lastUsed));
            for (StoredChunk chunk : chunks) {
                if (freed[0] < bytes && !chunk.inUse() && chosen.test(chunk) && delete(chunk.file())) {
                    freed[0] += chunk.bytes();
                }
            }
            Set<String> leased = CacheLease.chunksInUse(home).stream()
                    .map(chunk -> chunk.replaceFirst("/.*", ""))
                    .collect(Collectors.toSet());
            chunks.stream()
                    .map(StoredChunk::folder)
                    .distinct()
                    .filter(folder -> !leased.contains(folder.getFileName().toString()))
                    .forEach(CacheStore::deleteIfEmpty);
        });
        return freed[0];
    }

    private List<StoredChunk> chunks() {
        Set<String> inUse = CacheLease.chunksInUse(home);
        long now = System.currentTimeMillis();
        List<StoredChunk> chunks = new ArrayList<>();
        for (Path folder : children(home)) {
            for (Path path : children(folder)) {
                File file = path.toFile();
                boolean draft = AtomicFile.isDraft(path);
                if (draft || CHUNK.matcher(file.getName()).matches()) {
                    boolean needed =
                            draft ? now - file.lastModified() < DRAFT_EXPIRY.toMillis() : inUse.contains(key(path));
                    chunks.add(new StoredChunk(path, file.length(), file.lastModified(), needed));
                }
            }
        }
        return chunks;
    }

    /** A chunk's key, FOLDER/FILE. Every job gets the same key, however it spells the cache's path. */
    static String key(Path chunk) {
        return chunk.getName(chunk.getNameCount() - 2) + "/" + chunk.getFileName();
    }

    private static void deleteIfEmpty(Path folder) {
        List<Path> bookkeeping = List.of(folder.resolve(SOURCE_FILE), folder.resolve(CacheLock.FILE));
        if (bookkeeping.containsAll(children(folder))) {
            bookkeeping.forEach(CacheStore::delete);
            delete(folder);
        }
    }

    private static String sourceOf(Path folder) {
        try {
            return Files.readString(folder.resolve(SOURCE_FILE)).strip();
        } catch (IOException fromAnEarlierRelease) {
            return "";
        }
    }

    /** A folder's entries. Empty for a file, or for a folder that is absent or unreadable. */
    static List<Path> children(Path folder) {
        String[] names = folder.toFile().list();
        return names == null
                ? List.of()
                : Arrays.stream(names).map(folder::resolve).toList();
    }

    /** Returns false if the file cannot be removed, as with another user's file in a shared cache. */
    static boolean delete(Path file) {
        return file.toFile().delete();
    }
}

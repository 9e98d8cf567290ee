package trigs.capture.cache;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import trigs.api.Internal;
import trigs.camera.Feed;
import trigs.capture.CacheSize;
import trigs.capture.decode.FeedDecoder;
import trigs.capture.files.Names;
import trigs.image.PackedPicture;
import trigs.image.Picture;
import trigs.io.AtomicFile;
import trigs.io.ByteSizes;
import trigs.io.Fingerprint;
import trigs.io.InputException;
import trigs.io.Reporter;
import trigs.math.Workers;

/**
 * The training cameras' pictures on disk, decoded once. Each chunk is named by a hash of its sources and settings and
 * is written atomically, so a stale or half-written one is never read, and a lost or damaged one is made again.
 */
@Internal
public final class FrameCache implements AutoCloseable {
    /** Part of every chunk's name. Raise it when the stored bytes or the making of a picture change. */
    private static final int VERSION = 2;

    /** Chunks start at source frames that are multiples of this, so that overlapping clips share chunks. */
    private static final int CHUNK_FRAMES = 60;

    private static final double SPACE_MARGIN = 1.1;

    /** An upper bound on a chunk's size over its raw pixels' size, allowing for masks and the reference frame. */
    private static final double WORST_GROWTH = 1.6;

    private final Path home;
    private final Path capture;
    private final Path folder;
    private final CacheStore store;
    private final Map<String, List<CacheChunk>> chunksByFeed = new LinkedHashMap<>();
    private @Nullable CacheLease lease;

    public FrameCache(Path home, Path capture, List<FeedDecoder> decoders) {
        this.home = home;
        this.capture = capture;
        store = new CacheStore(home);
        folder = home.resolve(Names.of(capture).replaceAll("[^\\w.-]", "_") + "-"
                + hash(capture.toString()).substring(0, 8));
        Map<List<Path>, String> fingerprints = new HashMap<>();
        for (FeedDecoder decoder : decoders) {
            List<CacheChunk> chunks = new ArrayList<>();
            for (int from = 0, to; from < decoder.feed().frames(); from = to) {
                to = Math.min(decoder.feed().frames(), from + CHUNK_FRAMES - (decoder.first() + from) % CHUNK_FRAMES);
                String identity =
                        decoder.identity(from, to, files -> fingerprints.computeIfAbsent(files, Fingerprint::of));
                chunks.add(new CacheChunk(decoder, from, to, folder.resolve(hash(VERSION + identity) + ".frames")));
            }
            chunksByFeed.put(decoder.feed().name(), chunks);
        }
    }

    /** @param spare a picture whose arrays may be reused, or null */
    public Picture picture(Feed feed, int frame, @Nullable Picture spare) {
        CacheChunk chunk = chunkOf(feed, frame);
        return read(chunk, frame, spare)
                .or(() -> remake(chunk, frame))
                .orElseThrow(() -> new InputException(
                        chunk.file(),
                        "does not read back as it was written. Set TRIGS_CACHE to a folder on a reliable disk."));
    }

    /** Returns nothing for a lost or damaged chunk, which {@link #picture} makes again. */
    public Optional<PackedPicture> packedPicture(Feed feed, int frame, IntFunction<ByteBuffer> memory) {
        CacheChunk chunk = chunkOf(feed, frame);
        try {
            return chunk.readPacked(frame, memory);
        } catch (IOException fault) {
            throw InputException.unreadable(chunk.file(), fault);
        }
    }

    private CacheChunk chunkOf(Feed feed, int frame) {
        List<CacheChunk> chunks = chunksByFeed.get(feed.name());
        if (chunks == null) {
            throw new IllegalArgumentException("camera " + feed.name() + " is not a training camera");
        }
        Objects.checkIndex(frame, feed.frames());
        return chunks.get((chunks.get(0).decoder().first() % CHUNK_FRAMES + frame) / CHUNK_FRAMES);
    }

    /** Decodes the missing chunks, and protects all of the clip's chunks from eviction until {@link #close}. */
    public void fill(Workers workers, Reporter reporter) {
        fill(CacheLimit.of(System.getenv()), workers, reporter);
    }

    void fill(long limit, Workers workers, Reporter reporter) {
        takeLease();
        try {
            if (!missing().isEmpty()) {
                CacheLock.withLock(folder, reporter, () -> {
                    List<CacheChunk> missing = missing();
                    if (!missing.isEmpty()) {
                        makeRoom(missing, limit, reporter);
                        byte[] source = (capture + "\n").getBytes(StandardCharsets.UTF_8);
                        AtomicFile.writeUnsynced(folder.resolve(CacheStore.SOURCE_FILE), out -> out.write(source));
                        ChunkWriter.writeAll(missing, workers, reporter);
                    }
                });
            }
            keepToLimit(limit, reporter);
        } catch (RuntimeException fault) {
            close();
            throw fault;
        }
        CacheSize size = size();
        reporter.note("Frame cache: " + ByteSizes.format(size.storedBytes()) + " for "
                + ByteSizes.format(size.rawBytes()) + " of pixels, in " + folder);
    }

    @Override
    public synchronized void close() {
        if (lease != null) {
            markUsed();
            lease.close();
            lease = null;
        }
    }

    private synchronized void takeLease() {
        try {
            CacheLock.withLock(home, Reporter.SILENT, () -> {
                try {
                    lease = new CacheLease(
                            home,
                            chunks().map(chunk -> CacheStore.key(chunk.file())).toList());
                } catch (IOException fault) {
                    throw InputException.unwritable(home, fault);
                }
            });
        } catch (InputException readOnly) {
            // A read-only cache that another user filled is usable without a lease. A later write reports its own
            // failure.
        }
        markUsed();
    }

    private void markUsed() {
        long now = System.currentTimeMillis();
        chunks().forEach(chunk -> chunk.file().toFile().setLastModified(now));
    }

    private void makeRoom(List<CacheChunk> missing, long limit, Reporter reporter) {
        long room = limit - store.storedBytes();
        long raw = missing.stream()
                .mapToLong(chunk -> 3 * chunk.pixels() * chunk.frames())
                .sum();
        // The estimate decodes two frames, which is worth it only where room may be short.
        if (WORST_GROWTH * raw <= Math.min(room, freeBytes())) {
            reporter.note("Decoding " + ByteSizes.format(raw) + " of pixels once into the cache; "
                    + ByteSizes.format(freeBytes()) + " is free.");
            return;
        }
        long bytes = estimate(missing);
        requireSpace(bytes);
        evict(Math.max(bytes - room, (long) (SPACE_MARGIN * bytes) - freeBytes()), reporter);
        reporter.note("Decoding frames once into about " + ByteSizes.format(bytes) + " of cache; "
                + ByteSizes.format(freeBytes()) + " is free.");
    }

    /**
     * Evicts again after filling, since the estimate may have been low, other jobs may have written, or the limit may
     * be new.
     */
    private void keepToLimit(long limit, Reporter reporter) {
        long excess = store.storedBytes() - limit;
        if (lease != null && excess > evict(excess, reporter)) {
            reporter.warn(home + ": is over its limit of " + ByteSizes.format(limit)
                    + ", because running jobs need what it holds. " + CacheLimit.VARIABLE + " sets the limit.");
        }
    }

    private long evict(long bytes, Reporter reporter) {
        long freed = store.evict(bytes);
        if (freed > 0) {
            reporter.note("Removed " + ByteSizes.format(freed) + " of the least recently used frames from the cache.");
        }
        return freed;
    }

    /** Removes the chunks that no running job needs. */
    public void drop() {
        store.drop(chunks().map(chunk -> CacheStore.key(chunk.file())).collect(Collectors.toSet()));
    }

    public CacheSize size() {
        long raw =
                chunks().mapToLong(chunk -> 3 * chunk.pixels() * chunk.frames()).sum();
        return new CacheSize(
                folder,
                raw,
                chunks().mapToLong(chunk -> chunk.file().toFile().length()).sum(),
                estimate(missing()),
                freeBytes());
    }

    private Stream<CacheChunk> chunks() {
        return chunksByFeed.values().stream().flatMap(List::stream);
    }

    private List<CacheChunk> missing() {
        return chunks().filter(chunk -> !Files.exists(chunk.file())).toList();
    }

    private static long estimate(List<CacheChunk> chunks) {
        Optional<CacheChunk> sample = chunks.stream().max(Comparator.comparingInt(CacheChunk::frames));
        double bytesPerPixel = sample.map(chunk -> (double) chunk.sampleFrameBytes() / chunk.pixels())
                .orElse(0.0);
        return Math.round(bytesPerPixel
                * chunks.stream()
                        .mapToLong(chunk -> chunk.pixels() * chunk.frames())
                        .sum());
    }

    private long freeBytes() {
        Path existing = folder.toAbsolutePath();
        while (!Files.exists(existing) && existing.getParent() != null) {
            existing = existing.getParent();
        }
        return existing.toFile().getUsableSpace();
    }

    /** Refuses a clip that would not fit on the disk even after eviction, before anything is evicted. */
    void requireSpace(long bytes) {
        long free = freeBytes() + store.evictableBytes();
        if (SPACE_MARGIN * bytes > free) {
            throw new InputException(
                    folder,
                    "has " + ByteSizes.format(free) + " free, and the decoded frames need about "
                            + ByteSizes.format(bytes)
                            + ". Set TRIGS_CACHE to a larger disk, or use --frames or --downscale.");
        }
    }

    private Optional<Picture> remake(CacheChunk chunk, int frame) {
        CacheLock.withLock(folder, Reporter.SILENT, () -> {
            if (read(chunk, frame, null).isEmpty()) {
                ChunkWriter.write(List.of(chunk), 1, () -> {});
            }
        });
        return read(chunk, frame, null);
    }

    private static Optional<Picture> read(CacheChunk chunk, int frame, @Nullable Picture spare) {
        try {
            return chunk.read(frame, spare);
        } catch (IOException fault) {
            throw InputException.unreadable(chunk.file(), fault);
        }
    }

    private static String hash(String text) {
        try {
            return HexFormat.of()
                    .formatHex(
                            MessageDigest.getInstance("SHA-256").digest(text.getBytes(StandardCharsets.UTF_8)), 0, 16);
        } catch (NoSuchAlgorithmException impossible) {
            throw new IllegalStateException(impossible);
        }
    }
}

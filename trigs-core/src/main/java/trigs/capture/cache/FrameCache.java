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
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.IntFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import trigs.camera.Feed;
import trigs.capture.CacheSize;
import trigs.capture.Capture;
import trigs.capture.decode.FeedDecoder;
import trigs.capture.files.Names;
import trigs.image.PackedPicture;
import trigs.image.Picture;
import trigs.io.ByteSizes;
import trigs.io.InputException;
import trigs.io.Reporter;
import trigs.math.Workers;

/**
 * The training cameras' pictures on disk, decoded once. Each chunk is named by a hash of its sources and settings and
 * is written atomically, so a stale or half-written one is never read, and a lost or damaged one is made again.
 */
public final class FrameCache {
    /** Raise it when the stored bytes or the making of a picture change. */
    private static final int VERSION = 1;

    /** Chunks start at multiples of this in the source, so that overlapping clips share them. */
    private static final int CHUNK_FRAMES = 60;

    private static final double SPACE_MARGIN = 1.1;

    private final Path folder;
    private final Map<String, List<CacheChunk>> chunksByFeed = new LinkedHashMap<>();

    public FrameCache(Path home, Path capture, List<FeedDecoder> decoders) {
        folder = home.resolve(Names.of(capture).replaceAll("[^\\w.-]", "_") + "-"
                + hash(capture.toString()).substring(0, 8));
        for (FeedDecoder decoder : decoders) {
            List<CacheChunk> chunks = new ArrayList<>();
            for (int from = 0, to; from < decoder.feed().frames(); from = to) {
                to = Math.min(decoder.feed().frames(), from + CHUNK_FRAMES - (decoder.first() + from) % CHUNK_FRAMES);
                chunks.add(new CacheChunk(
                        decoder, from, to, folder.resolve(hash(VERSION + decoder.identity(from, to)) + ".frames")));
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
                        "does not read back as it was written. Set TRIGS_CACHE to a folder on a sound disk."));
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

    /** Decodes what is not there yet. */
    public void fill(Workers workers, Reporter reporter) {
        if (!missing().isEmpty()) {
            CacheLock.holding(folder, reporter, () -> {
                List<CacheChunk> missing = missing();
                if (!missing.isEmpty()) {
                    requireSpace(estimate(missing), reporter);
                    decode(missing, workers, reporter);
                }
            });
        }
        CacheSize size = size();
        reporter.note("Frame cache: " + ByteSizes.format(size.storedBytes()) + " for "
                + ByteSizes.format(size.rawBytes()) + " of pixels, in " + folder);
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

    public void requireSpace(long bytes, Reporter reporter) {
        long free = freeBytes();
        if (SPACE_MARGIN * bytes > free) {
            throw new InputException(
                    folder,
                    "has " + ByteSizes.format(free) + " free, and the decoded frames need about "
                            + ByteSizes.format(bytes)
                            + ". Set TRIGS_CACHE to a larger disk, or use --frames or --downscale.");
        }
        reporter.note("Decoding frames once into about " + ByteSizes.format(bytes) + " of cache; "
                + ByteSizes.format(free) + " is free.");
    }

    private static void decode(List<CacheChunk> chunks, Workers workers, Reporter reporter) {
        long bytesPerDecoder = chunks.stream()
                .mapToLong(chunk -> chunk.decoder().workingBytes())
                .max()
                .orElse(1);
        int affordable =
                (int) Math.max(1, Math.min(workers.count(), Runtime.getRuntime().maxMemory() / 2 / bytesPerDecoder));
        List<List<CacheChunk>> batches = batches(chunks, Math.max(1, chunks.size() / affordable / 2));
        int threads = Math.min(affordable, batches.size());
        AtomicInteger nextBatch = new AtomicInteger();
        AtomicLong done = new AtomicLong();
        try (Reporter.Progress progress = reporter.begin(
                "Decoding", chunks.stream().mapToLong(CacheChunk::frames).sum())) {
            workers.forEach(threads, (task, worker) -> {
                try {
                    for (int batch = nextBatch.getAndIncrement();
                            batch < batches.size();
                            batch = nextBatch.getAndIncrement()) {
                        write(
                                batches.get(batch),
                                workers.count() / threads,
                                () -> progress.advanceTo(done.incrementAndGet(), ""));
                    }
                } finally {
                    // After a fault the other threads start nothing new.
                    nextBatch.set(batches.size());
                }
            });
        }
    }

    /** Neighbouring chunks of a feed share one pass of the decoder, up to a length that keeps every thread busy. */
    private static List<List<CacheChunk>> batches(List<CacheChunk> chunks, int longest) {
        List<List<CacheChunk>> batches = new ArrayList<>();
        int start = 0;
        for (int i = 1; i <= chunks.size(); i++) {
            boolean continues = i < chunks.size()
                    && i - start < longest
                    && chunks.get(i).from() == chunks.get(i - 1).to()
                    && chunks.get(i)
                            .decoder()
                            .feed()
                            .equals(chunks.get(start).decoder().feed());
            if (!continues) {
                batches.add(chunks.subList(start, i));
                start = i;
            }
        }
        return batches;
    }

    private static void write(List<CacheChunk> batch, int threads, Runnable afterFrame) {
        try (Capture.Frames pictures = batch.get(0).decoder().open(batch.get(0).from(), threads)) {
            batch.forEach(chunk -> chunk.write(pictures, afterFrame));
        }
    }

    private Optional<Picture> remake(CacheChunk chunk, int frame) {
        CacheLock.holding(folder, Reporter.SILENT, () -> {
            if (read(chunk, frame, null).isEmpty()) {
                write(List.of(chunk), 1, () -> {});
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

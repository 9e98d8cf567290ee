package trigs.capture.cache;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import trigs.capture.Capture;
import trigs.io.Reporter;
import trigs.math.Workers;

/** Decodes chunks on as many threads as there are cores and memory for. */
final class ChunkWriter {
    private ChunkWriter() {}

    static void writeAll(List<CacheChunk> chunks, Workers workers, Reporter reporter) {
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

    /** The chunks must follow one another in one feed. */
    static void write(List<CacheChunk> batch, int threads, Runnable afterFrame) {
        try (Capture.Frames pictures =
                batch.get(0).decoder().openReusing(batch.get(0).from(), threads)) {
            batch.forEach(chunk -> chunk.write(pictures, afterFrame));
        }
    }
}

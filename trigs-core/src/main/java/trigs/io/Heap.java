package trigs.io;

import java.nio.file.Path;
import java.util.function.Supplier;
import trigs.api.Internal;

/** Refuses, by its name, a file that is within its {@link Limit}s but does not fit the Java heap. */
@Internal
public final class Heap {
    /** The launcher's young generation has this size, or up to a tenth of a large heap. */
    private static final long YOUNG_BYTES = 96L << 20;

    private Heap() {}

    /** Runs a reader of {@code file}. What the reader had allocated is garbage by the time that the refusal is made. */
    public static <T> T reading(Path file, Supplier<T> reader) {
        try {
            return reader.get();
        } catch (OutOfMemoryError fault) {
            throw exceededBy(file);
        }
    }

    /** Refuses a file whose content is known to need more bytes than the whole heap has. */
    public static void require(Path file, long bytes) {
        if (bytes > Runtime.getRuntime().maxMemory()) {
            throw refusal(file, "needs at least " + ByteSizes.format(bytes) + " of memory, which is more than", bytes);
        }
    }

    /**
     * Refuses {@code file} if the heap is nearly full of live objects. A parser that makes many small objects calls this
     * every few megabytes, because the JVM would collect garbage for minutes before it gave up.
     */
    public static void requireRoom(Path file) {
        requireFree(file, 0);
    }

    /** Refuses {@code file} if the objects that are about to be made for its records would nearly fill the heap. */
    public static void requireRoomFor(Path file, long records, int bytesPerRecord) {
        // A small file is not to blame for a full heap.
        if (records * bytesPerRecord >= 1 << 24) {
            requireFree(file, records * bytesPerRecord);
        }
    }

    private static void requireFree(Path file, long moreBytes) {
        // With less free than the young generation holds, every collection is a full one and frees little.
        long heap = Runtime.getRuntime().maxMemory();
        long reserve = Math.max(heap / 10, Math.min(YOUNG_BYTES, heap / 5));
        // The gap between the two thresholds keeps the collections apart.
        if (freeBytes() - moreBytes < reserve * 2 / 3) {
            System.gc();
            if (freeBytes() - moreBytes < reserve) {
                throw exceededBy(file);
            }
        }
    }

    public static InputException exceededBy(Path file) {
        return refusal(file, "does not fit in", Runtime.getRuntime().maxMemory());
    }

    private static long freeBytes() {
        Runtime runtime = Runtime.getRuntime();
        return runtime.maxMemory() - runtime.totalMemory() + runtime.freeMemory();
    }

    private static InputException refusal(Path file, String problem, long leastBytes) {
        return new InputException(
                file,
                problem + " the Java heap of "
                        + ByteSizes.format(Runtime.getRuntime().maxMemory())
                        + ". Allow more, as with TRIGS_JAVA_OPTS=-Xmx" + ((2 * leastBytes >> 30) + 2)
                        + "g, or use a smaller file.");
    }
}

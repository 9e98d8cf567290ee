package trigs.capture;

import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Set;
import trigs.capture.cache.CacheLimit;
import trigs.capture.cache.CacheStore;
import trigs.io.UserCache;

/**
 * One capture's entry in the user's frame cache.
 *
 * @param name the name of the capture's folder in the cache
 * @param source the capture's own folder; empty where an earlier release wrote the frames
 * @param inUse whether a running job needs some of the frames
 */
public record CachedCapture(String name, String source, long bytes, Instant lastUsed, boolean inUse) {
    public static Path home() {
        return UserCache.folder("frames");
    }

    /** The cache's size limit in bytes, or {@link Long#MAX_VALUE} if it has none. */
    public static long limit() {
        return CacheLimit.of(System.getenv());
    }

    /** Every cached capture, the most recently used first. */
    public static List<CachedCapture> list() {
        return new CacheStore(home()).list();
    }

    /** Removes this capture's frames, except those that a running job needs. Returns the bytes freed. */
    public long clear() {
        return new CacheStore(home()).clear(Set.of(name));
    }
}

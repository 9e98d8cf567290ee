package trigs.capture;

import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Set;
import trigs.capture.cache.CacheLimit;
import trigs.capture.cache.CacheStore;
import trigs.io.UserCache;

/**
 * What the user's frame cache holds of one capture.
 *
 * @param name of its folder in the cache
 * @param source the capture's own folder; empty where an earlier release wrote the frames
 * @param inUse whether a running job needs some of them
 */
public record CachedCapture(String name, String source, long bytes, Instant lastUsed, boolean inUse) {
    public static Path home() {
        return UserCache.folder("frames");
    }

    /** In bytes; the greatest long for no limit. */
    public static long limit() {
        return CacheLimit.of(System.getenv());
    }

    /** The most recently used first. */
    public static List<CachedCapture> list() {
        return new CacheStore(home()).list();
    }

    /** Removes all of its frames that no running job needs, and returns the bytes freed. */
    public long clear() {
        return new CacheStore(home()).clear(Set.of(name));
    }
}

package trigs.capture;

import java.nio.file.Path;

/**
 * The disk space of a clip's frame cache, in bytes.
 *
 * @param rawBytes the size of the clip's pictures without compression
 * @param storedBytes the size of the frames that are cached already
 * @param missingBytes the estimated size of the frames that are not cached yet
 */
public record CacheSize(Path folder, long rawBytes, long storedBytes, long missingBytes, long freeBytes) {}

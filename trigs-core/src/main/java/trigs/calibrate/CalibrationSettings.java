package trigs.calibrate;

import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What to calibrate, and how.
 *
 * @param out where the result goes, which may be {@code folder}
 * @param from the part of each video that is looked at, in seconds on its own clock, with {@code to}
 * @param maxOffset how many seconds apart videos may start, beyond what their sound tells
 * @param fps overrides the videos' own rates
 */
public record CalibrationSettings(
        Path folder,
        Path out,
        double from,
        double to,
        double maxOffset,
        @Nullable Double fps,
        Units units) {
    /** The distance between two cameras; with no names, between the two that are farthest apart. */
    public record Units(List<String> cameras, double distance) {}
}

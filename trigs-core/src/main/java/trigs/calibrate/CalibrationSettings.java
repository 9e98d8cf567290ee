package trigs.calibrate;

import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What to calibrate, and how.
 *
 * @param out where the result goes, which may be {@code folder}
 * @param from the start of the part of each video that is used, in seconds on its own clock; {@code to} is the end
 * @param maxOffset by how many seconds two videos' starts may differ, beyond the offset that their sound gives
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
    /** The distance between two cameras; with no names, between the two cameras farthest apart. */
    public record Units(List<String> cameras, double distance) {}
}

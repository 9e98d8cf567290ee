package trigs.io;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import trigs.api.Internal;

/**
 * The limits on the size and nesting of everything that trigs parses. docs/limits.md is tested against this table.
 * A file within its limits may yet be too large for the heap, which {@link Heap} checks.
 */
@Internal
public enum Limit {
    TEXT_FILE(256L << 20, "bytes", "a JSON, XML or CSV file"),
    TOML_FILE(16L << 20, "bytes", "a TOML file"),
    YAML_FILE(3L << 20, "bytes", "a YAML file"),
    NESTING(64, "levels", "nesting in JSON, YAML, TOML or XML"),
    JSON_STRING(20_000_000, "characters", "a string in JSON"),
    COLMAP_FILE(64L << 30, "bytes", "a file of a COLMAP model"),
    COLMAP_IMAGES(500_000, "images", "the images, or the cameras, of a COLMAP model", "Keep fewer of them."),
    TEXT_LINE(64_000_000, "characters", "a line of a COLMAP text file"),
    CLOUD_POINTS(200_000_000, "points", "a point cloud", "Thin it out."),
    NUMPY_ARRAY(1L << 30, "bytes", "a NumPy array, unpacked"),
    PLY_HEADER(1L << 20, "bytes", "a PLY header"),
    GAUSSIANS(22_000_000, "Gaussians", "a model", "Thin it out."),
    CHECKPOINT_HEADER(100_000_000, "bytes", "the header of a checkpoint or a .trigs file"),
    RIG_FRAMES(100_000_000, "frames", "the clip of a checkpoint or a take"),
    CAMERA_SIDE(65_535, "pixels", "a side of a calibrated camera"),
    PICKLE(1L << 20, "bytes", "the pickle in a .pth file, unpacked"),
    TORCH_STORAGE(256L << 20, "bytes", "a storage in a .pth file, unpacked"),
    PICTURE_FILE(1L << 30, "bytes", "a picture's or a mask's file", "Save it smaller."),
    PICTURE_PIXELS(200_000_000, "pixels", "a picture or a mask", "Save it smaller."),
    VIDEO_SIDE(16_384, "pixels", "a side of a video", "Scale it down."),
    SWEEP_RUNS(100_000, "runs", "a sweep plan", "Split it into several plans."),
    VIEWER_REQUEST(256L << 10, "bytes", "a request to the viewer");

    private final long max;
    private final String unit;
    private final String subject;
    private final String remedy;

    Limit(long max, String unit, String subject) {
        this(max, unit, subject, "Check that it is the right file, and whole.");
    }

    Limit(long max, String unit, String subject, String remedy) {
        this.max = max;
        this.unit = unit;
        this.subject = subject;
        this.remedy = remedy;
    }

    /** The largest amount that is accepted. */
    public long max() {
        return max;
    }

    /** {@link #max} for a limit that fits an int. */
    public int maxInt() {
        return Math.toIntExact(max);
    }

    /** What the limit applies to, such as "a TOML file". */
    String subject() {
        return subject;
    }

    /** The limit with its unit, such as "16 MiB". */
    String amount() {
        if (unit.equals("bytes") && max % 1024 == 0) {
            int power = Math.min(3, Long.numberOfTrailingZeros(max) / 10);
            return (max >> 10 * power) + " " + "KMG".charAt(power - 1) + "iB";
        }
        return String.format(Locale.ROOT, "%,d %s", max, unit);
    }

    /** Refuses {@code file} if it has or declares more than the limit. */
    public void require(Path file, long amount) {
        if (amount > max) {
            throw exceededBy(file);
        }
    }

    /** Refuses a file that is longer than the limit, and otherwise returns its length in bytes. */
    public long requireSize(Path file) {
        try {
            long bytes = Files.size(file);
            require(file, bytes);
            return bytes;
        } catch (IOException fault) {
            throw InputException.unreadable(file, fault);
        }
    }

    public InputException exceededBy(Path file) {
        return new InputException(file, "is over the limit of " + amount() + " for " + subject + ". " + remedy);
    }
}

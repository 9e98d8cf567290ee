package trigs.io;

import java.util.List;
import java.util.Locale;

/** Formats numbers of bytes for messages. */
public final class ByteSizes {
    private static final List<String> UNITS = List.of("kB", "MB", "GB", "TB", "PB", "EB");

    private ByteSizes() {}

    /** In decimal units, such as "1.4 GB". */
    public static String format(long bytes) {
        int unit = 0;
        double size = bytes / 1e3;
        for (; size >= 999.5; size /= 1e3) {
            unit++;
        }
        return String.format(Locale.ROOT, size < 99.95 ? "%.1f %s" : "%.0f %s", size, UNITS.get(unit));
    }
}

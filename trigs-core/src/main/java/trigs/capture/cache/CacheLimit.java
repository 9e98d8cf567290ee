package trigs.capture.cache;

import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import trigs.api.Internal;
import trigs.io.InputException;

/** The size above which the frame cache evicts. */
@Internal
public final class CacheLimit {
    static final String VARIABLE = "TRIGS_CACHE_LIMIT";

    /** The default is enough for two or three SelfCap scenes of 1,200 frames. */
    private static final long DEFAULT_BYTES = 100_000_000_000L;

    private static final Pattern SIZE = Pattern.compile("(\\d+(?:\\.\\d+)?) *([KMGT])(I?)B?");

    private CacheLimit() {}

    /** The limit in bytes, or {@link Long#MAX_VALUE} if there is none. */
    public static long of(Map<String, String> environment) {
        String given = environment.getOrDefault(VARIABLE, "").strip();
        if (given.isEmpty()) {
            return DEFAULT_BYTES;
        }
        if (given.equalsIgnoreCase("none")) {
            return Long.MAX_VALUE;
        }
        Matcher size = SIZE.matcher(given.toUpperCase(Locale.ROOT));
        if (!size.matches()) {
            throw new InputException(
                    VARIABLE + " is '" + given + "'. Give a size with its unit, such as 200GB, or none.");
        }
        double unit = Math.pow(size.group(3).isEmpty() ? 1000 : 1024, "KMGT".indexOf(size.group(2)) + 1);
        return Math.round(Double.parseDouble(size.group(1)) * unit);
    }
}

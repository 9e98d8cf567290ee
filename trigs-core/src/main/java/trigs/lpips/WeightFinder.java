package trigs.lpips;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import trigs.io.InputException;
import trigs.io.Reporter;
import trigs.io.UserCache;

/** Looks for weights in the user's folder, PyTorch's cache and our own, and downloads them as a last resort. */
public final class WeightFinder {
    private final @Nullable Path given;
    private final Path torchCache;
    private final Path ownCache;
    private final boolean offline;
    private final Reporter reporter;

    /** No weights could be had. The message gives the remedy. */
    public static final class Unavailable extends Exception {
        private static final long serialVersionUID = 1L;

        Unavailable(String message) {
            super(message);
        }
    }

    /** {@code given} is the folder that the user named, if any. */
    public WeightFinder(@Nullable Path given, boolean offline, Reporter reporter) {
        this(given, torchCache(System.getenv()), UserCache.folder("lpips"), offline, reporter);
    }

    WeightFinder(@Nullable Path given, Path torchCache, Path ownCache, boolean offline, Reporter reporter) {
        if (given != null && !Files.isDirectory(given)) {
            throw new InputException(
                    given, "is not a folder. --lpips-weights takes the folder that holds the .pth files.");
        }
        this.given = given == null ? null : given.toAbsolutePath();
        this.torchCache = torchCache;
        this.ownCache = ownCache;
        this.offline = offline;
        this.reporter = reporter;
    }

    static Path torchCache(Map<String, String> environment) {
        String home = environment.getOrDefault("TORCH_HOME", "");
        String caches = environment.getOrDefault("XDG_CACHE_HOME", "");
        Path torch = !home.isBlank()
                ? Path.of(home)
                : !caches.isBlank()
                        ? Path.of(caches, "torch")
                        : Path.of(System.getProperty("user.home"), ".cache", "torch");
        return torch.resolve("hub").resolve("checkpoints");
    }

    public Weights find(Backbone backbone) throws Unavailable {
        return find(backbone, backbone.features(), backbone.heads());
    }

    Weights find(Backbone backbone, OfficialFile features, OfficialFile heads) throws Unavailable {
        String remedy =
                "Put " + features.address() + " and " + heads.address() + " in a folder and pass --lpips-weights DIR";
        try {
            Path headsFile = onDisk(heads, null);
            Path featuresFile = onDisk(features, backbone.title().toLowerCase(Locale.ROOT));
            if (offline && (headsFile == null || featuresFile == null)) {
                String missing = (featuresFile == null ? features : heads).name();
                throw new Unavailable(
                        missing + " was not found. " + remedy + ", or run once without --offline and TRIGS_OFFLINE.");
            }
            headsFile = headsFile != null ? headsFile : heads.download(ownCache, System.getenv(), reporter);
            featuresFile = featuresFile != null ? featuresFile : features.download(ownCache, System.getenv(), reporter);
            boolean officialFeatures = isOfficial(features, featuresFile);
            boolean officialHeads = isOfficial(heads, headsFile);
            return Weights.read(backbone, featuresFile, headsFile, officialFeatures && officialHeads);
        } catch (IOException e) {
            throw new Unavailable("the weights could not be fetched (" + describe(e) + "). " + remedy + ".");
        }
    }

    private static String describe(IOException fault) {
        return fault.getClass() == IOException.class ? String.valueOf(fault.getMessage()) : fault.toString();
    }

    private boolean isOfficial(OfficialFile official, Path file) throws IOException {
        // Whatever comes from a cache or a download has been checked already.
        if (given == null || !file.startsWith(given) || official.matches(file)) {
            return true;
        }
        reporter.warn(file + " does not have the SHA-256 of " + official.name()
                + ", so its scores are not comparable with published LPIPS.");
        return false;
    }

    /** In the user's own folder any .pth file whose name holds {@code networkName} will do. */
    private @Nullable Path onDisk(OfficialFile official, @Nullable String networkName) throws IOException {
        if (given != null) {
            if (Files.isRegularFile(given.resolve(official.name()))) {
                return given.resolve(official.name());
            }
            try (Stream<Path> files = Files.list(given)) {
                Optional<Path> renamed = files.filter(file -> {
                            String name = file.getFileName().toString().toLowerCase(Locale.ROOT);
                            return networkName != null
                                    && name.contains(networkName)
                                    && name.endsWith(".pth")
                                    && !name.startsWith(".");
                        })
                        .min(Comparator.naturalOrder());
                if (renamed.isPresent()) {
                    return renamed.get();
                }
            }
        }
        for (Path cache : List.of(torchCache, ownCache)) {
            Path file = cache.resolve(official.name());
            if (Files.isRegularFile(file)) {
                // Only downloads fill a cache, so a file there with another hash is damaged.
                if (official.matches(file)) {
                    return file;
                }
                reporter.warn(file + " does not have the official SHA-256, and is passed over.");
            }
        }
        return null;
    }
}

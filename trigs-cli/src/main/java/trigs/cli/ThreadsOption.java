package trigs.cli;

import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;
import trigs.io.InputException;

/** {@code --threads}. */
final class ThreadsOption {
    private static final int MAX_THREADS = 1024;

    @Option(names = "--threads", paramLabel = "N", description = "CPU threads. Default: one for each processor.")
    private @Nullable Integer threads;

    boolean isGiven() {
        return threads != null;
    }

    int count() {
        if (threads == null) {
            return Runtime.getRuntime().availableProcessors();
        }
        if (threads < 1 || threads > MAX_THREADS) {
            throw new InputException(
                    "--threads " + threads + " is out of range. Give a number from 1 to " + MAX_THREADS + ".");
        }
        return threads;
    }
}

package trigs.cli;

import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;
import trigs.backend.Backend;
import trigs.io.Reporter;
import trigs.lpips.Backbone;
import trigs.lpips.Lpips;
import trigs.lpips.WeightFinder;
import trigs.lpips.Weights;
import trigs.report.Variants;

/** The flags that choose a variant of LPIPS and find its weights. */
final class LpipsOptions {
    enum Network {
        ALEX,
        VGG,
        SQUEEZE,
        NONE
    }

    @Option(
            names = "--lpips",
            paramLabel = "NET",
            description = "The network of LPIPS: alex (default), vgg, squeeze, or none to leave it out.")
    private Network network = Network.ALEX;

    @Option(
            names = "--lpips-unit-input",
            description = "Feed LPIPS pictures in [0, 1], as some papers do, and not in [-1, 1].")
    private boolean unitInput;

    @Option(
            names = "--lpips-weights",
            paramLabel = "DIR",
            description = "Look here for the .pth files before the caches and the network.")
    private @Nullable Path folder;

    /** The metric, if it can be computed, and what the tables say of it. */
    record Choice(@Nullable Lpips lpips, Variants.LpipsVariant variant) implements AutoCloseable {
        @Override
        public void close() {
            if (lpips != null) {
                lpips.close();
            }
        }
    }

    Choice open(Backend backend, boolean offline, Reporter reporter) {
        if (network == Network.NONE) {
            return new Choice(null, Variants.LpipsVariant.notComputed("left out by --lpips none"));
        }
        try {
            Weights weights = new WeightFinder(folder, offline, reporter).find(Backbone.valueOf(network.name()));
            Lpips lpips = new Lpips(weights, unitInput, backend, reporter);
            return new Choice(lpips, Variants.LpipsVariant.of(lpips));
        } catch (WeightFinder.Unavailable fault) {
            reporter.warn("LPIPS is not computed: " + fault.getMessage());
            return new Choice(
                    null,
                    Variants.LpipsVariant.notComputed(
                            "no weights; pass --lpips-weights DIR, or let trigs download them"));
        }
    }
}

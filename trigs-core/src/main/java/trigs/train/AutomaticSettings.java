package trigs.train;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import trigs.backend.Backend;
import trigs.camera.Feed;
import trigs.camera.Rig;
import trigs.io.Reporter;

/** Chooses the budget and the step count from the capture's size and the kind of back end. */
final class AutomaticSettings {
    private static final int PAPER_GAUSSIANS = 500_000;
    private static final int PAPER_STEPS = 30_000;

    private AutomaticSettings() {}

    static TrainSettings choose(TrainSettings given, Rig rig, Backend backend, Reporter reporter) {
        return choose(given, rig, !backend.name().equals("cpu"), reporter);
    }

    static TrainSettings ofSegment(TrainSettings given, Rig rig, boolean onGpu, Reporter reporter) {
        return choose(given, rig, onGpu, reporter);
    }

    static double stillShare(Rig rig) {
        return 0.3 / (0.3 + 0.25 * Math.sqrt(rig.duration()));
    }

    static int sharedSteps(TrainSettings given, Rig still, boolean onGpu) {
        return 3000;
    }

    static TrainSettings choose(TrainSettings given, Rig rig, boolean onGpu, Reporter reporter) {
        List<Feed> feeds = rig.training();
        double pixels = feeds.stream()
                .mapToDouble(
                        feed -> (double) feed.camera().width() * feed.camera().height())
                .average()
                .orElse(1);
        long pictures = feeds.stream().mapToLong(Feed::frames).sum();
        boolean cpu = !onGpu;
        TrainSettings settings = given;
        List<String> chosen = new ArrayList<>();
        if (given.isAutomatic(Setting.GAUSSIANS)) {
            // The still scene gets 0.3 Gaussians a pixel, and what moves gets more with the root of the clip's length.
            double wanted = pixels * (0.3 + 0.25 * Math.sqrt(rig.duration())) * (cpu ? 1 : 2);
            settings = settings.with(Setting.GAUSSIANS, rounded(wanted, 2_000, PAPER_GAUSSIANS));
            chosen.add(String.format(Locale.ROOT, "%,d Gaussians (--gaussians)", settings.gaussians()));
        }
        if (given.isAutomatic(Setting.ITERATIONS)) {
            double wanted = cpu ? 350 * Math.sqrt((double) pictures) : PAPER_STEPS;
            settings = settings.with(Setting.ITERATIONS, rounded(wanted, 3_000, PAPER_STEPS));
            chosen.add(String.format(Locale.ROOT, "%,d steps (--iterations)", settings.iterations()));
        }

        if (!chosen.isEmpty()) {
            reporter.note(String.format(
                    Locale.ROOT,
                    "Chose %s for %,d pictures of %.2f megapixels on the %s back end.",
                    String.join(" and ", chosen),
                    pictures,
                    pixels / 1e6,
                    cpu ? "cpu" : "cuda"));
        }
        return settings;
    }

    private static long rounded(double wanted, int min, int max) {
        return Math.max(min, Math.min(max, 1000 * Math.round(wanted / 1000)));
    }
}

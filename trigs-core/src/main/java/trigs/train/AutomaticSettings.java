package trigs.train;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import trigs.backend.Backend;
import trigs.camera.Feed;
import trigs.camera.Rig;
import trigs.init.Initialiser;
import trigs.io.Reporter;

/** Chooses the budget, the step count and the shares of cheaper steps from the capture's size and the back end. */
final class AutomaticSettings {
    private static final int PAPER_GAUSSIANS = 500_000;
    private static final int PAPER_STEPS = 30_000;
    private static final int MIN_GAUSSIANS = 2_000;
    private static final int MIN_STEPS = 3_000;

    // Gaussians for each pixel of a picture: for the still scene, and for what moves by the root of the clip's seconds.
    private static final double STILL_DENSITY = 0.4;
    private static final double MOVING_DENSITY = 0.38;

    private static final double STEPS_PER_ROOT_PICTURE = 320;

    /** The whole steps in which the still scene settles. */
    private static final int SETTLING_STEPS = 4_000;

    private static final double MAX_FOCUS_SHARE = 0.68;

    // With few cameras the room has few views to fit, and the subject needs its matte steps in a run of any length.
    private static final double SPARSE_FOCUS_SHARE = 0.6;
    private static final double SPARSE_MATTE_SHARE = 0.6;

    /** A focused step takes about 0.6 of a whole one's time, so this many stand in for each whole step that is spared. */
    private static final double FOCUSED_PER_SPARED_STEP = 1.3;

    /** Coarse steps save little in smaller pictures, and on a GPU, for which the host would have to unpack them. */
    private static final int MIN_COARSE_PIXELS = 150_000;

    /** A coarse step learns less than a full one, which shows in a short run. So this many of the last steps are full. */
    private static final int FULL_SIZE_STEPS = 2_500;

    private static final int SH_EVERY = 4;
    /** The harmonics of a shorter run need every step. */
    private static final int MIN_STEPS_TO_SPARE_HARMONICS = 5_000;

    /** A segment starts from a settled still scene, and needs only this share of a lone clip's steps. */
    private static final double SEGMENT_STEPS = 0.6;

    private AutomaticSettings() {}

    static TrainSettings choose(TrainSettings given, Rig rig, Backend backend, Reporter reporter) {
        return choose(given, rig, !backend.name().equals("cpu"), false, reporter);
    }

    static TrainSettings ofSegment(TrainSettings given, Rig segment, boolean onGpu, Reporter reporter) {
        return choose(given, segment, onGpu, true, reporter);
    }

    /** The part of a clip's budget that is meant for its still scene. */
    static double stillShare(Rig rig) {
        return STILL_DENSITY / density(rig);
    }

    /** The steps for the shared part of a take. */
    static int sharedSteps(TrainSettings given, boolean onGpu) {
        return (int) (given.preset().steps * (onGpu ? PAPER_STEPS / 2.0 : 1.5 * SETTLING_STEPS));
    }

    private static double density(Rig rig) {
        return STILL_DENSITY + MOVING_DENSITY * Math.sqrt(rig.duration());
    }

    private static TrainSettings choose(
            TrainSettings given, Rig rig, boolean onGpu, boolean segment, Reporter reporter) {
        List<Feed> feeds = rig.training();
        double pixels = feeds.stream()
                .mapToDouble(
                        feed -> (double) feed.camera().width() * feed.camera().height())
                .average()
                .orElse(1);
        long pictures = feeds.stream().mapToLong(Feed::frames).sum();
        Preset preset = given.preset();
        TrainSettings settings = given;
        List<String> chosen = new ArrayList<>();
        if (given.isAutomatic(Setting.GAUSSIANS)) {
            double wanted = Math.min(PAPER_GAUSSIANS, pixels * density(rig) * (onGpu ? 1.5 : 1));
            settings = settings.with(Setting.GAUSSIANS, Math.max(MIN_GAUSSIANS, thousands(preset.budget * wanted)));
            chosen.add(String.format(Locale.ROOT, "%,d Gaussians (--gaussians)", settings.gaussians()));
        }
        if (given.isAutomatic(Setting.ITERATIONS)) {
            double whole = STEPS_PER_ROOT_PICTURE * Math.sqrt((double) pictures);
            boolean focuses = given.isAutomatic(Setting.FOCUS_SHARE) && canFocus(given, rig);
            double spared = focuses ? Math.max(0, whole - SETTLING_STEPS) : 0;
            double wanted = (onGpu ? PAPER_STEPS : whole + (FOCUSED_PER_SPARED_STEP - 1) * spared)
                    * (segment ? SEGMENT_STEPS : 1);
            settings = settings.with(
                    Setting.ITERATIONS, thousands(preset.steps * Math.max(MIN_STEPS, Math.min(PAPER_STEPS, wanted))));
            chosen.add(String.format(Locale.ROOT, "%,d steps (--iterations)", settings.iterations()));
        }
        if (given.isAutomatic(Setting.FOCUS_SHARE)) {
            settings = settings.with(Setting.FOCUS_SHARE, focusShare(settings, rig, segment));
        }
        if (given.isAutomatic(Setting.MATTE_SHARE)) {
            settings = settings.with(Setting.MATTE_SHARE, Initialiser.isSparse(rig) ? SPARSE_MATTE_SHARE : 0.0);
        }
        if (given.isAutomatic(Setting.COARSE_SHARE)) {
            settings = settings.with(
                    Setting.COARSE_SHARE, onGpu || pixels < MIN_COARSE_PIXELS ? 0 : coarseShare(settings));
        }
        if (given.isAutomatic(Setting.SH_EVERY)) {
            settings = settings.with(
                    Setting.SH_EVERY, settings.iterations() < MIN_STEPS_TO_SPARE_HARMONICS ? 1 : SH_EVERY);
        }

        if (!chosen.isEmpty()) {
            reporter.note(String.format(
                    Locale.ROOT,
                    "Chose %s for %,d pictures of %.2f megapixels on the %s back end.",
                    String.join(" and ", chosen),
                    pictures,
                    pixels / 1e6,
                    onGpu ? "cuda" : "cpu"));
        }
        return settings;
    }

    /** Only fixed cameras can tell the still scene from what moves. */
    private static boolean canFocus(TrainSettings settings, Rig rig) {
        return settings.flag(Setting.STILL_GAUSSIANS) && rig.isMultiViewVideo();
    }

    /** The steps that the still scene does not need go to what moves. */
    private static double focusShare(TrainSettings settings, Rig rig, boolean segment) {
        if (!canFocus(settings, rig)) {
            return 0;
        }
        double whole = SETTLING_STEPS * settings.preset().steps * (segment ? 0.5 : 1);
        double share = 1 - whole / Math.max(whole, settings.iterations());
        share = Initialiser.isSparse(rig) ? Math.max(SPARSE_FOCUS_SHARE, share) : share;
        return Math.round(100 * Math.min(MAX_FOCUS_SHARE, share)) / 100.0;
    }

    /** A draft is coarse throughout. */
    private static double coarseShare(TrainSettings settings) {
        double share = 1 - (double) FULL_SIZE_STEPS / Math.max(FULL_SIZE_STEPS, settings.iterations());
        return settings.preset() == Preset.DRAFT ? 1 : Math.round(100 * share) / 100.0;
    }

    private static long thousands(double count) {
        return 1000 * Math.round(count / 1000);
    }
}

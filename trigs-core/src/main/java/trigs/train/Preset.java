package trigs.train;

import static java.util.Map.entry;

import java.util.Locale;
import java.util.Map;

/** A named set of values that stand in for the settings' defaults. A setting that is given wins over its preset. */
enum Preset {
    DEFAULT(1, 1, Map.of()),

    /**
     * For a first look. A short run gains from faster rates. It names the automatic
     * settings so that it wins over a scene file's budget and steps.
     */
    DRAFT(
            0.5,
            0.28,
            Map.ofEntries(
                    entry(Setting.GAUSSIANS, Setting.AUTO),
                    entry(Setting.ITERATIONS, Setting.AUTO),
                    entry(Setting.FOCUS_SHARE, Setting.AUTO),
                    entry(Setting.COARSE_SHARE, Setting.AUTO),
                    entry(Setting.STEREO_PIXELS, "80000"),
                    entry(Setting.LR_POSITION, "0.001"),
                    entry(Setting.LR_ANCHOR_FACTOR, "1.5"),
                    entry(Setting.LR_SCALE, "0.03"),
                    entry(Setting.LR_ROTATION, "0.015"),
                    entry(Setting.LR_SH_REST, "0.0003"),
                    entry(Setting.LR_OPACITY, "0.08"))),

    /**
     * The paper's recipe as far as it is stated. It says "Adam with the same settings as 3DGS", which has no rates for
     * time and motion: those are our choice, of the same order and with the same decay as the position's.
     */
    PAPER(
            1,
            1,
            Map.ofEntries(
                    entry(Setting.SSIM_WEIGHT, "0.2"),
                    entry(Setting.RIGID_WEIGHT, "1"),
                    entry(Setting.CAMERA_COLOUR, "false"),
                    entry(Setting.CORRECT_POSE, "false"),
                    entry(Setting.CORRECT_INTRINSICS, "false"),
                    entry(Setting.CORRECT_TIME, "false"),
                    entry(Setting.CORRECT_EXPOSURE, "false"),
                    entry(Setting.WEIGH_CAMERAS, "false"),
                    entry(Setting.VIGNETTING, "0"),
                    entry(Setting.ADAM_BETA1, "0.9"),
                    entry(Setting.ADAM_BETA2, "0.999"),
                    entry(Setting.SPARSE_ADAM, "false"),
                    entry(Setting.STILL_GAUSSIANS, "false"),
                    entry(Setting.RESERVE_BUDGET, "false"),
                    entry(Setting.NEIGHBOURS_IN_TIME, "false"),
                    entry(Setting.FROZEN_AFFINITY, "false"),
                    entry(Setting.SPEED_CUE, "false"),
                    entry(Setting.SCALE_TIME_CUE, "false"),
                    entry(Setting.RELOCATION_LIMIT, "1"),
                    entry(Setting.SPLIT_SHARE, "0"),
                    entry(Setting.TIME_WARMUP, "0"),
                    entry(Setting.LIMIT_DURATIONS, "false"),
                    entry(Setting.SCALE_MOTION_RATES, "false"),
                    entry(Setting.SH_INTERVAL, "0.033333"),
                    entry(Setting.ROOM_PRIOR, "false"),
                    entry(Setting.CLIP_HIGHLIGHTS, "false"),
                    entry(Setting.FOCUS_SHARE, "0"),
                    entry(Setting.MATTE_SHARE, "0"),
                    entry(Setting.COARSE_SHARE, "0"),
                    entry(Setting.SH_EVERY, "1"),
                    entry(Setting.ALTERNATE_SSIM, "false"),
                    entry(Setting.LR_POSITION, "0.00016"),
                    entry(Setting.LR_SCALE, "0.005"),
                    entry(Setting.LR_ROTATION, "0.001"),
                    entry(Setting.LR_SH_DC, "0.0025"),
                    entry(Setting.LR_SH_REST, "0.000125"),
                    entry(Setting.LR_TIME, "0.00016"),
                    entry(Setting.LR_DURATION, "0.005"),
                    entry(Setting.LR_OMEGA, "0.001"),
                    entry(Setting.LR_NU, "0.00016"),
                    entry(Setting.LR_ANCHOR_FACTOR, "1"),
                    entry(Setting.LR_FINAL_APPEARANCE, "1"),
                    entry(Setting.LR_FINAL_MOTION, "0.01")));

    /** Each value is written as {@code --set} takes it. */
    @SuppressWarnings("ImmutableEnumChecker")
    final Map<Setting, String> values;

    // The factors on the automatic budget and count of steps.
    final double budget;
    final double steps;

    Preset(double budget, double steps, Map<Setting, String> values) {
        this.budget = budget;
        this.steps = steps;

        this.values = values;
    }

    String label() {
        return name().toLowerCase(Locale.ROOT);
    }
}

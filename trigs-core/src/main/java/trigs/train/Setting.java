package trigs.train;

import java.math.BigDecimal;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import trigs.image.Vignetting;
import trigs.io.InputException;
import trigs.model.Gaussians;
import trigs.model.MotionModel;

/** The keys of {@code --set} and of a scene's {@code train:} section, with their defaults and ranges. */
enum Setting {
    PRESET("default", Setting::preset),
    ITERATIONS(Setting.AUTO, whole(0, 100_000_000)),
    GAUSSIANS(Setting.AUTO, whole(1, Gaussians.MAX_COUNT)),
    MOTION("trigs", Setting::motionModel),
    SEED("0", whole(Long.MIN_VALUE, Long.MAX_VALUE)),
    SH_DEGREE("3", whole(0, 3)),
    NEAR_PLANE(Setting.AUTO, number(1e9)),
    SSIM_WEIGHT("0.4", "0.2", number(1)),
    OPACITY_WEIGHT("0.01", number(1e6)),
    MOTION_WEIGHT("0.0001", number(1e6)),
    RIGID_WEIGHT("1", number(1e6)),
    NEIGHBOURS("3", whole(1, 16)),
    COLOUR_AFFINITY("50", number(1e6)),
    GAUGE_FIX("true", Setting::flag),
    RELOCATION("true", Setting::flag),
    CAMERA_COLOUR("true", Setting::flag),

    // The corrections of the rig, which docs/corrections.md explains.
    CORRECT_POSE("true", "false", Setting::flag),
    CORRECT_INTRINSICS("true", "false", Setting::flag),
    CORRECT_TIME("true", "false", Setting::flag),
    CORRECT_EXPOSURE("true", "false", Setting::flag),
    WEIGH_CAMERAS("true", "false", Setting::flag),
    VIGNETTING(Setting.AUTO, "0", number(Vignetting.MAX_STRENGTH)),

    // The departures from the paper, which docs/method.md explains.
    SPARSE_ADAM("true", Setting::flag),
    STILL_GAUSSIANS("true", Setting::flag),
    RESERVE_BUDGET("true", Setting::flag),
    NEIGHBOURS_IN_TIME("true", Setting::flag),
    FROZEN_AFFINITY("true", Setting::flag),
    SPEED_CUE("true", Setting::flag),
    SCALE_TIME_CUE("true", Setting::flag),
    RELOCATION_LIMIT("0.03", number(1)),
    TIME_WARMUP("0.03", number(1)),
    LIMIT_DURATIONS("true", Setting::flag),
    SCALE_MOTION_RATES("true", Setting::flag),
    SH_INTERVAL("0.15", number(1)),
    STEREO_PIXELS("260000", whole(1_000, 10_000_000)),
    ROOM_PRIOR("true", "false", Setting::flag),
    CLIP_HIGHLIGHTS("true", "false", Setting::flag),
    FOCUS_SHARE(Setting.AUTO, "0", number(0.95)),
    COARSE_SHARE("0", number(1)),
    ADAM_BETA1("0.8", "0.9", number(0.999)),
    ADAM_BETA2("0.99", "0.999", number(0.999)),

    // Adam's learning rates at the first step.
    LR_POSITION("0.0007", number(1e3)),
    LR_SCALE("0.015", number(1e3)),
    LR_ROTATION("0.007", number(1e3)),
    LR_OPACITY("0.05", number(1e3)),
    LR_SH_DC("0.007", "0.015", number(1e3)),
    LR_SH_REST("0.0003", number(1e3)),
    LR_TIME("0.001", "0.002", number(1e3)),
    LR_DURATION("0.01", number(1e3)),
    LR_OMEGA("0.01", "0.03", number(1e3)),
    LR_NU("0.002", "0.001", number(1e3)),

    /** The anchor's rate as a multiple of the position's. */
    LR_ANCHOR_FACTOR("3", "1", number(1e3)),

    // The rates at the last step, as shares of those at the first.
    LR_FINAL_POSITION("0.01", number(1)),
    LR_FINAL_APPEARANCE("0.1", number(1)),
    LR_FINAL_MOTION("0.05", number(1));

    static final String AUTO = "auto";

    final String defaultValue;

    /** The value for a stored run that lacks this key: what training did before the key existed. */
    final String valueInOlderRuns;

    /** Gives a value's canonical spelling, or throws an IllegalArgumentException that says what is expected. */
    @SuppressWarnings("ImmutableEnumChecker")
    private final UnaryOperator<String> canonical;

    Setting(String defaultValue, UnaryOperator<String> canonical) {
        this(defaultValue, defaultValue, canonical);
    }

    Setting(String defaultValue, String valueInOlderRuns, UnaryOperator<String> canonical) {
        this.defaultValue = defaultValue;
        this.valueInOlderRuns = valueInOlderRuns;
        this.canonical = canonical;
    }

    String key() {
        return name().toLowerCase(Locale.ROOT);
    }

    String parse(String text) {
        String value = text.strip().toLowerCase(Locale.ROOT);
        try {
            return value.equals(AUTO) && defaultValue.equals(AUTO) ? AUTO : canonical.apply(value);
        } catch (IllegalArgumentException expected) {
            throw new InputException(key() + " must be " + expected.getMessage() + ", not '" + text + "'");
        }
    }

    private static UnaryOperator<String> whole(long min, long max) {
        return text -> decimal(text)
                .filter(value -> value.scale() <= 0 && within(value, BigDecimal.valueOf(min), BigDecimal.valueOf(max)))
                .map(BigDecimal::toPlainString)
                .orElseThrow(() -> new IllegalArgumentException(
                        "a whole number" + (max == Long.MAX_VALUE ? "" : " from " + min + " to " + max)));
    }

    private static UnaryOperator<String> number(double max) {
        return text -> decimal(text)
                .filter(value -> value.scale() < 40 && within(value, BigDecimal.ZERO, BigDecimal.valueOf(max)))
                .map(BigDecimal::toPlainString)
                .orElseThrow(() -> new IllegalArgumentException("a number from 0 to "
                        + BigDecimal.valueOf(max).stripTrailingZeros().toPlainString() + " with a decimal point"));
    }

    private static boolean within(BigDecimal value, BigDecimal min, BigDecimal max) {
        return value.compareTo(min) >= 0 && value.compareTo(max) <= 0;
    }

    private static Optional<BigDecimal> decimal(String text) {
        try {
            return Optional.of(new BigDecimal(text.replace("_", "")).stripTrailingZeros());
        } catch (NumberFormatException | ArithmeticException notANumber) {
            return Optional.empty();
        }
    }

    private static String flag(String text) {
        return switch (text) {
            case "true", "yes", "on" -> "true";
            case "false", "no", "off" -> "false";
            default -> throw new IllegalArgumentException("true or false");
        };
    }

    private static String preset(String text) {
        List<String> labels = Arrays.stream(Preset.values()).map(Preset::label).toList();
        if (!labels.contains(text)) {
            throw new IllegalArgumentException("one of " + String.join(", ", labels));
        }
        return text;
    }

    private static String motionModel(String text) {
        return MotionModel.labelled(text.replace('_', '-'))
                .map(MotionModel::label)
                .orElseThrow(() -> new IllegalArgumentException("one of "
                        + Arrays.stream(MotionModel.values())
                                .map(MotionModel::label)
                                .collect(Collectors.joining(", "))));
    }
}

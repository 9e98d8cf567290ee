package trigs.train;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.apache.commons.text.similarity.LevenshteinDistance;
import trigs.backend.Backend;
import trigs.backend.LossWeights;
import trigs.backend.OptimiserOptions;
import trigs.camera.Rig;
import trigs.correct.CorrectionSettings;
import trigs.io.InputException;
import trigs.io.Reporter;
import trigs.model.Layout;
import trigs.model.MotionModel;

/**
 * Everything that decides a training, beside the capture. A setting has the value that it was given, else its preset's,
 * else its default, in whatever order they were given. Instances are immutable.
 */
public final class TrainSettings {
    public static final TrainSettings DEFAULTS = new TrainSettings(new EnumMap<>(Setting.class));

    private final EnumMap<Setting, String> given;
    private final Preset preset;

    private TrainSettings(EnumMap<Setting, String> given) {
        this.given = given;
        preset = Preset.valueOf(
                given.getOrDefault(Setting.PRESET, Setting.PRESET.defaultValue).toUpperCase(Locale.ROOT));
    }

    /** The base on which to lay a stored run's settings, so that keys added since it began do not change it. */
    public static TrainSettings ofOlderRuns() {
        EnumMap<Setting, String> values = new EnumMap<>(Setting.class);
        for (Setting setting : Setting.values()) {
            values.put(setting, setting.valueInOlderRuns);
        }
        return new TrainSettings(values);
    }

    /** Throws an InputException for an unknown key or a value out of range. */
    public TrainSettings with(String key, String value) {
        String wanted = spelling(key);
        Setting nearest = Collections.min(
                List.of(Setting.values()),
                Comparator.comparing(
                        setting -> LevenshteinDistance.getDefaultInstance().apply(setting.key(), wanted)));
        if (!nearest.key().equals(wanted)) {
            throw new InputException("unknown setting '" + key + "'; did you mean '" + nearest.key()
                    + "'? The settings are " + String.join(", ", toMap().keySet()));
        }
        return with(nearest, value);
    }

    /** Converts a key as it may be typed, such as {@code Rigid-Weight}, to its stored spelling. */
    public static String spelling(String key) {
        return key.strip().toLowerCase(Locale.ROOT).replace('-', '_');
    }

    TrainSettings with(Setting setting, Object value) {
        EnumMap<Setting, String> changed = new EnumMap<>(given);
        changed.put(setting, setting.parse(value.toString()));
        return new TrainSettings(changed);
    }

    /**
     * The keys that tell two runs' stored settings apart. Where each value is merely that of its run's preset, the key
     * {@code preset} stands for it. A key that either run lacks is not compared.
     */
    public static List<String> differingKeys(Map<String, String> first, Map<String, String> second) {
        Map<String, String> firstPreset = presetValuesOf(first);
        Map<String, String> secondPreset = presetValuesOf(second);
        List<String> keys = new ArrayList<>();
        first.forEach((key, value) -> {
            String other = second.getOrDefault(key, value);
            if (!value.equals(other) && !(value.equals(firstPreset.get(key)) && other.equals(secondPreset.get(key)))) {
                keys.add(key);
            }
        });
        if (!firstPreset.equals(secondPreset)) {
            keys.add(Setting.PRESET.key());
        }
        return keys.stream().distinct().toList();
    }

    /** Empty for a preset that this version does not know. */
    private static Map<String, String> presetValuesOf(Map<String, String> stored) {
        String label = stored.getOrDefault(Setting.PRESET.key(), Setting.PRESET.defaultValue);
        return Arrays.stream(Preset.values()).anyMatch(preset -> preset.label().equals(label))
                ? DEFAULTS.with(Setting.PRESET, label).toMap()
                : Map.of();
    }

    /** The keys whose values the preset chooses. */
    public List<String> presetKeys() {
        return preset.values.keySet().stream().sorted().map(Setting::key).toList();
    }

    /** Every key with its value in canonical spelling, so that equal values compare as equal. */
    public Map<String, String> toMap() {
        Map<String, String> map = new LinkedHashMap<>();
        for (Setting setting : Setting.values()) {
            map.put(setting.key(), text(setting));
        }
        return map;
    }

    /** These settings with each {@code auto} chosen for the capture and the back end. The choices are reported. */
    public TrainSettings resolved(Rig rig, Backend backend, Reporter reporter) {
        return AutomaticSettings.choose(this, rig, backend, reporter);
    }

    public int iterations() {
        return whole(Setting.ITERATIONS);
    }

    public int gaussians() {
        return whole(Setting.GAUSSIANS);
    }

    public Layout layout() {
        return new Layout(
                MotionModel.labelled(text(Setting.MOTION)).orElseThrow(),
                flag(Setting.GAUGE_FIX),
                whole(Setting.SH_DEGREE));
    }

    Preset preset() {
        return preset;
    }

    long seed() {
        return Long.parseLong(text(Setting.SEED));
    }

    LossWeights weights() {
        float ssim = number(Setting.SSIM_WEIGHT);
        return new LossWeights(
                1 - ssim,
                ssim,
                number(Setting.OPACITY_WEIGHT),
                number(Setting.MOTION_WEIGHT),
                number(Setting.RIGID_WEIGHT));
    }

    /** Every step is whole unless the share has been resolved. */
    StepKinds stepKinds() {
        return new StepKinds(isAutomatic(Setting.FOCUS_SHARE) ? 0 : real(Setting.FOCUS_SHARE));
    }

    OptimiserOptions optimiserOptions() {
        return new OptimiserOptions(
                        flag(Setting.SPARSE_ADAM),
                        flag(Setting.FROZEN_AFFINITY) ? 0 : number(Setting.COLOUR_AFFINITY),
                        flag(Setting.SPEED_CUE),
                        flag(Setting.SCALE_TIME_CUE))
                .withBetas(number(Setting.ADAM_BETA1), number(Setting.ADAM_BETA2));
    }

    /** The lambda_c that is built into the graph's weights. It is zero where each step computes Eq. 13 itself. */
    float graphColourAffinity() {
        return flag(Setting.FROZEN_AFFINITY) ? number(Setting.COLOUR_AFFINITY) : 0;
    }

    /** Whether part of the budget starts unused. Only relocation can put that part to use. */
    boolean keepsReserve() {
        return flag(Setting.RESERVE_BUDGET) && flag(Setting.RELOCATION);
    }

    boolean isAutomatic(Setting setting) {
        return text(setting).equals(Setting.AUTO);
    }

    int whole(Setting setting) {
        if (isAutomatic(setting)) {
            throw new IllegalStateException(setting.key() + " has not been resolved");
        }
        return Integer.parseInt(text(setting));
    }

    float number(Setting setting) {
        return Float.parseFloat(text(setting));
    }

    double real(Setting setting) {
        return Double.parseDouble(text(setting));
    }

    boolean flag(Setting setting) {
        return Boolean.parseBoolean(text(setting));
    }

    private String text(Setting setting) {
        return given.getOrDefault(setting, preset.values.getOrDefault(setting, setting.defaultValue));
    }

    CorrectionSettings corrections() {
        return new CorrectionSettings(
                flag(Setting.CORRECT_POSE),
                flag(Setting.CORRECT_INTRINSICS),
                flag(Setting.CORRECT_TIME),
                flag(Setting.CORRECT_EXPOSURE),
                flag(Setting.WEIGH_CAMERAS));
    }
}

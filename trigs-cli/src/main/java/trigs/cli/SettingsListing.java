package trigs.cli;

import java.io.PrintWriter;
import java.util.List;
import java.util.Locale;
import trigs.config.KeyHelp;
import trigs.config.SceneConfig;
import trigs.train.TrainSettings;

/** Prints every key of {@code --set} with its default and its meaning. */
final class SettingsListing {
    private SettingsListing() {}

    static void print(PrintWriter out) {
        print(out, "Training settings, for --set KEY=VALUE or under 'train:' in a scene file:", TrainSettings.help());
        out.println();
        print(out, "Scene keys, for --set KEY=VALUE or at the top of a scene file:", SceneConfig.help());
    }

    private static void print(PrintWriter out, String heading, List<KeyHelp> keys) {
        out.println(heading);
        keys.forEach(key -> out.printf(Locale.ROOT, "  %-20s %-8s %s%n", key.key(), key.defaultValue(), key.meaning()));
    }
}

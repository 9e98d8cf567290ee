package trigs.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import trigs.capture.ReaderOptions;
import trigs.config.KeyHelp;
import trigs.config.SceneConfig;
import trigs.testing.TestData;
import trigs.train.TrainSettings;

class SettingsListingTest {
    private static final List<KeyHelp> KEYS = Stream.concat(TrainSettings.help().stream(), SceneConfig.help().stream())
            .toList();

    @Test
    void theDocsTablesHaveEveryKeyWithItsDefaultAndHelp() throws IOException {
        String page = Files.readString(TestData.root().resolve("docs/training.md"));
        String section = page.substring(page.indexOf("## Every key"), page.indexOf("## The run folder"));

        assertThat(section.replace("`", "").lines().filter(line -> line.matches("\\| [a-z].*")))
                .containsExactlyElementsOf(KEYS.stream()
                        .map(key -> "| " + key.key() + " | " + key.defaultValue() + " | " + key.meaning() + " |")
                        .toList());
    }

    @Test
    void theCommandListsEveryKeyWithOneSentence() {
        Invocation listing = Invocation.trigs("train", "--list-settings");

        assertThat(listing.status()).isZero();
        assertThat(KEYS).allSatisfy(key -> {
            assertThat(key.meaning()).endsWith(".").doesNotContain(". ");
            assertThat(listing.out().replaceAll(" +", " "))
                    .contains(" " + key.key() + " " + key.defaultValue() + " " + key.meaning());
        });
        assertThat(ReaderOptions.Key.values()).allMatch(key -> SceneConfig.isKey(key.label()));
    }
}

package trigs.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static trigs.cli.Invocation.trigs;

import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CacheCommandTest {
    @TempDir
    Path folder;

    @Test
    void fillsListsAndClearsOneCaptureByItsFolder() throws IOException {
        TinyScene scene = TinyScene.in(folder.resolve("my capture"));
        assertThat(trigs("cache", "--clear", scene.capture()).status()).isEqualTo(2);
        assertThat(trigs("cache", "--fill", "--scene", scene.capture()).err()).contains("Decoding");
        assertThat(scene.train(folder.resolve("run"), 1).err())
                .contains("Frame cache")
                .doesNotContain("Decoding");
        assertThat(trigs("cache", scene.capture()).out())
                .contains("my_capture-", "kB", scene.capture().toString());
        assertThat(trigs("cache", "--clear", scene.capture()).status()).isZero();
        assertThat(trigs("cache").out()).doesNotContain(scene.capture().toString());
    }
}

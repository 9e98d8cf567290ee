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
    void listsACaptureByItsFolderAndRefusesOneThatItDoesNotHold() throws IOException {
        TinyScene scene = TinyScene.in(folder.resolve("my capture"));
        assertThat(trigs("cache", "--clear", scene.capture()).status()).isEqualTo(2);
        assertThat(scene.train(folder.resolve("run"), 1).status()).isZero();
        assertThat(trigs("cache", scene.capture()).out())
                .contains("my_capture-", "kB", scene.capture().toString());
    }
}

package trigs.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.lang.reflect.Method;
import java.nio.file.Files;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import trigs.testing.TestData;

/** The JVM passes over a hint that names no method, so a rename would cost speed in silence. */
class JitHintsTest {
    static List<String> hints() throws IOException {
        return Files.readAllLines(TestData.root().resolve("trigs-cli/src/dist/bin/jit-hints")).stream()
                .filter(line -> !line.isBlank() && !line.startsWith("#") && !line.equals("quiet"))
                .toList();
    }

    @ParameterizedTest
    @MethodSource("hints")
    void namesAMethod(String hint) throws ClassNotFoundException {
        String[] words = hint.split(" |::", -1);
        assertThat(words).hasSize(3);
        assertThat(words[0]).isIn("dontinline", "inline");
        Class<?> type = Class.forName(words[1], false, getClass().getClassLoader());
        assertThat(type.getDeclaredMethods())
                .extracting(Method::getName)
                .anyMatch(name -> name.matches(words[2].replace("*", ".*")));
    }
}

package trigs.testing;

import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Assumptions;

/** Finds the files that tests read. */
public final class TestData {
    private TestData() {}

    public static Path root() {
        return Path.of(System.getProperty("trigs.root", ".")).toAbsolutePath().normalize();
    }

    /** A fixture under src-test-data. */
    public static Path fixture(String name) {
        return root().resolve("src-test-data").resolve(name);
    }

    /** Other people's data, kept beside the checkout. Tests that call this are tagged "real-data". */
    public static Path real(String name) {
        Path path = root().resolveSibling("shared").resolve("data").resolve(name);
        Assumptions.assumeTrue(Files.exists(path), "real data is not at " + path);
        return path;
    }

    /** What {@code -Dtrigs.testFlags} added to this JVM's flags. A child JVM needs them to compute the same numbers. */
    public static String jvmFlags() {
        return System.getProperty("trigs.testFlags", "");
    }
}

package trigs.cuda;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Map;
import trigs.io.Reporter;

/** Runs a main class in a JVM of its own, for tests of which native libraries load: none can be unloaded. */
final class ChildJvm {
    /** For the child: prints notes and warnings, so that the test sees them. */
    static final Reporter REPORTER = new Reporter() {
        @Override
        public void note(String message) {
            System.out.println(message);
        }

        @Override
        public void warn(String message) {
            note(message);
        }

        @Override
        public Progress begin(String title, long total) {
            return SILENT.begin(title, total);
        }
    };

    private ChildJvm() {}

    /** Returns all that the child printed. It has no environment variables but the given ones. */
    static String run(Class<?> main, Map<String, String> environment) throws IOException {
        ProcessBuilder builder = new ProcessBuilder(
                        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                        "--add-modules=jdk.incubator.vector",
                        "-XX:TieredStopAtLevel=1",
                        "-cp",
                        System.getProperty("java.class.path"),
                        main.getName())
                .redirectErrorStream(true);
        builder.environment().clear();
        builder.environment().putAll(environment);
        return new String(builder.start().getInputStream().readAllBytes(), StandardCharsets.UTF_8);
    }
}

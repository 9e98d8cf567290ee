package trigs.cli;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.TimeUnit;
import java.util.jar.Attributes;
import java.util.jar.JarOutputStream;
import java.util.jar.Manifest;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import trigs.testing.TestData;

/** The real launcher over the classes under test, for tests that need a process to signal, kill or limit. */
record Installation(Path launcher, Map<String, String> environment) {
    private static final long PATIENCE_SECONDS = 240;

    static Installation in(Path folder) throws IOException {
        Path home = folder.resolve("trigs home");
        Path launcher = Files.createDirectories(home.resolve("bin")).resolve("trigs");
        try (Stream<Path> files = Files.list(TestData.root().resolve("trigs-cli/src/dist/bin"))) {
            for (Path file : files.toList()) {
                Files.copy(file, launcher.resolveSibling(file.getFileName()), StandardCopyOption.COPY_ATTRIBUTES);
            }
        }
        Manifest manifest = new Manifest();
        manifest.getMainAttributes().put(Attributes.Name.MANIFEST_VERSION, "1.0");
        manifest.getMainAttributes()
                .put(
                        Attributes.Name.CLASS_PATH,
                        Stream.of(System.getProperty("java.class.path").split(File.pathSeparator))
                                .map(entry -> Path.of(entry).toUri().toString())
                                .collect(Collectors.joining(" ")));
        Path jar = Files.createDirectories(home.resolve("lib")).resolve("classes.jar");
        new JarOutputStream(Files.newOutputStream(jar), manifest).close();
        return new Installation(
                launcher, Map.of("JAVA_HOME", System.getProperty("java.home"), "TRIGS_JAVA_OPTS", "-Xmx512m"));
    }

    Installation with(String variable, String value) {
        Map<String, String> more = new HashMap<>(environment);
        more.put(variable, value);
        return new Installation(launcher, more);
    }

    /** For processes that live for too few steps to repay the optimising compiler. */
    Installation shortLived() {
        return with("TRIGS_JAVA_OPTS", "-Xmx512m -XX:TieredStopAtLevel=1 -XX:+UseSerialGC");
    }

    Running start(List<?> arguments) throws IOException {
        return startAfter(":", arguments);
    }

    /** {@code shellCommand}, such as a ulimit, runs first in the same process. */
    Running startAfter(String shellCommand, List<?> arguments) throws IOException {
        Path out = Files.createTempFile(launcher.getParent(), "out", ".txt");
        Path err = Files.createTempFile(launcher.getParent(), "err", ".txt");
        // A build started in the background hands down an ignored SIGINT.
        ProcessBuilder builder = new ProcessBuilder(
                        "env",
                        "--default-signal=INT",
                        "sh",
                        "-c",
                        shellCommand + "; exec \"$@\"",
                        "sh",
                        launcher.toString())
                .redirectOutput(out.toFile())
                .redirectError(err.toFile());
        arguments.forEach(word -> builder.command().add(word.toString()));
        builder.environment().putAll(environment);
        builder.environment().put("TRIGS_JAVA_OPTS", environment.get("TRIGS_JAVA_OPTS") + " " + TestData.jvmFlags());
        return new Running(builder.start(), out, err);
    }

    /** Polls until the condition holds. The limit only keeps a broken test from hanging. */
    static void await(String what, Duration interval, Callable<Boolean> condition) throws Exception {
        long limit = System.nanoTime() + TimeUnit.SECONDS.toNanos(PATIENCE_SECONDS);
        while (!condition.call()) {
            if (System.nanoTime() > limit) {
                throw new AssertionError("Gave up waiting for " + what);
            }
            Thread.sleep(interval.toMillis());
        }
    }

    record Running(Process process, Path out, Path err) implements AutoCloseable {
        Invocation finish() throws Exception {
            await("the process to end", Duration.ofMillis(10), () -> !process.isAlive());
            return new Invocation(process.exitValue(), Files.readString(out), Files.readString(err));
        }

        /** Waits for the condition, and fails with the process's messages if it ends first. */
        void awaitThat(String what, Callable<Boolean> condition) throws Exception {
            await(what, Duration.ofMillis(5), () -> {
                if (!process.isAlive()) {
                    throw new AssertionError("Ended before " + what + ": " + finish());
                }
                return condition.call();
            });
        }

        @Override
        public void close() {
            process.descendants().forEach(ProcessHandle::destroyForcibly);
            process.destroyForcibly().onExit().join();
        }
    }
}

package trigs.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The bundled Java here is a script that prints its arguments. The launcher must prefer it to JAVA_HOME's. */
@EnabledOnOs(OS.LINUX)
class LauncherTest {
    @TempDir
    private Path folder;

    private Installation withEchoForJava() throws IOException {
        Installation installation = Installation.in(folder);
        Path bin = Files.createDirectories(installation.launcher().getParent().resolveSibling("runtime/bin"));
        Path java = Files.writeString(bin.resolve("java"), "#!/bin/sh\necho \"$@\"\n");
        assertThat(java.toFile().setExecutable(true)).isTrue();
        return installation;
    }

    @ParameterizedTest
    @CsvSource({
        "-Xmx32g -XX:ActiveProcessorCount=16, -Xms1600m -Xmn1536m",
        "-Xmx32g -XX:ActiveProcessorCount=1, -Xms160m -Xmn96m",
        "-Xmx64g -Xmx4000M -XX:ActiveProcessorCount=16, -Xms464m -Xmn400m",
        "-Xmx512m -XX:ActiveProcessorCount=16, -Xms160m -Xmn96m",
        "-Xmx128m, -Xms64m -Xmn32m",
        "-XX:MaxRAMPercentage=10 -XX:ActiveProcessorCount=16, -Xms160m -Xmn96m",
        "-XX:+UseG1GC, -XX:MaxRAMPercentage=70 -XX:+UseG1GC"
    })
    void sizesTheYoungGenerationByTheCoresAndTheHeap(String given, String expected) throws Exception {
        Invocation launched = withEchoForJava()
                .with("TRIGS_JAVA_OPTS", given)
                .start(List.of("doctor"))
                .finish();
        assertThat(launched.err()).isEmpty();
        assertThat(launched.out()).contains(expected + " ", given).endsWith("trigs.cli.Main doctor\n");
    }
}

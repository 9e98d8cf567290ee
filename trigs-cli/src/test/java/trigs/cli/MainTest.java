package trigs.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static trigs.cli.Invocation.trigs;

import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import picocli.CommandLine;

class MainTest {
    static Set<String> commands() {
        return Main.commandLine().getSubcommands().keySet();
    }

    @ParameterizedTest
    @MethodSource("commands")
    void everyHelpHasAnExampleOfItsOwn(String command) {
        Invocation help = trigs(command, "--help");
        assertThat(help.status()).isZero();
        assertThat(help.out()).containsPattern("(?s)Examples?:.*trigs " + command);
        assertThat(Main.commandLine()
                        .getSubcommands()
                        .get(command)
                        .getCommandSpec()
                        .usageMessage()
                        .footer())
                .isNotEqualTo(Main.commandLine().getCommandSpec().usageMessage().footer());
    }

    @Test
    void aMisspeltFlagGetsASuggestionAndNoUsage() {
        Invocation result = trigs("train", "--scene", "x", "--iteratons", "5");
        assertThat(result.status()).isEqualTo(2);
        assertThat(result.err()).contains("--iteratons", "--iterations").doesNotContain("Usage:");
        assertThat(result.out()).isEmpty();
    }

    @Test
    void noCommandListsTheCommands() {
        Invocation result = trigs();
        assertThat(result.status()).isEqualTo(2);
        assertThat(result.err()).contains(commands());
    }

    @ParameterizedTest
    @MethodSource("commands")
    void everyCommandTakesOffline(String command) {
        CommandLine.ParseResult parsed = Main.commandLine().parseArgs(command, "--offline", "--help");
        assertThat(parsed.subcommand().hasMatchedOption("--offline")).isTrue();
    }

    @Test
    void theHelpExplainsItsTerms() {
        assertThat(trigs("--help").out()).contains("A scene (--scene) is", "A run (train --out) is", "A checkpoint is");
    }

    @ParameterizedTest
    @CsvSource({
        "train, trigs.cpu.CpuOptimiser, true",
        "train, trigs.capture.CapturePlan, false",
        "inspect, trigs.inspect.RigSheet, false",
        "eval, trigs.metrics.Ssim, false"
    })
    void runningOutOfMemoryBlamesGaussiansOnlyInTraining(String command, String culprit, boolean blamed) {
        OutOfMemoryError fault = new OutOfMemoryError();
        fault.setStackTrace(new StackTraceElement[] {new StackTraceElement(culprit, "run", null, 1)});
        String message = Main.outOfMemory(command, fault);
        assertThat(message).contains("-Xmx");
        assertThat(message.contains("Gaussians")).isEqualTo(blamed);
    }

    @Test
    void aMessageThatQuotesAHugeValueKeepsItsStartAndItsEnd() {
        assertThat(Main.shortened("scene.yaml: " + "x".repeat(1_000_000) + ". Correct it."))
                .hasSizeLessThan(10_000)
                .startsWith("scene.yaml: ")
                .endsWith("Correct it.");
    }
}

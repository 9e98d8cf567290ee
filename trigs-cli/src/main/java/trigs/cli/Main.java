package trigs.cli;

import java.io.PrintWriter;
import java.nio.charset.StandardCharsets;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.UnmatchedArgumentException;
import trigs.io.InputException;
import trigs.io.WorkFailedException;

/** The {@code trigs} command. */
@Command(
        name = "trigs",
        mixinStandardHelpOptions = true,
        versionProvider = Version.class,
        scope = CommandLine.ScopeType.INHERIT,
        usageHelpAutoWidth = true,
        description = "Turns multi-camera video into a 4D Gaussian scene.",
        footer = {
            "%nExample:",
            "  trigs demo",
            "  trigs calibrate --scene my-capture",
            "  trigs train --scene my-capture --out runs/first",
            "  trigs view --ckpt runs/first"
        },
        subcommands = {
            // In the order of --help.
            DemoCommand.class,
            CalibrateCommand.class,
            InspectCommand.class,
            TrainCommand.class,
            EvalCommand.class,
            RenderCommand.class,
            ViewCommand.class,
            ExportCommand.class,
            SweepCommand.class,
            CacheCommand.class,
            BenchCommand.class,
            DoctorCommand.class,
        })
public final class Main {
    static final String MESSAGE_PREFIX = "trigs: ";
    static final int FAILED = 1;
    static final int BAD_INPUT = 2;

    private Main() {}

    public static void main(String[] args) {
        System.exit(run(
                new PrintWriter(System.out, true, StandardCharsets.UTF_8),
                new PrintWriter(System.err, true, StandardCharsets.UTF_8),
                args));
    }

    /** Returns the exit status. */
    static int run(PrintWriter out, PrintWriter err, String... args) {
        try {
            return commandLine().setOut(out).setErr(err).execute(args);
        } catch (OutOfMemoryError fault) {
            err.println(MESSAGE_PREFIX + "out of memory, with a heap of "
                    + (Runtime.getRuntime().maxMemory() >> 20)
                    + " MiB. Allow more with TRIGS_JAVA_OPTS=-Xmx<size>, or use fewer Gaussians or smaller pictures.");
            return FAILED;
        }
    }

    /** The script that started this process, so that every child uses the same build. */
    static String launcher() {
        return System.getProperty("trigs.launcher", "trigs");
    }

    static CommandLine commandLine() {
        CommandLine trigs = new CommandLine(new Main());
        trigs.getSubcommands().values().forEach(command -> acceptOffline(command.getCommandSpec()));
        return trigs.setCaseInsensitiveEnumValuesAllowed(true)
                .setExpandAtFiles(false)
                .setParameterExceptionHandler(Main::explainFlags)
                .setExecutionExceptionHandler((fault, command, parsed) -> {
                    if (!(fault instanceof InputException || fault instanceof WorkFailedException)) {
                        throw fault;
                    }
                    command.getErr().println(MESSAGE_PREFIX + fault.getMessage());
                    return fault instanceof InputException ? BAD_INPUT : FAILED;
                });
    }

    /** A script may give the flag to any command, also to one that never uses the network. */
    private static void acceptOffline(CommandSpec command) {
        if (command.findOption("--offline") == null) {
            command.addOption(OptionSpec.builder("--offline").hidden(true).build());
        }
    }

    /** One message in place of the whole usage, except for a bare {@code trigs}. */
    private static int explainFlags(ParameterException fault, String[] args) {
        CommandLine command = fault.getCommandLine();
        PrintWriter err = command.getErr();
        if (args.length == 0) {
            command.usage(err);
        } else {
            err.println(MESSAGE_PREFIX + fault.getMessage());
            UnmatchedArgumentException.printSuggestions(fault, err);
            err.println("See '" + command.getCommandSpec().qualifiedName() + " --help'.");
        }
        return BAD_INPUT;
    }
}

package trigs.cli;

import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import trigs.io.InputException;
import trigs.io.OutputGuard;
import trigs.io.WorkFailedException;

/** What {@code doctor} finds. A report's file is written anew after each finding, so that a crash loses none. */
final class Findings {
    private final PrintWriter out;
    private final @Nullable Path file;
    private final StringBuilder all = new StringBuilder();
    private boolean failed;

    Findings(PrintWriter out, @Nullable Path file) {
        this.out = out;
        this.file = file;
    }

    void row(String subject, String finding) {
        text(String.format(Locale.ROOT, "%-8s%s%n", subject, finding));
    }

    void fail(String subject, String cause) {
        failed = true;
        row(subject, "FAILED: " + cause);
    }

    void text(String lines) {
        all.append(lines);
        if (file != null) {
            OutputGuard.write(file, all.toString().getBytes(StandardCharsets.UTF_8));
        }
        out.print(lines);
        out.flush();
    }

    /** A fault of the work becomes a finding, with its stack trace unless it explains itself. */
    void attempt(String subject, Runnable work) {
        try {
            work.run();
        } catch (InputException | WorkFailedException explained) {
            fail(subject, String.valueOf(explained.getMessage()));
        } catch (RuntimeException | LinkageError | OutOfMemoryError fault) {
            StringWriter trace = new StringWriter();
            fault.printStackTrace(new PrintWriter(trace));
            fail(subject, trace.toString().strip());
        }
    }

    boolean anyFailed() {
        return failed;
    }
}

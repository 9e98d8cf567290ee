package trigs.capture.interpretation;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import trigs.io.Reporter;

/** Keeps the notes and warnings of work whose result may not be used. */
final class KeptMessages implements Reporter {
    private final List<Consumer<Reporter>> messages = new ArrayList<>();

    @Override
    public synchronized void note(String message) {
        messages.add(reporter -> reporter.note(message));
    }

    @Override
    public synchronized void warn(String message) {
        messages.add(reporter -> reporter.warn(message));
    }

    @Override
    public Progress begin(String title, long total) {
        return SILENT.begin(title, total);
    }

    synchronized void sendTo(Reporter reporter) {
        messages.forEach(message -> message.accept(reporter));
    }
}

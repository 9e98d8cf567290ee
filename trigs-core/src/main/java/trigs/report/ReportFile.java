package trigs.report;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import trigs.api.Internal;
import trigs.io.ChecksumLine;
import trigs.io.InputException;
import trigs.io.OutputGuard;

/** The page of a report. Its last line is a checksum, which shows an edit even after the file was copied. */
@Internal
public final class ReportFile {
    private static final String NAME = "index.html";
    private static final ChecksumLine CHECKSUM = new ChecksumLine("<!-- ", " -->");

    private ReportFile() {}

    /** Refuses a folder whose page is anything but an unchanged report. */
    public static void check(Path folder) {
        Path page = folder.resolve(NAME);
        new OutputGuard().checkChosen(List.of(page), ReportFile::isReport);
        if (Files.exists(page) && !opensAsReport(page)) {
            throw new InputException(page, "is the page of a site, and would be overwritten. Choose another folder.");
        }
    }

    /** Whether an existing file begins as a report does. */
    public static boolean opensAsReport(Path page) {
        try {
            return OutputGuard.startsWith(page, HtmlReport.OPENING);
        } catch (IOException fault) {
            throw InputException.unreadable(page, fault);
        }
    }

    static Path write(Path folder, String html) {
        check(folder);
        Path page = folder.resolve(NAME);
        OutputGuard.write(page, CHECKSUM.appendedTo(html));
        return page;
    }

    private static boolean isReport(Path file) throws IOException {
        return opensAsReport(file) && CHECKSUM.isIntact(file, page -> page.endsWith("</html>\n"));
    }
}

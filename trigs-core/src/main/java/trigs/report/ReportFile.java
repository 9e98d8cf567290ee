package trigs.report;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.zip.CRC32;
import trigs.api.Internal;
import trigs.io.Heap;
import trigs.io.InputException;
import trigs.io.Limit;
import trigs.io.OutputGuard;

/** The page of a report. Its last line is a checksum, which shows an edit even after the file was copied. */
@Internal
public final class ReportFile {
    private static final String NAME = "index.html";
    private static final String CHECKSUM = "<!-- crc32 ";

    private ReportFile() {}

    /** Refuses a folder whose page is anything but an unchanged report. */
    public static void check(Path folder) {
        new OutputGuard().checkChosen(List.of(folder.resolve(NAME)), ReportFile::isReport);
    }

    static Path write(Path folder, String html) {
        check(folder);
        byte[] bytes = html.getBytes(StandardCharsets.UTF_8);
        Path page = folder.resolve(NAME);
        OutputGuard.write(page, (html + lastLine(bytes, bytes.length)).getBytes(StandardCharsets.UTF_8));
        return page;
    }

    private static String lastLine(byte[] page, int length) {
        CRC32 sum = new CRC32();
        sum.update(page, 0, length);
        return CHECKSUM + Long.toHexString(sum.getValue()) + " -->\n";
    }

    private static boolean isReport(Path file) throws IOException {
        return OutputGuard.startsWith(file, HtmlReport.OPENING)
                && Files.size(file) <= Limit.TEXT_FILE.max()
                && Heap.reading(file, () -> endsAsWritten(file));
    }

    /** The reports of 0.1.0 and 0.2.0 have no checksum. */
    private static boolean endsAsWritten(Path file) {
        try {
            byte[] bytes = Files.readAllBytes(file);
            String page = new String(bytes, StandardCharsets.ISO_8859_1);
            int end = page.lastIndexOf(CHECKSUM);
            return end < 0 ? page.endsWith("</html>\n") : page.substring(end).equals(lastLine(bytes, end));
        } catch (IOException fault) {
            throw InputException.unreadable(file, fault);
        }
    }
}

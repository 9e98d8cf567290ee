package trigs.report;

import java.util.List;
import java.util.Locale;
import trigs.correct.CameraReport;
import trigs.correct.RigReport;

/** How far training corrected each camera, as a table. */
public final class RigTable {
    private static final List<String> HEADINGS = List.of(
            "Camera",
            "Suspect",
            "Turned (deg)",
            "Moved",
            "Focal (%)",
            "Principal (px)",
            "Late (frames)",
            "Exposure (%)",
            "Weight");

    private RigTable() {}

    /** For a terminal. */
    public static String text(RigReport report) {
        return PlainText.of(List.of(of("Corrections", report)), List.of()).stripTrailing();
    }

    static Table of(String title, RigReport report) {
        return new Table(
                title,
                2,
                List.of(),
                HEADINGS,
                report.cameras().stream().map(RigTable::row).toList());
    }

    private static List<String> row(CameraReport camera) {
        return List.of(
                camera.name(),
                camera.suspect() ? "yes" : "",
                format("%.2f", camera.turnedDegrees()),
                format("%.4f", camera.moved()),
                format("%+.2f", camera.focalPercent()),
                format("%.2f", camera.principalPixels()),
                format("%+.2f", camera.lateFrames()),
                format("%.1f", camera.exposurePercent()),
                format("%.2f", camera.weight()));
    }

    private static String format(String pattern, double value) {
        return String.format(Locale.ROOT, pattern, value);
    }
}

package trigs.board;

import boofcv.factory.fiducial.ConfigHammingMarker;
import boofcv.factory.fiducial.HammingDictionary;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Locale;
import trigs.api.Internal;
import trigs.board.Board.Kind;

/** A board on one page of a PDF, at its true size. A ChArUco board is OpenCV's, with the markers of DICT_5X5_1000. */
@Internal
public record BoardSheet(Board board) {
    /** Fits both A4 and US Letter. */
    public static final Board USUAL = new Board(Kind.CHARUCO, 4, 6, 0.035);

    /** A marker's side as a share of its square's. The light rim keeps the corners clear when they are small. */
    private static final double MARKER = 0.7;

    /** The least white border, in millimetres. It holds the caption too. */
    private static final double MARGIN = 14;

    private static final double POINTS_PER_MM = 72 / 25.4;

    /** The lengths are in millimetres. */
    private record Paper(String name, double width, double height) {}

    private static final List<Paper> PAPERS = List.of(
            new Paper("A4", 210, 297),
            new Paper("A3", 297, 420),
            new Paper("A2", 420, 594),
            new Paper("A1", 594, 841),
            new Paper("A0", 841, 1189));

    /** The smallest usual paper that holds the board, or else the page's size. */
    public String paper() {
        return page().name;
    }

    private Paper page() {
        double width = (board.columns() + 1) * side() + 2 * MARGIN;
        double height = (board.rows() + 1) * side() + 2 * MARGIN;
        return PAPERS.stream()
                .map(paper -> width > height ? new Paper(paper.name, paper.height, paper.width) : paper)
                .filter(paper -> paper.width >= width && paper.height >= height)
                .findFirst()
                .orElse(new Paper(format("%.0f x %.0f mm", width, height), width, height));
    }

    /** A square's side in millimetres. */
    private double side() {
        return 1000 * board.square();
    }

    public byte[] pdf() {
        Paper page = page();
        String drawing = drawing(page);
        List<String> objects = List.of(
                "<< /Type /Catalog /Pages 2 0 R /ViewerPreferences << /PrintScaling /None >> >>",
                "<< /Type /Pages /Kids [3 0 R] /Count 1 >>",
                format(
                        "<< /Type /Page /Parent 2 0 R /MediaBox [0 0 %.3f %.3f] /Contents 4 0 R"
                                + " /Resources << /Font << /F 5 0 R >> >> >>",
                        page.width * POINTS_PER_MM, page.height * POINTS_PER_MM),
                "<< /Length " + drawing.length() + " >>\nstream\n" + drawing + "\nendstream",
                "<< /Type /Font /Subtype /Type1 /BaseFont /Helvetica >>");
        StringBuilder file = new StringBuilder("%PDF-1.6\n");
        StringBuilder table = new StringBuilder("xref\n0 " + (objects.size() + 1) + "\n0000000000 65535 f \n");
        for (int number = 1; number <= objects.size(); number++) {
            table.append(format("%010d 00000 n \n", file.length()));
            file.append(number + " 0 obj\n" + objects.get(number - 1) + "\nendobj\n");
        }
        String end = "trailer\n<< /Size " + (objects.size() + 1) + " /Root 1 0 R >>\nstartxref\n" + file.length();
        return (file.toString() + table + end + "\n%%EOF\n").getBytes(StandardCharsets.US_ASCII);
    }

    /** All that is black is one path, so that no seams show between a marker's bits. */
    private String drawing(Paper page) {
        double left = (page.width - (board.columns() + 1) * side()) / 2;
        double top = (page.height + (board.rows() + 1) * side()) / 2;
        StringBuilder text = new StringBuilder();
        ConfigHammingMarker markers = ConfigHammingMarker.loadDictionary(HammingDictionary.ARUCO_OCV_5x5_1000);
        int next = 0;
        for (int row = 0; row <= board.rows(); row++) {
            for (int column = 0; column <= board.columns(); column++) {
                double x = left + column * side();
                double y = top - row * side();
                if ((row + column) % 2 == 0) {
                    text.append(square(x, y, side()));
                } else if (board.kind() == Kind.CHARUCO) {
                    double rim = side() * (1 - MARKER) / 2;
                    text.append(marker(markers, next++, x + rim, y - rim));
                }
            }
        }
        return text
                + format(
                        "f\n0.5 g BT /F 8 Tf %.3f %.3f Td (trigs calibrate --board %s     Print at 100%%, and measure a square.) Tj ET",
                        left * POINTS_PER_MM, (page.height - top - MARGIN / 2) * POINTS_PER_MM, board.spec());
    }

    private String marker(ConfigHammingMarker markers, int id, double left, double top) {
        int bits = markers.gridWidth;
        double bit = side() * MARKER / (bits + 2);
        StringBuilder text = new StringBuilder();
        for (int row = -1; row <= bits; row++) {
            for (int column = -1; column <= bits; column++) {
                boolean border = Math.min(row, column) < 0 || Math.max(row, column) == bits;
                // The dictionary lists a marker's bits from its last, with 1 for white.
                if (border || markers.encoding.get(id).pattern.get(bits * bits - 1 - row * bits - column) == 0) {
                    text.append(square(left + (column + 1) * bit, top - (row + 1) * bit, bit));
                }
            }
        }
        return text.toString();
    }

    /** The page's y runs upwards. */
    private static String square(double left, double top, double side) {
        return format(
                "%.4f %.4f %.4f %.4f re\n",
                left * POINTS_PER_MM, (top - side) * POINTS_PER_MM, side * POINTS_PER_MM, side * POINTS_PER_MM);
    }

    private static String format(String pattern, Object... values) {
        return String.format(Locale.ROOT, pattern, values);
    }
}

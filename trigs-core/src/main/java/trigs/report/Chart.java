package trigs.report;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.SortedMap;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** A line chart in SVG. The page's style sheet gives line n the colour of class {@code series-n}. */
final class Chart {
    static final int COLOURS = 8;

    private static final int WIDTH = 520;
    private static final int HEIGHT = 240;
    private static final int LEFT = 52;
    private static final int RIGHT = WIDTH - 20;
    private static final int TOP = 10;
    private static final int BOTTOM = HEIGHT - 38;

    /** Longer lines are averaged down to this, which is about a point for each pixel. */
    private static final int MAX_POINTS = 400;

    private Chart() {}

    /** Nothing, if no line has a point. */
    static String of(String title, String across, List<SortedMap<Integer, Double>> lines) {
        List<List<double[]>> points = lines.stream().map(Chart::thinned).toList();
        if (points.stream().allMatch(List::isEmpty)) {
            return "";
        }
        Axis x = Axis.over(
                points.stream()
                        .flatMap(List::stream)
                        .mapToDouble(point -> point[0])
                        .summaryStatistics(),
                1);
        Axis y = Axis.over(
                points.stream()
                        .flatMap(List::stream)
                        .mapToDouble(point -> point[1])
                        .summaryStatistics(),
                1e-5);
        StringBuilder svg = new StringBuilder(format(
                "<figure><figcaption>%s</figcaption><svg role='img' aria-label='%1$s' viewBox='0 0 %d %d'>",
                HtmlReport.escape(title), WIDTH, HEIGHT));
        for (double tick : y.ticks()) {
            double at = y.place(tick, BOTTOM, TOP);
            svg.append(format("<path class='grid' d='M%d %.1fH%d'/>", LEFT, at, RIGHT));
            svg.append(format("<text x='%d' y='%.1f' text-anchor='end'>%s</text>", LEFT - 6, at + 4, label(tick)));
        }
        for (double tick : x.ticks()) {
            svg.append(format(
                    "<text x='%.1f' y='%d' text-anchor='middle'>%s</text>",
                    x.place(tick, LEFT, RIGHT), BOTTOM + 16, label(tick)));
        }
        svg.append(
                format("<text x='%d' y='%d' text-anchor='middle'>%s</text>", (LEFT + RIGHT) / 2, HEIGHT - 4, across));
        for (int line = 0; line < points.size(); line++) {
            if (!points.get(line).isEmpty()) {
                // The closing "h0" makes a dot of a line with one point.
                svg.append(points.get(line).stream()
                        .map(point ->
                                format("%.1f %.1f", x.place(point[0], LEFT, RIGHT), y.place(point[1], BOTTOM, TOP)))
                        .collect(Collectors.joining(
                                " ", "<path class='line series-" + line % COLOURS + "' d='M", "h0'/>")));
            }
        }
        return svg.append("</svg></figure>\n").toString();
    }

    private static List<double[]> thinned(SortedMap<Integer, Double> line) {
        List<Map.Entry<Integer, Double>> known = line.entrySet().stream()
                .filter(point -> Double.isFinite(point.getValue()))
                .toList();
        int group = (known.size() + MAX_POINTS - 1) / MAX_POINTS;
        List<double[]> points = new ArrayList<>();
        for (int first = 0; first < known.size(); first += group) {
            List<Map.Entry<Integer, Double>> window = known.subList(first, Math.min(known.size(), first + group));
            points.add(new double[] {
                window.stream().mapToInt(Map.Entry::getKey).average().orElseThrow(),
                window.stream().mapToDouble(Map.Entry::getValue).average().orElseThrow()
            });
        }
        return points;
    }

    private static String label(double tick) {
        return new BigDecimal(tick, new MathContext(9)).stripTrailingZeros().toPlainString();
    }

    private static String format(String pattern, Object... values) {
        return String.format(Locale.ROOT, pattern, values);
    }

    /** From {@code first} to {@code last} steps of 1, 2 or 5 times a power of ten. */
    private record Axis(long first, long last, double step) {
        static Axis over(DoubleSummaryStatistics values, double smallestStep) {
            double rough = Math.max(smallestStep, (values.getMax() - values.getMin()) / 6);
            double power = Math.pow(10, Math.floor(Math.log10(rough)));
            double step = DoubleStream.of(1, 2, 5)
                    .map(factor -> factor * power)
                    .filter(size -> size >= rough)
                    .findFirst()
                    .orElse(10 * power);
            long first = (long) Math.floor(values.getMin() / step);
            return new Axis(first, Math.max(first + 1, (long) Math.ceil(values.getMax() / step)), step);
        }

        double[] ticks() {
            return IntStream.rangeClosed(0, (int) (last - first))
                    .mapToDouble(tick -> (first + tick) * step)
                    .toArray();
        }

        double place(double value, int from, int to) {
            return from + (to - from) * (value / step - first) / (last - first);
        }
    }
}

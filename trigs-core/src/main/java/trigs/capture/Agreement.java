package trigs.capture;

import java.util.List;
import java.util.OptionalDouble;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;

/**
 * How well calibrated cameras agree with their pictures: a point that two cameras see must lie on its epipolar line, in
 * front of both. Only pairs of cameras with enough matches are listed, so there may be none.
 */
public record Agreement(List<CameraPair> pairs) {
    /** In pixels of a shrunken picture. Sound real rigs stay below this. */
    static final double TOLERANCE = 1.5;

    /** An error beyond this is simply wrong, and one below the least is within the noise of matching. */
    private static final double GROSS = 30;

    private static final double NEGLIGIBLE = 0.1;

    /** A camera stands out if its error is this many times the rig's. */
    private static final double OUTLIER_FACTOR = 3;

    /**
     * @param pixels the median distance of the matches from their epipolar lines, in pixels of the pictures on disk
     * @param shrunkPixels the same at the size at which they were matched
     */
    public record CameraPair(String first, String second, int matches, double pixels, double shrunkPixels) {
        boolean has(String camera) {
            return first.equals(camera) || second.equals(camera);
        }
    }

    /** The median over the pairs. */
    public OptionalDouble pixels() {
        return median(pairs.stream().mapToDouble(CameraPair::pixels));
    }

    /** The pairs that a camera is part of. */
    public Agreement of(String camera) {
        return of(List.of(camera));
    }

    public int matches() {
        return pairs.stream().mapToInt(CameraPair::matches).sum();
    }

    /** Whether most pairs are far off. One pair alone may have matched a repeating pattern. */
    boolean isWrong() {
        return pairs.size() > 1 && shrunkPixels() > TOLERANCE;
    }

    /** The cameras that disagree with most of their neighbours, in a rig that otherwise agrees. */
    List<String> outliers() {
        double limit = Math.max(TOLERANCE, OUTLIER_FACTOR * shrunkPixels());
        return pairs.stream()
                .flatMap(pair -> Stream.of(pair.first, pair.second))
                .distinct()
                .filter(camera -> of(camera).pairs.size() > 1 && of(camera).shrunkPixels() > limit)
                .toList();
    }

    Agreement of(List<String> cameras) {
        return new Agreement(pairs.stream()
                .filter(pair -> cameras.stream().anyMatch(pair::has))
                .toList());
    }

    /** For comparing readings: the geometric mean of the pairs' errors in shrunken pixels. Infinite without pairs. */
    double score() {
        return Math.exp(pairs.stream()
                .mapToDouble(pair -> Math.log(Math.max(NEGLIGIBLE, Math.min(GROSS, pair.shrunkPixels))))
                .average()
                .orElse(Double.POSITIVE_INFINITY));
    }

    private double shrunkPixels() {
        return median(pairs.stream().mapToDouble(CameraPair::shrunkPixels)).orElse(0);
    }

    /** The lower one of an even number, so that a camera is not blamed for one bad neighbour of two. */
    static OptionalDouble median(DoubleStream values) {
        double[] sorted = values.sorted().toArray();
        return sorted.length == 0 ? OptionalDouble.empty() : OptionalDouble.of(sorted[(sorted.length - 1) / 2]);
    }
}

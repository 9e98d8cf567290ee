package trigs.capture.interpretation;

import java.util.List;
import java.util.stream.Stream;
import trigs.capture.Agreement;
import trigs.math.Median;

/** Judges an {@link Agreement}. Errors are compared in pixels of the shrunken pictures that were matched. */
record EpipolarErrors(List<PairError> pairs) {
    /** The largest acceptable error, in shrunken pixels. Well calibrated real rigs stay far below it. */
    static final double TOLERANCE = 1.5;

    // The score clamps each error to this range: a larger one is simply wrong, and a smaller one is matching noise.
    private static final double GROSS = 30;
    private static final double NEGLIGIBLE = 0.1;

    /** A camera is an outlier if its error exceeds the rig's typical error by this factor. */
    private static final double OUTLIER_FACTOR = 3;

    record PairError(Agreement.CameraPair cameras, double shrunkPixels) {
        Stream<String> names() {
            return Stream.of(cameras.first(), cameras.second());
        }
    }

    Agreement agreement() {
        return new Agreement(pairs.stream().map(PairError::cameras).toList());
    }

    /** The median error in pixels of the pictures on disk, for a message. There must be a pair. */
    double pixels() {
        return agreement().pixels().orElseThrow();
    }

    /** The pairs that any of these cameras is part of. */
    EpipolarErrors of(List<String> cameras) {
        return new EpipolarErrors(pairs.stream()
                .filter(pair -> pair.names().anyMatch(cameras::contains))
                .toList());
    }

    /** The pairs that involve none of these cameras. If that leaves no pair, every pair is returned. */
    EpipolarErrors without(List<String> cameras) {
        List<PairError> others = pairs.stream()
                .filter(pair -> pair.names().noneMatch(cameras::contains))
                .toList();
        return others.isEmpty() ? this : new EpipolarErrors(others);
    }

    /**
     * Whether most cameras exceed the tolerance. One pair is not enough, since it may have matched a repeating pattern.
     */
    boolean isWrong() {
        return pairs.size() > 1 && typical() > TOLERANCE;
    }

    /** The cameras that disagree with most of their neighbours, in a rig that otherwise agrees. */
    List<String> outliers() {
        double limit = Math.max(TOLERANCE, OUTLIER_FACTOR * typical());
        return pairs.stream()
                .flatMap(PairError::names)
                .distinct()
                .filter(camera -> of(List.of(camera)).exceeds(limit))
                .toList();
    }

    /** For comparing interpretations: the geometric mean of the pairs' errors. Infinite without pairs. */
    double score() {
        return Math.exp(pairs.stream()
                .mapToDouble(pair -> Math.log(Math.max(NEGLIGIBLE, Math.min(GROSS, pair.shrunkPixels))))
                .average()
                .orElse(Double.POSITIVE_INFINITY));
    }

    /**
     * The median of the cameras' errors. One wrong camera spoils several pairs, so a median of pairs is less robust.
     */
    private double typical() {
        return Median.upper(
                pairs.stream()
                        .flatMap(PairError::names)
                        .distinct()
                        .mapToDouble(camera -> of(List.of(camera)).median()),
                0);
    }

    private boolean exceeds(double limit) {
        return pairs.size() > 1 && median() > limit;
    }

    /** The lower median of the pairs' errors, so that a camera is not blamed for one bad neighbour of two. */
    private double median() {
        return Median.lower(pairs.stream().mapToDouble(PairError::shrunkPixels), 0);
    }
}

package trigs.capture;

import java.util.List;
import java.util.OptionalDouble;

/**
 * How well calibrated cameras agree with their pictures: a point that two cameras see must lie on its epipolar line, in
 * front of both. Only pairs of cameras with enough matches are listed, so there may be none.
 */
public record Agreement(List<CameraPair> pairs) {
    /** @param pixels the median distance of the matches from their epipolar lines, in pixels of the pictures on disk */
    public record CameraPair(String first, String second, int matches, double pixels) {}

    /** The median error over the pairs. Of an even number of pairs, the lower middle value is taken. */
    public OptionalDouble pixels() {
        return pairs.stream()
                .mapToDouble(CameraPair::pixels)
                .sorted()
                .skip(Math.max(0, pairs.size() - 1) / 2)
                .findFirst();
    }

    public int matches() {
        return pairs.stream().mapToInt(CameraPair::matches).sum();
    }

    /** The pairs that a camera is part of. */
    public Agreement of(String camera) {
        return new Agreement(pairs.stream()
                .filter(pair -> pair.first.equals(camera) || pair.second.equals(camera))
                .toList());
    }
}

package trigs.features;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiPredicate;
import trigs.features.ScaleSpace.Blob;

/**
 * A described blob. A blob with two directions gives two features at one position.
 *
 * @param size the blob's sigma in pixels
 * @param direction in radians
 */
record Feature(double x, double y, double size, double direction, float[] descriptor) {
    /** Blobs compete within cells, of which the longer side has this many. */
    private static final int CELLS = 8;

    /**
     * At most {@code limit} features at the positions that {@code wanted} accepts. The cells take turns to give their
     * strongest blob, which equalises contrast: a dim wall gives as many as a bright poster.
     */
    static List<Feature> detect(ScaleSpace space, GreyImage image, int limit, BiPredicate<Double, Double> wanted) {
        record Ranked(Blob blob, int rank) {}
        double cellSide = (double) Math.max(image.width(), image.height()) / CELLS;
        List<Blob> blobs = space.blobs(image).stream()
                .filter(blob -> wanted.test(blob.x() * blob.step() + 0.5, blob.y() * blob.step() + 0.5))
                .sorted(Comparator.comparingDouble(blob -> -blob.contrast()))
                .toList();
        Map<Integer, Integer> given = new HashMap<>();
        List<Ranked> ranked = new ArrayList<>();
        for (Blob blob : blobs) {
            int cell = (int) (blob.y() * blob.step() / cellSide) * CELLS + (int) (blob.x() * blob.step() / cellSide);
            ranked.add(new Ranked(blob, given.merge(cell, 1, Integer::sum)));
        }
        ranked.sort(Comparator.comparingInt(Ranked::rank));
        List<Feature> features = new ArrayList<>();
        for (int i = 0; i < ranked.size() && features.size() < limit; i++) {
            Blob blob = ranked.get(i).blob();
            for (double direction : Descriptors.directions(blob)) {
                features.add(new Feature(
                        blob.x() * blob.step() + 0.5,
                        blob.y() * blob.step() + 0.5,
                        blob.sigma() * blob.step(),
                        direction,
                        Descriptors.describe(blob, direction)));
            }
        }
        return List.copyOf(features.subList(0, Math.min(limit, features.size())));
    }

    Feature movedTo(double newX, double newY) {
        return new Feature(newX, newY, size, direction, descriptor);
    }
}

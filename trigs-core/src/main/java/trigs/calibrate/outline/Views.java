package trigs.calibrate.outline;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import trigs.features.LensCamera;

/**
 * Every camera's outlines, on the plane z = 1 of a guess at its lens.
 *
 * @param known for each camera, whether the guess is its true lens
 * @param travelling for each camera, its {@link Outlines#travelling} regions
 */
record Views(List<Outlines> outlines, List<LensCamera> lenses, List<Boolean> known, int[] travelling) {
    static Views of(List<Outlines> inPixels, List<LensCamera> lenses, List<Boolean> known) {
        return new Views(
                IntStream.range(0, lenses.size())
                        .mapToObj(camera -> inPixels.get(camera).through(lenses.get(camera)))
                        .toList(),
                lenses,
                known,
                inPixels.stream().mapToInt(Outlines::travelling).toArray());
    }

    Views withBackwards(int camera) {
        List<Outlines> changed = new ArrayList<>(outlines);
        changed.set(camera, outlines.get(camera).backwards());
        return new Views(changed, lenses, known, travelling);
    }

    int count() {
        return outlines.size();
    }

    /** The guess's focal length, in the pixels in which the outlines were traced. */
    double focal(int camera) {
        return lenses.get(camera).pinhole().fx()
                * outlines.get(camera).width()
                / lenses.get(camera).pinhole().width();
    }
}

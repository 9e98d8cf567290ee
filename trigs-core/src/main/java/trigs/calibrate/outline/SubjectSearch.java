package trigs.calibrate.outline;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.IntStream;
import trigs.api.Internal;
import trigs.camera.Camera;
import trigs.features.LensCamera;
import trigs.math.Workers;

/** Places and times a few cameras by their outlines alone, to a degree or two. */
@Internal
public final class SubjectSearch {
    /** The starts that are grown for each set of offsets, unless one places most cameras. */
    private static final int STARTS = 2;

    /**
     * @param cameras has every camera, but only those that have no doubt are placed
     * @param offsets in seconds: true time = own time - offset
     */
    @Internal
    public record Result(List<LensCamera> cameras, double[] offsets, Map<Integer, Doubt> doubts) {
        public List<Integer> placed() {
            return IntStream.range(0, cameras.size())
                    .filter(camera -> !doubts.containsKey(camera))
                    .boxed()
                    .toList();
        }
    }

    private SubjectSearch() {}

    /**
     * @param lenses a guess at each camera's lens
     * @param known for each camera, whether that guess is its true lens
     * @param range in seconds, by how much the difference of two of the {@code guesses} at the offsets may be wrong
     */
    public static Result place(
            List<Outlines> outlines,
            List<LensCamera> lenses,
            List<Boolean> known,
            double[] guesses,
            double range,
            Workers workers) {
        List<Integer> moving = IntStream.range(0, outlines.size())
                .filter(camera -> outlines.get(camera).showsMotion())
                .boxed()
                .toList();
        Optional<Growth> best = moving.size() < 3
                ? Optional.empty()
                : search(
                        Views.of(outlines, lenses, known),
                        moving,
                        new Clocks(outlines, guesses, range, workers),
                        guesses,
                        workers);
        best.ifPresent(Growth::settle);
        List<LensCamera> cameras = new ArrayList<>(lenses);
        double[] offsets = guesses.clone();
        Map<Integer, Doubt> doubts = new TreeMap<>();
        for (int camera = 0; camera < cameras.size(); camera++) {
            Eye eye = best.isPresent() ? best.get().rig().get(camera) : null;
            if (eye != null) {
                cameras.set(camera, seenBy(eye, lenses.get(camera)));
                offsets[camera] = eye.offset();
            } else if (moving.contains(camera)) {
                doubts.put(camera, best.isPresent() ? best.get().doubt(camera) : Doubt.NO_AGREEMENT);
            } else {
                doubts.put(camera, Doubt.NO_MOTION);
            }
        }
        return new Result(cameras, offsets, doubts);
    }

    /** The largest rig of at least three cameras. The guesses are tried too, as a short clip may mislead the clocks. */
    private static Optional<Growth> search(
            Views views, List<Integer> cameras, Clocks clocks, double[] guesses, Workers workers) {
        double[] found = clocks.best();
        boolean same = cameras.stream().allMatch(camera -> Clocks.areAlike(found[camera], guesses[camera]));
        Optional<Growth> best = Optional.empty();
        for (double[] offsets : same ? List.of(found) : List.of(found, guesses)) {
            Rigs rigs = Rigs.of(views, offsets, workers);
            for (Map<Integer, Eye> start :
                    Growth.starts(rigs, workers).stream().limit(STARTS).toList()) {
                Growth growth = new Growth(rigs, start, clocks, workers);
                growth.grow(cameras);
                if (growth.rig().size() >= 3
                        && (best.isEmpty() || growth.gain() > best.get().gain())) {
                    best = Optional.of(growth);
                }
                // Every other camera has been tried against this rig, and another start would not tell more.
                if (growth.rig().size() >= Math.min(cameras.size(), Math.max(4, cameras.size() / 2 + 1))) {
                    return Optional.of(growth);
                }
            }
        }
        return best;
    }

    private static LensCamera seenBy(Eye eye, LensCamera guess) {
        Camera c = guess.pinhole();
        return new LensCamera(
                new Camera(c.width(), c.height(), c.fx() * eye.zoom(), c.fy() * eye.zoom(), c.cx(), c.cy(), eye.pose()),
                guess.k1(),
                guess.k2(),
                guess.fisheye());
    }
}

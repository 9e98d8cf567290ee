package trigs.calibrate;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import trigs.calibrate.Lenses.Guess;
import trigs.camera.Camera;
import trigs.features.Bundle;
import trigs.features.BundleAdjustment;
import trigs.features.LensCamera;
import trigs.features.Priors;
import trigs.math.Median;

/**
 * Which values of the lenses are estimated. A value that the pictures hardly decide absorbs the matches' errors and
 * bends the whole rig, so each is freed only if that clearly lowers the cost.
 *
 * @param shared whether cameras with pictures of one size have one focal length and one distortion
 * @param coefficients how many of k1 and k2 are estimated
 * @param offCentre whether the principal points and the pixels' shape are estimated
 * @param known the lenses that are known, by the camera's number. The other three components do not apply to them.
 * @param firstOfWalk the cameras from this number on are frames of one video, and share a lens among themselves alone
 */
record LensModel(boolean shared, int coefficients, boolean offCentre, Map<Integer, LensCamera> known, int firstOfWalk) {
    /** The priors of a camera whose lens is known: only its pose is free. */
    static final Priors KNOWN = new Priors(Priors.FREE, Priors.FREE, 0, 0, 0, 0);

    /** Standard deviations of the priors. The first is a share of the longer side. */
    private static final double PRINCIPAL_POINT = 0.01;

    private static final double FOCAL = 0.2;
    private static final double K1 = 0.1;
    private static final double K2 = 0.05;
    private static final double ASPECT = 0.005;
    private static final int STEPS = 15;

    /**
     * How much each further value must lower the cost. White noise would lower it by one, but neighbouring tracks share
     * their errors.
     */
    private static final double COST_OF_A_VALUE = 10;

    /**
     * The share by which free principal points must lower the cost. Shifting one is almost the same as turning its
     * camera, so a small gain, which any flaw of the lens model gives, can cost tenths of a degree.
     */
    private static final double OFF_CENTRE_GAIN = 0.25;

    LensModel(boolean shared, int coefficients, boolean offCentre, Map<Integer, LensCamera> known) {
        this(shared, coefficients, offCentre, known, Integer.MAX_VALUE);
    }

    LensModel withWalkFrom(int first) {
        return new LensModel(shared, coefficients, offCentre, known, first);
    }

    /** A rig, adjusted under a model. */
    record Fit(LensModel model, Reconstruction rig, BundleAdjustment adjustment) {
        double cost() {
            return adjustment.cost(rig.bundle());
        }

        double penalisedCost() {
            return cost() + COST_OF_A_VALUE * model.values(rig);
        }
    }

    /** The model that keeps the cameras' exact lenses, and estimates every value of the others. */
    static LensModel full(List<RigCamera> cameras) {
        Map<Integer, LensCamera> known = new TreeMap<>();
        for (int number = 0; number < cameras.size(); number++) {
            if (cameras.get(number).hasExactLens()) {
                known.put(number, cameras.get(number).unplaced());
            }
        }
        return new LensModel(false, 2, true, known);
    }

    /** Starts from this model, and keeps each simplification that does not clearly raise the cost. */
    Fit simplest(Reconstruction rig, double noise) {
        Fit best = fit(rig, noise);
        if (known.keySet().containsAll(rig.placed())) {
            return best;
        }
        for (int step = 0; step < 4; step++) {
            LensModel now = best.model;
            LensModel simpler = switch (step) {
                case 0 -> new LensModel(now.shared, 1, now.offCentre, known, firstOfWalk);
                case 1 -> new LensModel(now.shared, now.coefficients == 1 ? 0 : 2, now.offCentre, known, firstOfWalk);
                case 2 -> new LensModel(true, now.coefficients, now.offCentre, known, firstOfWalk);
                default -> new LensModel(now.shared, now.coefficients, false, known, firstOfWalk);
            };
            if (!simpler.equals(now)) {
                Fit trial = simpler.fit(best.rig, noise);
                boolean harmless = trial.cost() < best.cost() * (1 + (step == 3 ? OFF_CENTRE_GAIN : 0));
                best = harmless || trial.penalisedCost() < best.penalisedCost() ? trial : best;
            }
        }
        return best;
    }

    Fit fit(Reconstruction rig, double noise) {
        int[] lenses = lenses(rig);
        List<LensCamera> start = new ArrayList<>();
        List<LensCamera> expected = new ArrayList<>();
        for (int number = 0; number < lenses.length; number++) {
            LensCamera own = rig.cameras().get(number);
            LensCamera given = known.get(number);
            if (given != null) {
                start.add(given.withPose(own.pose()));
                expected.add(given.withPose(own.pose()));
                continue;
            }
            Guess lens = median(rig, lenses, lenses[number]);
            Camera centred = lens.on(own).pinhole();
            Camera c = own.pinhole();
            start.add(new LensCamera(
                    offCentre
                            ? new Camera(
                                    c.width(),
                                    c.height(),
                                    centred.fx(),
                                    centred.fx() * c.fy() / c.fx(),
                                    c.cx(),
                                    c.cy(),
                                    c.pose())
                            : centred,
                    coefficients > 0 ? lens.k1() : 0,
                    coefficients > 1 ? lens.k2() : 0,
                    lens.fisheye()));
            expected.add(new LensCamera(centred, 0, 0, lens.fisheye()));
        }
        Priors priors = new Priors(
                Priors.FREE,
                Priors.FREE,
                FOCAL,
                offCentre ? PRINCIPAL_POINT : 0,
                coefficients > 0 ? K1 : 0,
                coefficients > 1 ? K2 : 0,
                offCentre ? ASPECT : 0);
        List<Priors> each = new ArrayList<>(rig.ofPlaced(priors));
        rig.placed().stream().filter(known::containsKey).forEach(camera -> each.set(camera, KNOWN));
        BundleAdjustment adjustment = new BundleAdjustment(expected, each, lenses, noise);
        return new Fit(this, rig.with(adjustment.adjust(new Bundle(start, rig.tracks()), STEPS)), adjustment);
    }

    String describe() {
        return (shared ? "one for all cameras of a size" : "one for each camera") + ", "
                + List.of("no distortion", "distortion k1", "distortion k1 and k2")
                        .get(coefficients)
                + (offCentre ? ", principal points estimated" : ", principal points in the middle");
    }

    /** As {@link #describe()}, and says which of some cameras' lenses were known. */
    String describe(List<Integer> cameras) {
        long count = cameras.stream().filter(known::containsKey).count();
        return count == cameras.size()
                ? "known beforehand"
                : (count == 0 ? "" : count + " known beforehand; the others: ") + describe();
    }

    /** For each camera, the number of the first camera that shares its lens. */
    private int[] lenses(Reconstruction rig) {
        return IntStream.range(0, rig.cameras().size())
                .map(camera -> IntStream.range(0, camera)
                        .filter(other -> (camera < firstOfWalk ? shared : other >= firstOfWalk)
                                && !known.containsKey(camera)
                                && !known.containsKey(other)
                                && rig.placed().containsAll(List.of(camera, other))
                                && areAlike(
                                        rig.cameras().get(camera), rig.cameras().get(other)))
                        .findFirst()
                        .orElse(camera))
                .toArray();
    }

    private static boolean areAlike(LensCamera a, LensCamera b) {
        return a.fisheye() == b.fisheye()
                && Lenses.side(a) == Lenses.side(b)
                && a.pinhole().width() * a.pinhole().height()
                        == b.pinhole().width() * b.pinhole().height();
    }

    private static Guess median(Reconstruction rig, int[] lenses, int first) {
        List<Guess> group = IntStream.range(0, lenses.length)
                .filter(camera -> lenses[camera] == first)
                .mapToObj(camera -> Guess.of(rig.cameras().get(camera)))
                .toList();
        return Median.by(group, Guess::focal);
    }

    private int values(Reconstruction rig) {
        int[] lenses = lenses(rig);
        List<Integer> free = rig.placed().stream()
                .filter(camera -> !known.containsKey(camera))
                .toList();
        long distinct = free.stream().filter(camera -> lenses[camera] == camera).count();
        return (int) distinct * (1 + coefficients) + (offCentre ? 2 * free.size() : 0);
    }
}

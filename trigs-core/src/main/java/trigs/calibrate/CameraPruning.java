package trigs.calibrate;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.ToDoubleFunction;
import trigs.features.Bundle;
import trigs.math.Median;
import trigs.math.Vec3;

/** Takes out the cameras whose places are in doubt, one at a time, and says why each camera is not in the rig. */
final class CameraPruning {
    /** Two cameras agree with some geometry whatever their lenses; only a third camera tests the geometry. */
    static final int MIN_CAMERAS = 3;

    /** What can still be done after the shoot, in words that follow a cause. */
    static final String REMEDY =
            " Choose a part in which someone moves through all the views, with --from and --to, or give"
                    + " the lenses with --lenses. If the cameras still stand, film a board (--board) or walk round the room (--walk).";

    private static final int MIN_OBSERVATIONS = 15;
    private static final double MAX_DEVIATION = Math.toRadians(0.75);

    /** A camera's median error may be this many pixels, or this many times the rig's if that is less. */
    private static final double MAX_ERROR = 0.75;

    private static final double MAX_ERROR_RATIO = 4;

    /** A tenth of the points must be seen from directions at least this far apart, in radians. */
    private static final double MIN_PARALLAX = Math.toRadians(2);

    private final Map<Integer, String> causes = new TreeMap<>();

    /** Drops doubtful cameras, and adjusts the rest under the lens model that suits them. Too few may remain. */
    LensModel.Fit pruned(Reconstruction start, LensModel lenses) {
        LensModel.Fit fit = lenses.simplest(start, Refinement.noise(start));
        while (fit.rig().placed().size() >= MIN_CAMERAS) {
            Optional<Integer> doubtful = doubtful(fit);
            if (doubtful.isEmpty()) {
                break;
            }
            Reconstruction rest = fit.rig().without(doubtful.get());
            fit = fit.model().fit(rest, Refinement.noise(rest));
        }
        return fit;
    }

    /** Drops a camera that another test has doubted, and records the cause. */
    Reconstruction without(Reconstruction rig, int camera, String cause) {
        causes.put(camera, cause);
        return rig.without(camera);
    }

    /** Why a camera is not in the rig, in words that follow its name. */
    String cause(int camera, Reconstruction rig, MatchGraph graph) {
        String checked = causes.get(camera);
        if (checked != null) {
            return checked;
        }
        int withRig = mostVerified(graph, camera, rig, true);
        int withOthers = mostVerified(graph, camera, rig, false);
        if (withRig >= MatchGraph.MIN_VERIFIED && withRig >= withOthers) {
            return "has " + withRig + " matches with a placed camera, but no place fits those that two others see too."
                    + REMEDY;
        }
        return withOthers >= MatchGraph.MIN_VERIFIED
                ? "matches only cameras that are left out too. They seem to show another scene, or another side of"
                        + " this one: give them a folder of their own." + REMEDY
                : "shares no view with any other camera. It shows another scene, stands too far from its neighbours,"
                        + " or is blurred." + REMEDY;
    }

    private static int mostVerified(MatchGraph graph, int camera, Reconstruction rig, boolean placed) {
        return graph.of(camera).stream()
                .filter(edge -> rig.placed().contains(edge.other(camera)) == placed)
                .mapToInt(MatchGraph.Edge::verified)
                .max()
                .orElse(0);
    }

    private Optional<Integer> doubtful(LensModel.Fit fit) {
        Reconstruction rig = fit.rig();
        int[] observations = rig.observations(MIN_CAMERAS);
        int fewest = worst(rig, camera -> -observations[camera]);
        if (observations[fewest] < MIN_OBSERVATIONS) {
            return blame(
                    fewest,
                    "sees only %d points that two other cameras see, too few to be sure of its place." + REMEDY,
                    observations[fewest]);
        }
        if (parallax(rig) < MIN_PARALLAX) {
            return blame(
                    fewest,
                    "stands almost on the same spot as the others, so the pictures give no depth. Move the cameras"
                            + " apart, or nearer to the scene.");
        }
        Bundle bundle = rig.bundle();
        int roughest = worst(rig, camera -> medianError(bundle, camera));
        double error = medianError(bundle, roughest);
        if (error > Math.min(MAX_ERROR, Math.max(MAX_ERROR / 2, MAX_ERROR_RATIO * bundle.medianError()))) {
            return blame(
                    roughest,
                    "disagrees with the others by %.1f pixels wherever it is put. Its picture may be mirrored,"
                            + " stabilised, stretched or cropped off centre.",
                    error);
        }
        double[] deviations = fit.adjustment().rotationDeviations(bundle);
        int loosest = worst(rig, camera -> deviations[camera]);
        if (!(deviations[loosest] < MAX_DEVIATION)) {
            return blame(
                    loosest,
                    "could be turned by a degree or more without the pictures showing it. What it shares with the"
                            + " others is flat, far away or in a small part of its picture." + REMEDY);
        }
        return Optional.empty();
    }

    /** The angle in radians that a tenth of the tracks exceed between their first and any other camera. */
    private static double parallax(Reconstruction rig) {
        double[] angles = rig.tracks().stream()
                .mapToDouble(track -> {
                    List<Vec3> views = track.observations().stream()
                            .map(seen -> rig.cameras()
                                    .get(seen.camera())
                                    .pose()
                                    .centre()
                                    .minus(track.position())
                                    .unit())
                            .toList();
                    return views.stream()
                            .mapToDouble(view -> view.minus(views.get(0)).length())
                            .max()
                            .orElse(0);
                })
                .sorted()
                .toArray();
        return angles[angles.length * 9 / 10];
    }

    private Optional<Integer> blame(int camera, String cause, Object... values) {
        causes.put(camera, String.format(Locale.ROOT, cause, values));
        return Optional.of(camera);
    }

    private static int worst(Reconstruction rig, ToDoubleFunction<Integer> badness) {
        return rig.placed().stream().max(Comparator.comparingDouble(badness)).orElseThrow();
    }

    static double medianError(Bundle bundle, int camera) {
        return Median.upper(Arrays.stream(bundle.errors(camera)), Double.NaN);
    }
}

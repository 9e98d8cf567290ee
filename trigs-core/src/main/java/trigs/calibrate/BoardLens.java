package trigs.calibrate;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;
import trigs.calibrate.Lenses.Guess;
import trigs.camera.Camera;
import trigs.features.BoardAdjustment;
import trigs.features.BoardPose;
import trigs.features.BoardScene;
import trigs.features.BoardScene.Mark;
import trigs.features.BoardScene.Sight;
import trigs.features.BoardScene.Stance;
import trigs.features.LensCamera;
import trigs.features.Priors;
import trigs.math.Median;

/**
 * One camera's lens, from its own pictures of a board.
 *
 * @param views how many different pictures it was fitted to
 * @param error the median reprojection error in pixels
 * @param doubt the standard deviation of the focal length, as a share of it
 */
record BoardLens(LensCamera camera, int views, double error, double doubt) {
    /** A board that stays in one part of the picture leaves the rest of the lens to these. */
    static final Priors LENS = new Priors(0, 0, 0.5, 0.02, 0.2, 0.1, 0.003);

    /** A board is never quite flat, so the errors of its corners are alike. Their noise is taken this much larger. */
    private static final double NOISE_FACTOR = 2;

    private static final double MIN_NOISE = 0.05;
    private static final int MIN_VIEWS = 3;
    private static final int MAX_VIEWS = 40;
    private static final double MAX_DOUBT = 0.015;
    private static final double MAX_ERROR = 1;

    /**
     * @param blank has the pictures' size
     * @param views the board's marks in each picture. There must be at least one.
     */
    static BoardLens fit(LensCamera blank, List<List<Mark>> views) {
        List<List<Mark>> used = Spread.of(views, MAX_VIEWS);
        BoardLens normal = fit(blank, used, false);
        if (!Lenses.inBetterModel(normal.camera).fisheye()) {
            return normal;
        }
        BoardLens fisheye = fit(blank, used, true);
        return fisheye.error < 1.1 * normal.error ? fisheye : normal;
    }

    private static BoardLens fit(LensCamera blank, List<List<Mark>> views, boolean fisheye) {
        BoardScene scene = Stream.iterate(0.35, focal -> focal < 6, focal -> 1.4 * focal)
                .map(focal -> posed(new Guess(focal, 0, 0, fisheye).on(blank), views))
                .min(Comparator.comparingDouble(start -> Median.upper(start.errors(), Double.POSITIVE_INFINITY)))
                .orElseThrow();
        List<LensCamera> expected = scene.cameras();
        BoardAdjustment adjustment = new BoardAdjustment(expected, List.of(LENS), new double[1], noise(scene));
        for (int round = 0; round < 3; round++) {
            // A board's tilt can be mistaken for its mirror image while the lens is wrong, so the poses start afresh.
            scene = adjustment.adjust(posed(scene.cameras().get(0), views), 25);
            adjustment = new BoardAdjustment(expected, List.of(LENS), new double[1], noise(scene));
        }
        return new BoardLens(
                scene.cameras().get(0),
                scene.stances().size(),
                Median.upper(scene.errors(), Double.POSITIVE_INFINITY),
                adjustment.doubts(scene).get(0).focal());
    }

    /** The standard deviation to give a mark. A Gaussian's median radius is 1.18 deviations. */
    static double noise(BoardScene scene) {
        return Math.max(MIN_NOISE, NOISE_FACTOR * Median.upper(scene.errors(), 1) / 1.18);
    }

    private static BoardScene posed(LensCamera camera, List<List<Mark>> views) {
        List<Stance> stances = new ArrayList<>();
        for (List<Mark> marks : views) {
            BoardPose.of(marks, camera)
                    .ifPresent(pose -> stances.add(new Stance(pose, List.of(new Sight(0, marks, 0, 1)))));
        }
        return new BoardScene(List.of(camera), stances);
    }

    /** Why the lens cannot be relied on, in words that follow the camera's name. */
    Optional<String> fault() {
        if (views < MIN_VIEWS) {
            return Optional.of("shows the board in only " + views + (views == 1 ? " place" : " places")
                    + ", and a lens needs three. Ten are better, tilted and in all parts of the picture.");
        }
        if (!(error < MAX_ERROR)) {
            return Optional.of(String.format(
                    Locale.ROOT,
                    "shows a board that no one lens explains, by %.1f pixels. Keep the board flat, and lock zoom and"
                            + " focus.",
                    error));
        }
        return doubt < MAX_DOUBT
                ? Optional.empty()
                : Optional.of("shows the board too small, or always at one angle, to tell its focal length. Bring it"
                        + " nearer, and tilt it by 30 degrees each way.");
    }

    /** The lens in the pixels of the same pictures at another size. */
    LensCamera at(int width, int height) {
        Camera resized = camera.pinhole().resized(width, height);
        return new LensCamera(resized, camera.k1(), camera.k2(), camera.fisheye());
    }
}

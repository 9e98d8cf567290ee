package trigs.calibrate;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import trigs.calibrate.Lenses.Guess;
import trigs.features.BoardAdjustment;
import trigs.features.BoardAdjustment.Doubt;
import trigs.features.BoardScene;
import trigs.features.BoardScene.Sight;
import trigs.features.BoardScene.Stance;
import trigs.features.Bundle;
import trigs.features.LensCamera;
import trigs.features.Priors;
import trigs.math.Median;

/** Adjusts the poses, lenses and offsets of roughly placed cameras to a waved board, and then to the room too. */
final class BoardFit {
    /** A delay is exact only while it is small, so each round looks the corners up again at the new offsets. */
    private static final int ROUNDS = 4;

    private static final int STEPS = 25;

    /** The errors that still points may have in successive rounds, in pixels. The edges of a lens start well off. */
    private static final double[] STILL_PIXELS = {6, 3, Mapper.PIXELS};

    /** By how many seconds single pictures may be off their camera's clock. A webcam in dim light reaches the last. */
    private static final double MIN_JITTER = 0.004;

    private static final double FIRST_JITTER = 0.015;
    private static final double MAX_JITTER = 0.04;

    private final BoardStances stances;
    private final List<Integer> placed;
    private final List<LensCamera> expected = new ArrayList<>();
    private final List<Priors> priors = new ArrayList<>();
    private final double[] delayPriors;
    private final double[] offsets;
    private final double[] jitters;

    /** The board's stances alone, with the jitter taken out of them. */
    private BoardScene scene;

    private List<Doubt> doubts = List.of();

    /**
     * @param exact the cameras whose lenses stay as they are
     * @param range how far an offset may be off, in seconds
     */
    BoardFit(BoardLinks.Tree start, BoardStances stances, Set<Integer> exact, double range) {
        this.stances = stances;
        placed = start.placed();
        offsets = start.offsets().clone();
        delayPriors = new double[offsets.length];
        jitters = new double[offsets.length];
        Arrays.fill(jitters, FIRST_JITTER);
        for (int camera = 0; camera < offsets.length; camera++) {
            LensCamera own = start.cameras().get(camera);
            // The first camera fixes the world's axes and its time.
            boolean moves = placed.indexOf(camera) > 0;
            double pose = moves ? Priors.FREE : 0;
            Priors lens = placed.contains(camera) && !exact.contains(camera) ? BoardLens.LENS : Priors.FIXED;
            expected.add(new Guess(Guess.of(own).focal(), 0, 0, own.fisheye()).on(own));
            priors.add(
                    new Priors(pose, pose, lens.focal(), lens.principalPoint(), lens.k1(), lens.k2(), lens.aspect()));
            delayPriors[camera] = moves ? range : 0;
        }
        scene = stances.scene(start.cameras(), offsets, jitters);
        for (int round = 0; round < ROUNDS; round++) {
            adjust(List.of());
        }
    }

    void include(Room room) {
        for (double pixels : STILL_PIXELS) {
            adjust(room.stances(rig(), pixels, BoardLens.noise(scene)));
        }
    }

    private void adjust(List<Stance> still) {
        BoardAdjustment adjustment = new BoardAdjustment(expected, priors, delayPriors, BoardLens.noise(scene));
        List<Stance> board = stances.scene(scene.cameras(), offsets, jitters).stances();
        BoardScene all = adjustment.adjust(
                new BoardScene(
                        scene.cameras(),
                        Stream.concat(board.stream(), still.stream()).toList()),
                STEPS);
        doubts = adjustment.doubts(all);
        scene = new BoardScene(all.cameras(), all.stances().subList(0, board.size()));
        for (int camera : placed) {
            offsets[camera] += all.delays()[camera];
            // A Gaussian's median size is 0.67 deviations.
            double usual = Median.upper(
                    shared(camera)
                            .mapToDouble(seen -> Math.abs(
                                    scene.lag(seen.pose(), seen.sights().get(0), 1) - all.delays()[camera])),
                    0);
            jitters[camera] = Math.max(MIN_JITTER, Math.min(MAX_JITTER, usual / 0.67));
        }
        scene = scene.steadied(adjustment.noise());
    }

    /** The stances that a camera shares with others, each with that camera's sight alone. */
    private Stream<Stance> shared(int camera) {
        return scene.stances().stream()
                .filter(stance -> stance.sights().size() > 1)
                .flatMap(stance -> stance.sights().stream()
                        .filter(sight -> sight.camera() == camera)
                        .map((Sight sight) -> new Stance(stance.pose(), List.of(sight))));
    }

    /** The cameras, without tracks. */
    Reconstruction rig() {
        return new Reconstruction(new Bundle(scene.cameras(), List.of()), placed);
    }

    /** In seconds: true time = own time - offset. */
    double offset(int camera) {
        return offsets[camera];
    }

    Doubt doubt(int camera) {
        return doubts.get(camera);
    }

    /** A camera's reprojection errors in pixels, at the instants that it shares with others. */
    double[] errors(int camera) {
        return shared(camera)
                .flatMapToDouble(seen -> scene.errors(seen.pose(), seen.sights().get(0)))
                .toArray();
    }
}

package trigs.calibrate;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import trigs.board.Board;
import trigs.features.BoardScene.Mark;
import trigs.features.Bundle;
import trigs.features.TimeOffsets.Offset;
import trigs.math.Mat3;
import trigs.math.Median;
import trigs.math.Vec3;
import trigs.math.Workers;

/**
 * Places and times cameras by a board that is waved before them, in metres. Each camera finds its lens alone, pairs are
 * linked, and the best links start one adjustment of everything. A camera that is then in doubt is taken out.
 */
final class BoardSolver {
    /** The smallest range of offsets searched, in seconds. Videos that start together may be part of a frame apart. */
    private static final double MIN_RANGE = 0.05;

    /** An offset counts as measured if its standard deviation is below this many seconds. */
    private static final double MAX_DELAY_DOUBT = 0.02;

    /** A camera's greatest median error in pixels, at the instants that it shares with others. */
    private static final double MAX_ERROR = 0.75;

    private static final double MAX_ROTATION_DOUBT = Math.toRadians(1);

    /**
     * @param rig has the still points as its tracks. It may have no cameras.
     * @param errors for each placed camera, the reprojection errors of the board's corners
     * @param causes why each other camera is not placed, in words that follow its name
     */
    record Result(Reconstruction rig, Offsets offsets, Map<Integer, double[]> errors, Map<Integer, String> causes) {}

    private final List<RigCamera> cameras;
    private final List<Mat3> symmetries;
    private final double range;
    private final Workers workers;
    private final Map<Integer, String> causes = new TreeMap<>();

    BoardSolver(Board board, List<RigCamera> cameras, double maxOffset, Workers workers) {
        this.cameras = cameras;
        this.workers = workers;
        range = Math.max(maxOffset, MIN_RANGE);
        symmetries = board.symmetries().stream()
                .map(quarters -> Mat3.ofRotationVector(new Vec3(0, 0, quarters * Math.PI / 2)))
                .toList();
    }

    /**
     * @param paths for each camera, at its working size
     * @param heard the offsets about which the search is made
     * @param room is asked only once the board has placed cameras
     */
    Result solve(List<BoardPath> paths, Offsets heard, Supplier<Room> room) {
        Set<Integer> seeing = new TreeSet<>();
        for (int camera = 0; camera < cameras.size(); camera++) {
            if (paths.get(camera).views().size() >= BoardLink.MIN_SHARED) {
                seeing.add(camera);
            } else {
                causes.put(
                        camera,
                        "sees the board in fewer than " + BoardLink.MIN_SHARED + " different places in its video."
                                + " Carry it slowly through the view, and tilt it.");
            }
        }
        List<BoardCamera> alone = workers.map(cameras.size(), camera -> {
            RigCamera own = cameras.get(camera);
            List<List<Mark>> views = paths.get(camera).views();
            return new BoardCamera(
                    paths.get(camera),
                    own.hasExactLens() || !seeing.contains(camera)
                            ? own.unplaced()
                            : BoardLens.fit(own.unplaced(), views).camera());
        });
        BoardLinks links = new BoardLinks(alone, seeing, symmetries, heard.seconds(), range, workers);
        Optional<BoardFit> fit;
        do {
            seeing.removeAll(causes.keySet());
            fit = links.largest(seeing).map(tree -> fit(tree, paths));
        } while (fit.isPresent() && (blameRoughest(fit.get()) || blameLoosest(fit.get())));
        List<Integer> placed = fit.map(each -> each.rig().placed()).orElse(List.of());
        seeing.stream()
                .filter(camera -> !placed.contains(camera))
                .forEach(camera -> causes.put(camera, links.cause(camera, placed)));
        return fit.map(each -> finished(each, heard, room.get()))
                .orElseGet(() -> new Result(
                        new Reconstruction(
                                new Bundle(
                                        cameras.stream()
                                                .map(RigCamera::unplaced)
                                                .toList(),
                                        List.of()),
                                List.of()),
                        heard,
                        Map.of(),
                        causes));
    }

    private BoardFit fit(BoardLinks.Tree tree, List<BoardPath> paths) {
        Map<Integer, BoardPath> own = new TreeMap<>();
        tree.placed().forEach(camera -> own.put(camera, paths.get(camera)));
        return new BoardFit(
                tree,
                new BoardStances(own, symmetries),
                LensModel.full(cameras).known().keySet(),
                range);
    }

    private Result finished(BoardFit fit, Offsets heard, Room room) {
        fit.include(room);
        Reconstruction rig = fit.rig();
        List<Integer> timed = rig.placed().stream()
                .filter(camera -> fit.doubt(camera).delay() < MAX_DELAY_DOUBT)
                .toList();
        return new Result(
                rig.withTracks(room.tracks(rig, Mapper.PIXELS)),
                heard.with(IntStream.range(0, cameras.size())
                        .mapToObj(camera -> new Offset(
                                fit.offset(camera),
                                timed.size() > 1 && timed.contains(camera),
                                fit.doubt(camera).delay()))
                        .toList()),
                rig.placed().stream().collect(Collectors.toMap(camera -> camera, fit::errors)),
                causes);
    }

    private boolean blameRoughest(BoardFit fit) {
        return blame(
                fit,
                camera -> Median.upper(Arrays.stream(fit.errors(camera)), 1e3),
                MAX_ERROR,
                "disagrees with the others about the board by %.1f pixels. The board may bend or move too fast, a"
                        + " given lens may be wrong, or the picture may be stabilised or mirrored.");
    }

    private boolean blameLoosest(BoardFit fit) {
        return blame(
                fit,
                camera -> fit.doubt(camera).rotation(),
                MAX_ROTATION_DOUBT,
                "could be turned by a degree or more without the board showing it. Bring the board nearer, tilt it,"
                        + " and carry it through all of the picture, or photograph it for the lenses.");
    }

    /** Records a cause for the worst camera, if it is beyond the limit. */
    private boolean blame(BoardFit fit, ToDoubleFunction<Integer> badness, double limit, String cause) {
        int worst = fit.rig().placed().stream()
                .max(Comparator.comparingDouble(badness))
                .orElseThrow();
        if (badness.applyAsDouble(worst) < limit) {
            return false;
        }
        causes.put(worst, String.format(Locale.ROOT, cause, badness.applyAsDouble(worst)));
        return true;
    }
}

package trigs.calibrate;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import trigs.calibrate.Lenses.Guess;
import trigs.calibrate.RigCalibration.LeftOut;
import trigs.capture.CameraFootage;
import trigs.features.Bundle;
import trigs.features.Features;
import trigs.features.LensCamera;
import trigs.features.Matches;
import trigs.features.Track;
import trigs.features.Triangulation;
import trigs.image.Picture;
import trigs.io.Reporter;
import trigs.math.Median;
import trigs.math.Workers;

/**
 * Ties cameras that share no view together through the room. Frames of a walk-round video stand between them as further
 * cameras with one lens, numbered after the rig's own, and are dropped at the end.
 */
record WalkSolver(List<RigCamera> cameras, double maxOffset, Workers workers, Reporter reporter) {
    private static final int FEATURES = 2000;
    private static final int ROUNDS = 2;

    /** Successive frames with this many verified matches are surely neighbours, and not the two sides of a cut. */
    private static final int SURE_MATCHES = 50;

    Placement solve(CameraFootage walk) {
        List<Picture> frames = WalkFrames.of(walk);
        List<Features> features = new ArrayList<>(
                cameras.stream().map(camera -> camera.view().features()).toList());
        features.addAll(workers.map(frames.size(), frame -> Features.detect(frames.get(frame), FEATURES)));
        Room room = new Room(features, MatchGraph.of(features, "Matching the walk", workers, reporter), workers);
        List<LensCamera> unplaced = Stream.concat(
                        cameras.stream().map(RigCamera::unplaced),
                        frames.stream().map(frame -> Lenses.USUAL.on(Lenses.blank(frame.width(), frame.height()))))
                .toList();
        LensModel model = LensModel.full(cameras).withWalkFrom(cameras.size());
        Reconstruction all;
        try (Reporter.Progress progress = reporter.begin("Placing cameras and the walk", unplaced.size())) {
            all = new Mapper(
                            room.graph(),
                            unplaced,
                            model.known().keySet(),
                            workers,
                            count -> progress.advanceTo(count, ""))
                    .reconstruct();
        }
        CameraPruning pruning = new CameraPruning();
        if (all.placed().size() >= CameraPruning.MIN_CAMERAS) {
            // Each frame has its own lens here, so that a focus which breathes is not held against the rig's cameras.
            all = pruning.pruned(refined(all, model, room), LensModel.full(cameras))
                    .rig();
        }
        if (all.placed().size() >= CameraPruning.MIN_CAMERAS) {
            LensModel.Fit fit = model.simplest(withOneWalkLens(all), Refinement.noise(all));
            all = fit.rig();
            model = fit.model();
        }
        reporter.note(walk.path() + ": "
                + (all.placed().size() - withoutWalk(all).placed().size()) + " of the " + frames.size()
                + " frames that were taken from it are placed.");
        Reconstruction sure = confirmed(all, room.graph(), pruning);
        Reconstruction rig = withoutWalk(sure);
        return new Placement(
                        rig,
                        model.describe(rig.placed()),
                        Timing.of(rig, cameras, maxOffset, workers, reporter),
                        IntStream.range(0, cameras.size())
                                .filter(camera -> !rig.placed().contains(camera))
                                .mapToObj(camera -> new LeftOut(
                                        cameras.get(camera).name(),
                                        pruning.cause(camera, sure, room.graph())
                                                + " Or let the walk pass close by it, looking the way that it does."))
                                .toList(),
                        false,
                        Map.of())
                .timedFromLastStart(cameras);
    }

    /**
     * Drops the cameras that a room which repeats itself may have misled. Successive frames truly see the same things,
     * so a rig that parts two of them has folded the room, and none of it is kept.
     */
    private Reconstruction confirmed(Reconstruction all, MatchGraph graph, CameraPruning pruning) {
        List<MatchGraph.Edge> placed = graph.edges().stream()
                .filter(edge -> all.placed()
                        .containsAll(
                                List.of(edge.matches().first(), edge.matches().second())))
                .toList();
        boolean folded = placed.stream()
                .anyMatch(edge -> edge.matches().first() >= cameras.size()
                        && edge.matches().second() == edge.matches().first() + 1
                        && edge.verified() >= SURE_MATCHES
                        && contradicts(edge, all));
        Reconstruction sure = all;
        for (int camera : withoutWalk(all).placed()) {
            int balance = placed.stream()
                    .filter(edge -> edge.touches(camera))
                    .mapToInt(edge -> agreeing(edge, all) - (contradicts(edge, all) ? 2 * edge.verified() : 0))
                    .sum();
            if (folded || balance <= 0) {
                sure = pruning.without(
                        sure,
                        camera,
                        "may be misplaced: the room repeats itself, and the walk fits it in more than one way. Add"
                                + " objects that are there only once, or wave a board.");
            }
        }
        return sure;
    }

    /** Whether a pair's matches fit some geometry well, but not the rig's. */
    private static boolean contradicts(MatchGraph.Edge edge, Reconstruction rig) {
        return edge.verified() >= MatchGraph.MIN_VERIFIED && 2 * agreeing(edge, rig) < edge.verified();
    }

    private static int agreeing(MatchGraph.Edge edge, Reconstruction rig) {
        Matches matches = edge.matches();
        return matches.agreeing(
                        rig.cameras().get(matches.first()), rig.cameras().get(matches.second()), 2 * Mapper.PIXELS)
                .count();
    }

    private Reconstruction refined(Reconstruction start, LensModel model, Room room) {
        Reconstruction rig = withOneWalkLens(start);
        rig = model.fit(rig, Refinement.noise(start)).rig();
        for (int round = 0; round < ROUNDS; round++) {
            rig = rig.withTracks(room.tracks(rig, Mapper.PIXELS));
            rig = model.fit(rig, Refinement.noise(rig)).rig();
        }
        return rig.withTracks(Triangulation.filtered(rig.tracks(), rig.cameras(), Mapper.PIXELS));
    }

    /** The mapper gives each frame a lens of its own, perhaps of another kind. All now start from the median one. */
    private Reconstruction withOneWalkLens(Reconstruction start) {
        List<Integer> frames =
                start.placed().stream().filter(view -> view >= cameras.size()).toList();
        Reconstruction rig = start;
        for (int frame : frames) {
            Guess lens = Median.by(
                    frames.stream()
                            .map(view -> Guess.of(start.cameras().get(view)))
                            .toList(),
                    Guess::focal);
            rig = rig.withCamera(frame, lens.on(start.cameras().get(frame)));
        }
        return rig;
    }

    /** Keeps every point that one of the rig's own cameras sees, since the walk has told its depth. */
    private Reconstruction withoutWalk(Reconstruction all) {
        List<Track> tracks = all.tracks().stream()
                .map(track -> new Track(
                        track.position(),
                        track.observations().stream()
                                .filter(seen -> seen.camera() < cameras.size())
                                .toList()))
                .filter(track -> !track.observations().isEmpty())
                .toList();
        return new Reconstruction(
                new Bundle(all.cameras().subList(0, cameras.size()), tracks),
                all.placed().stream().filter(view -> view < cameras.size()).toList());
    }
}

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
        Reconstruction all;
        try (Reporter.Progress progress = reporter.begin("Placing cameras and the walk", unplaced.size())) {
            all = new Mapper(room.graph(), unplaced, workers, count -> progress.advanceTo(count, "")).reconstruct();
        }
        CameraPruning pruning = new CameraPruning();
        LensModel model = LensModel.full(cameras).withWalkFrom(cameras.size());
        if (all.placed().size() >= CameraPruning.MIN_CAMERAS) {
            all = pruning.pruned(refined(all, model, room)).rig();
        }
        if (all.placed().size() >= CameraPruning.MIN_CAMERAS) {
            LensModel.Fit fit = model.simplest(withOneWalkLens(all), Refinement.noise(all));
            all = fit.rig();
            model = fit.model();
        }
        Reconstruction rig = withoutWalk(all);
        reporter.note(walk.path() + ": " + (all.placed().size() - rig.placed().size()) + " of the " + frames.size()
                + " frames that were taken from it are placed.");
        Timing timing = Timing.of(rig, cameras, maxOffset, workers, reporter);
        for (Map.Entry<Integer, String> doubt : new Confirmation(
                        rig, room.graph(), timing.seeingMotion(), timing.offsets(), maxOffset)
                .doubts()
                .entrySet()) {
            all = pruning.without(all, doubt.getKey(), doubt.getValue());
        }
        Reconstruction sure = all;
        return new Placement(
                        withoutWalk(sure),
                        model.describe(rig.placed()),
                        timing.offsets(),
                        IntStream.range(0, cameras.size())
                                .filter(camera -> !sure.placed().contains(camera))
                                .mapToObj(camera -> new LeftOut(
                                        cameras.get(camera).name(),
                                        pruning.cause(camera, sure, room.graph())
                                                + " Or let the walk pass close by it, looking the way that it does."))
                                .toList(),
                        false,
                        Map.of())
                .timedFromLastStart(cameras);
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

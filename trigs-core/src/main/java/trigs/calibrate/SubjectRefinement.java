package trigs.calibrate;

import java.util.ArrayList;
import java.util.List;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import trigs.calibrate.outline.Contacts;
import trigs.calibrate.outline.Outlines;
import trigs.features.Bundle;
import trigs.features.Features;
import trigs.features.GuidedMatches;
import trigs.features.LensCamera;
import trigs.features.Match;
import trigs.features.Matches;
import trigs.features.Track;
import trigs.features.Track.Observation;
import trigs.features.TrackAlignment;
import trigs.features.Triangulation;
import trigs.math.Workers;

/**
 * Refines a rig that the outlines placed. They hold it while the still matches that agree with it are let in, at ever
 * smaller tolerances, so that a wall which repeats itself can sharpen the rig but not lead it astray.
 */
record SubjectRefinement(
        List<Outlines> outlines, List<Features> features, MatchGraph still, LensModel lenses, Workers workers) {
    /** The tolerance for still matches in each round, as a share of the longer side. */
    private static final double[] TOLERANCES = {0.012, 0.008, 0.005, 0.003, 0.003, 0.003};

    static final int ROUNDS = TOLERANCES.length;

    /** From these rounds on, matches are also looked for along epipolar lines, and tracks are aligned in the pictures. */
    private static final int FIRST_GUIDED = 2;

    private static final int FIRST_ALIGNED = 4;

    /** The noise in pixels of an aligned track, and of a contact, whose errors are much alike from frame to frame. */
    private static final double ALIGNED_NOISE = 0.1;

    private static final double CONTACT_NOISE = 1.2;
    private static final int CONTACTS_PER_CAMERA = 400;

    /** With this many still points for each camera, principal points are estimated. */
    private static final long OFF_CENTRE_POINTS = 10;

    /** Two cameras share part of the still scene if this many of their matches agree with the rig. */
    private static final int MIN_AGREEING = 6;

    /** A rig whose observations have their noise in pixels, and its offsets and their {@link Contacts#resolution} in seconds. */
    record Timed(Reconstruction rig, LensModel lenses, double[] offsets, double resolution) {}

    Timed refined(Timed start, IntConsumer roundsDone) {
        Timed now = start;
        // Outlines alone cannot tell a principal point from a turn, so the choice of a model waits for the aligned
        // tracks.
        LensModel model = new LensModel(false, 1, false, lenses.known());
        for (int round = 0; round < ROUNDS; round++) {
            Reconstruction rig = now.rig;
            Contacts contacts = Contacts.of(
                    outlines, rig.cameras(), rig.placed(), now.offsets, round < FIRST_GUIDED ? 3 : 2, workers);
            List<Track> tracks = new ArrayList<>(thinned(contacts.tracks(), rig));
            tracks.addAll(stillTracks(rig, round));
            Bundle bundle =
                    new Bundle(rig.cameras().stream().map(Lenses::inBetterModel).toList(), tracks);
            model = round == FIRST_ALIGNED ? chosen(rig.with(bundle)) : model;
            now = new Timed(model.fit(rig.with(bundle), 1).rig(), model, contacts.offsets(), contacts.resolution());
            roundsDone.accept(round + 1);
        }
        return now;
    }

    /**
     * The simplest lenses that fit. A ring that looks at one point hardly tells its focal lengths apart, so sharing one
     * helps it much. Still points in pairs of cameras do tell principal points, though by a small gain in cost.
     */
    private LensModel chosen(Reconstruction rig) {
        LensModel simplest = lenses.simplest(rig, 1).model();
        long points = rig.tracks().stream().filter(Track::isStill).count();
        return new LensModel(
                simplest.shared(),
                simplest.coefficients(),
                simplest.offCentre()
                        || points >= OFF_CENTRE_POINTS * rig.placed().size(),
                lenses.known());
    }

    private static List<Track> thinned(List<Track> contacts, Reconstruction rig) {
        int count = Math.min(contacts.size(), CONTACTS_PER_CAMERA * rig.placed().size());
        List<Track> some = IntStream.range(0, count)
                .mapToObj(i -> contacts.get((int) ((long) i * contacts.size() / count)))
                .toList();
        return noisier(Triangulation.filtered(some, rig.cameras(), Double.MAX_VALUE), CONTACT_NOISE);
    }

    private List<Track> stillTracks(Reconstruction rig, int round) {
        List<LensCamera> cameras = rig.cameras();
        double pixels = TOLERANCES[round]
                * cameras.stream().mapToDouble(Lenses::side).max().orElseThrow();
        List<Matches> all = still.edges().stream()
                .map(MatchGraph.Edge::matches)
                .filter(pair -> rig.placed().containsAll(List.of(pair.first(), pair.second())))
                .toList();
        List<Matches> pairs = workers.map(all.size(), index -> {
            Matches pair = all.get(index);
            List<Match> found =
                    new ArrayList<>(pair.agreeing(cameras.get(pair.first()), cameras.get(pair.second()), pixels)
                            .list());
            if (found.size() < MIN_AGREEING) {
                found.clear();
            } else if (round >= FIRST_GUIDED) {
                found.addAll(GuidedMatches.between(features, cameras, pair.first(), pair.second(), 2 * pixels)
                        .list());
            }
            return new Matches(pair.first(), pair.second(), found);
        });
        List<Track> tracks = Triangulation.triangulate(pairs, cameras, pixels);
        return round < FIRST_ALIGNED
                ? noisier(tracks, pixels / 4)
                : noisier(
                        TrackAlignment.aligned(features, new Bundle(cameras, tracks), Mapper.PIXELS, workers),
                        ALIGNED_NOISE);
    }

    private static List<Track> noisier(List<Track> tracks, double factor) {
        return tracks.stream()
                .map(track -> new Track(
                        track.position(),
                        track.observations().stream()
                                .map(seen -> new Observation(seen.camera(), seen.keypoint(), seen.noise() * factor))
                                .toList()))
                .toList();
    }
}

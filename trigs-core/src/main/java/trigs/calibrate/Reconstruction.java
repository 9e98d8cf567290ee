package trigs.calibrate;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import trigs.features.Bundle;
import trigs.features.LensCamera;
import trigs.features.Matches;
import trigs.features.Priors;
import trigs.features.Track;
import trigs.features.Triangulation;

/**
 * A rig as far as it is known.
 *
 * @param bundle has every camera, but only the size of an unplaced camera means anything
 * @param placed the numbers of the placed cameras, in the order of placing
 */
record Reconstruction(Bundle bundle, List<Integer> placed) {
    /** A pair's matches are used if at least this number and this share of them fit the cameras, which beats chance. */
    private static final int MIN_AGREEING = 6;

    private static final double MIN_AGREEING_SHARE = 0.2;

    /** The share of a camera's verified matches that agree with the rig if it is placed well. */
    private static final double MIN_VERIFIED_SHARE = 0.75;

    List<LensCamera> cameras() {
        return bundle.cameras();
    }

    List<Track> tracks() {
        return bundle.tracks();
    }

    Reconstruction with(Bundle changed) {
        return new Reconstruction(changed, placed);
    }

    Reconstruction withTracks(List<Track> tracks) {
        return with(new Bundle(cameras(), tracks));
    }

    Reconstruction withCamera(int number, LensCamera camera) {
        List<LensCamera> cameras = new ArrayList<>(cameras());
        cameras.set(number, camera);
        List<Integer> more = new ArrayList<>(placed);
        if (!more.contains(number)) {
            more.add(number);
        }
        return new Reconstruction(new Bundle(cameras, tracks()), more);
    }

    Reconstruction without(int camera) {
        List<Track> tracks = tracks().stream()
                .map(track -> new Track(
                        track.position(),
                        track.observations().stream()
                                .filter(seen -> seen.camera() != camera)
                                .toList()))
                .filter(track -> track.observations().size() >= 2)
                .toList();
        return new Reconstruction(
                new Bundle(cameras(), tracks),
                placed.stream().filter(other -> other != camera).toList());
    }

    /**
     * Drops the cameras whose verified matches mostly miss the rig's epipolar lines. If a third of the cameras fail, the
     * matches are at fault, and all stay.
     */
    Reconstruction withoutDisagreeing(MatchGraph graph) {
        int[] verified = new int[cameras().size()];
        int[] agreeing = new int[cameras().size()];
        for (MatchGraph.Edge edge : graph.edges()) {
            List<Integer> pair = List.of(edge.matches().first(), edge.matches().second());
            if (edge.verified() >= MatchGraph.MIN_VERIFIED && placed.containsAll(pair)) {
                int count = edge.matches()
                        .agreeing(cameras().get(pair.get(0)), cameras().get(pair.get(1)), Mapper.PIXELS)
                        .count();
                for (int camera : pair) {
                    verified[camera] += edge.verified();
                    agreeing[camera] += count;
                }
            }
        }
        List<Integer> disagreeing = placed.stream()
                .filter(camera -> agreeing[camera] < MIN_VERIFIED_SHARE * verified[camera])
                .toList();
        Reconstruction rest = this;
        for (int camera : disagreeing) {
            rest = rest.without(camera);
        }
        return 3 * disagreeing.size() < placed.size() ? rest : this;
    }

    /** Tracks made afresh from the matches that agree with the placed cameras, so that no early mistake lasts. */
    List<Track> triangulate(MatchGraph graph, double pixels) {
        List<Matches> pairs = new ArrayList<>();
        for (MatchGraph.Edge edge : graph.edges()) {
            Matches all = edge.matches();
            if (placed.contains(all.first()) && placed.contains(all.second())) {
                Matches agreeing =
                        all.agreeing(cameras().get(all.first()), cameras().get(all.second()), pixels);
                if (agreeing.count() >= Math.max(MIN_AGREEING, MIN_AGREEING_SHARE * all.count())) {
                    pairs.add(agreeing);
                }
            }
        }
        // Adjusting a track takes time as the square of its views, so a point that many cameras see becomes several.
        return Triangulation.triangulate(
                pairs, cameras(), pixels, NearPairs.partners(cameras().size()) + 1);
    }

    /** The given priors for each placed camera, and priors that fix every other camera. */
    List<Priors> ofPlaced(Priors priors) {
        return IntStream.range(0, cameras().size())
                .mapToObj(camera -> placed.contains(camera) ? priors : Priors.FIXED)
                .toList();
    }

    /** How much the rig explains: each observation beyond a track's first adds up to 1, less for a larger error. */
    double score() {
        double score = 0;
        for (Track track : tracks()) {
            for (Track.Observation seen : track.observations()) {
                double error = seen.error(cameras(), track.position());
                score += (1 - 1.0 / track.observations().size()) / (1 + 4 * error * error);
            }
        }
        return score;
    }

    /** For each camera, how many of its observations belong to tracks that at least {@code views} cameras see. */
    int[] observations(int views) {
        int[] counts = new int[cameras().size()];
        tracks().stream()
                .filter(track -> track.observations().size() >= views)
                .forEach(track -> track.observations().forEach(seen -> counts[seen.camera()]++));
        return counts;
    }
}

package trigs.calibrate;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import trigs.calibrate.NearPairs.Pair;
import trigs.features.Features;
import trigs.features.Match;
import trigs.features.Matches;
import trigs.io.Reporter;
import trigs.math.Workers;

/** The pairs of cameras that have matches, ordered by their verified matches, the most first. */
record MatchGraph(List<Edge> edges) {
    /** Fewer matches than this agree with some geometry by chance. */
    static final int MIN_VERIFIED = 15;

    private static final int MIN_MATCHES = 6;
    private static final double PIXELS = 2;

    /**
     * @param matches all matches by appearance, since a wide lens bends true matches off any fundamental matrix
     * @param verified how many of the matches one fundamental matrix explains
     */
    record Edge(Matches matches, int verified) {
        boolean touches(int camera) {
            return matches.first() == camera || matches.second() == camera;
        }

        int other(int camera) {
            return matches.first() + matches.second() - camera;
        }
    }

    /** Matches each camera with the cameras that look most like it, and then tries to join the groups that result. */
    static MatchGraph of(List<Features> features, String title, Workers workers, Reporter reporter) {
        NearPairs near = NearPairs.of(features, workers);
        List<Pair> pairs = near.nearest();
        AtomicInteger done = new AtomicInteger();
        try (Reporter.Progress progress = reporter.begin(title, pairs.size())) {
            List<Edge> edges = new ArrayList<>(workers.map(pairs.size(), index -> {
                Edge edge = match(features, pairs.get(index));
                progress.advanceTo(done.incrementAndGet(), "");
                return edge;
            }));
            // A round that links no groups ends the search, so cameras of another scene cost one round.
            for (int before = -1; linked(edges).size() > before; ) {
                before = linked(edges).size();
                List<Pair> bridges = near.bridges(linked(edges));
                edges.addAll(workers.map(bridges.size(), index -> match(features, bridges.get(index))));
            }
            return sorted(edges);
        }
    }

    /** This graph with the matches of another graph of the same cameras added. */
    MatchGraph plus(MatchGraph other) {
        Map<List<Integer>, Edge> byPair = new LinkedHashMap<>();
        for (Edge edge : Stream.concat(edges.stream(), other.edges.stream()).toList()) {
            byPair.merge(List.of(edge.matches.first(), edge.matches.second()), edge, (a, b) -> {
                List<Match> both = new ArrayList<>(a.matches.list());
                both.addAll(b.matches.list());
                return new Edge(new Matches(a.matches.first(), a.matches.second(), both), a.verified + b.verified);
            });
        }
        return sorted(List.copyOf(byPair.values()));
    }

    List<Edge> of(int camera) {
        return edges.stream().filter(edge -> edge.touches(camera)).toList();
    }

    private static Edge match(List<Features> features, Pair pair) {
        Matches matches = Matches.between(features, pair.first(), pair.second());
        return new Edge(
                matches,
                matches.count() < MIN_VERIFIED ? 0 : matches.verified(PIXELS).count());
    }

    /** The pairs with enough matches to start a rig from. */
    private static List<Pair> linked(List<Edge> edges) {
        return edges.stream()
                .filter(edge -> edge.verified >= 2 * MIN_VERIFIED)
                .map(edge -> new Pair(edge.matches.first(), edge.matches.second()))
                .toList();
    }

    private static MatchGraph sorted(List<Edge> edges) {
        return new MatchGraph(edges.stream()
                .filter(edge -> edge.matches.count() >= MIN_MATCHES)
                .sorted(Comparator.comparingInt(edge -> -edge.verified))
                .toList());
    }
}

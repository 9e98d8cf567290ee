package trigs.features;

import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import trigs.camera.Camera;
import trigs.features.Match.Keypoint;
import trigs.features.NearestNeighbours.Pair;

/** The matches between two cameras, which are numbered {@code first} and {@code second} in their rig. */
public record Matches(int first, int second, List<Match> list) {
    /** Looser than Lowe's 0.8, because a match needs its neighbours' support as well. */
    private static final double MAX_RATIO = 0.92;

    /** A match with a ratio below this needs no support. */
    private static final double DISTINCT_RATIO = 0.65;

    private static final int MIN_SUPPORT = 3;

    /** How far away, in blob sizes, a match may be to support another. */
    private static final double SUPPORT_RADIUS = 60;

    /** Matches by appearance alone. Cameras that share no view get a few matches, all wrong. */
    public static Matches between(List<Features> cameras, int first, int second) {
        List<List<Feature>> a = cameras.get(first).groups();
        List<List<Feature>> b = cameras.get(second).groups();
        Set<Match> matches = new LinkedHashSet<>();
        for (int group = 0; group < Math.min(a.size(), b.size()); group++) {
            for (Pair pair : supported(a.get(group), b.get(group))) {
                Feature p = a.get(group).get(pair.first());
                Feature q = b.get(group).get(pair.second());
                matches.add(new Match(
                        new Keypoint(p.x(), p.y(), group - 1, p.size()),
                        new Keypoint(q.x(), q.y(), group - 1, q.size())));
            }
        }
        return new Matches(first, second, List.copyOf(matches));
    }

    public int count() {
        return list.size();
    }

    /**
     * The most matches that one epipolar geometry explains to within {@code pixels}, whatever the cameras are. Up to
     * about a dozen agree by chance.
     */
    public Matches verified(double pixels) {
        return new Matches(first, second, TwoViews.verified(list, pixels));
    }

    /** Each match's Sampson distance in pixels from the epipolar geometry of these cameras. */
    public double[] epipolarErrors(Camera a, Camera b) {
        return list.stream()
                .mapToDouble(new EpipolarGeometry(LensCamera.of(a), LensCamera.of(b))::distance)
                .toArray();
    }

    /** The matches within {@code pixels} of the epipolar geometry of these cameras. */
    public Matches agreeing(LensCamera a, LensCamera b, double pixels) {
        EpipolarGeometry geometry = new EpipolarGeometry(a, b);
        return new Matches(
                first,
                second,
                list.stream().filter(match -> geometry.distance(match) < pixels).toList());
    }

    /** The mutual nearest neighbours that are distinct, or that several others nearby agree with. */
    static List<Pair> supported(List<Feature> a, List<Feature> b) {
        List<Pair> candidates = NearestNeighbours.mutual(a, b, MAX_RATIO);
        Feature[] from = candidates.stream().map(pair -> a.get(pair.first())).toArray(Feature[]::new);
        Feature[] to = candidates.stream().map(pair -> b.get(pair.second())).toArray(Feature[]::new);
        List<Pair> kept = new ArrayList<>();
        for (int i = 0; i < from.length; i++) {
            if (candidates.get(i).ratio() < DISTINCT_RATIO || isSupported(from, to, i)) {
                kept.add(candidates.get(i));
            }
        }
        return kept;
    }

    /** A match's turn and change of size predict where its neighbours go, and that they turn and grow alike. */
    private static boolean isSupported(Feature[] from, Feature[] to, int i) {
        double turn = to[i].direction() - from[i].direction();
        double growth = to[i].size() / from[i].size();
        double cos = growth * StrictMath.cos(turn);
        double sin = growth * StrictMath.sin(turn);
        double radius = SUPPORT_RADIUS * Math.sqrt(from[i].size());
        int support = 0;
        for (int j = 0; j < from.length && support < MIN_SUPPORT; j++) {
            double dx = from[j].x() - from[i].x();
            double dy = from[j].y() - from[i].y();
            double squared = dx * dx + dy * dy;
            double missX = to[j].x() - to[i].x() - (cos * dx - sin * dy);
            double missY = to[j].y() - to[i].y() - (sin * dx + cos * dy);
            if (squared > 4
                    && squared < radius * radius
                    && missX * missX + missY * missY < 0.2 * growth * growth * squared) {
                double turns = (to[j].direction() - from[j].direction() - turn) / (2 * Math.PI);
                double relative = to[j].size() / from[j].size() / growth;
                support += Math.abs(turns - Math.rint(turns)) < 0.1 && relative > 0.65 && relative < 1.55 ? 1 : 0;
            }
        }
        return support >= MIN_SUPPORT;
    }
}

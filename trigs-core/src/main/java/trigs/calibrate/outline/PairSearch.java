package trigs.calibrate.outline;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import trigs.camera.Pose;
import trigs.features.TwoViews;
import trigs.math.Mat3;
import trigs.math.Vec3;

/** Places two cameras: five centres of linked regions give a guess, and the best guesses are refined on the outlines. */
final class PairSearch {
    private static final int SAMPLES = 2500;
    private static final int REFINED = 8;
    private static final double CENTRE_PIXELS = 5;

    private PairSearch() {}

    static Optional<Map<Integer, Eye>> place(Rigs rigs, ViewPair pair) {
        List<Link> links = pair.quickLinks();
        if (links.size() < 5) {
            return Optional.empty();
        }
        Lottery<Link> lottery = new Lottery<>(links, link -> Math.pow(link.weight(), 4));
        Eye origin = new Eye(new Pose(Mat3.IDENTITY, Vec3.ZERO), 1, rigs.offsets[pair.first]);
        Shortlist shortlist = new Shortlist(REFINED);
        TwoViews.FivePoints solver = new TwoViews.FivePoints();
        for (int sample = 0; sample < SAMPLES; sample++) {
            List<Vec3> a = new ArrayList<>();
            List<Vec3> b = new ArrayList<>();
            while (a.size() < 5) {
                Link link = lottery.draw();
                // The two ends of a fast link are two points for the risk of one.
                boolean fast = link.inFirst()[0].minus(link.inFirst()[2]).length() > 0.08;
                for (int at : fast && a.size() < 4 ? new int[] {0, 2} : new int[] {lottery.below(Link.SAMPLES)}) {
                    a.add(link.inFirst()[at]);
                    b.add(link.inSecond()[at]);
                }
            }
            for (Pose pose : solver.poses(a, b)) {
                Eye eye = new Eye(pose, 1, rigs.offsets[pair.second]);
                shortlist.offer(eye, pair.quickScore(origin, eye, CENTRE_PIXELS));
            }
        }
        List<Integer> both = List.of(pair.first, pair.second);
        return shortlist.eyes().stream()
                .map(eye -> rigs.refined(
                        new TreeMap<>(Map.of(pair.first, origin, pair.second, eye)), both, false, 6, 6, 4, 4, 3, 2, 2))
                .max(Comparator.comparingDouble(rigs::gain));
    }
}

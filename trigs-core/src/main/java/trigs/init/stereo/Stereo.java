package trigs.init.stereo;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import trigs.init.views.Colours;
import trigs.init.views.ImagePyramid;
import trigs.init.views.TrainingViews;
import trigs.math.Vec3;
import trigs.math.Workers;

/** The depth maps of all views of one instant, and what the views can say about each other's. */
public final class Stereo {
    /** Above this cost a plane matched too badly to be believed, whoever agrees with it. */
    private static final float MAX_COST = 0.75f;

    /** Below this cost one witness is enough. */
    private static final float CONVINCING_COST = 0.45f;

    final ImagePyramid[] plates;
    public final DepthMap[] maps;

    /** Each camera's colour over the mean of all cameras'. */
    final Vec3[] gains;

    private final TrainingViews footage;

    Stereo(TrainingViews footage, ImagePyramid[] plates, DepthMap[] maps, Vec3[] gains) {
        this.footage = footage;
        this.plates = plates;
        this.maps = maps;
        this.gains = gains;
    }

    PatchMatcher matcher(int view, int patchRadius, PatchMatcher.Guesses guesses, long seed) {
        List<PatchScorer.Partner> partners = Arrays.stream(footage.partners(view))
                .filter(other -> Math.min(plates[other].lens.width, plates[other].lens.height) > 1)
                .mapToObj(other -> PatchScorer.Partner.of(
                        plates[view].lens, plates[other], Colours.ratio(gains[other], gains[view])))
                .toList();
        return new PatchMatcher(plates[view], maps[view], partners, patchRadius, guesses, seed * 64 + view);
    }

    int[] wantedNodes(int view) {
        return IntStream.range(0, maps[view].nodes())
                .filter(node -> plates[view].wanted[maps[view].pixel(node)])
                .toArray();
    }

    /** Verifies the planes that other views found too, unless more views see straight through them. */
    void crossCheck(Workers workers) {
        workers.forEach(maps.length, (view, worker) -> findWitnesses(view));
        workers.forEach(maps.length, (view, worker) -> {
            DepthMap map = maps[view];
            for (int node = 0; node < map.nodes(); node++) {
                int count = Long.bitCount(map.witnesses[node]);
                boolean enough = count >= Math.min(2, maps.length - 1) || map.cost[node] < CONVINCING_COST;
                map.verified[node] = count > 0 && enough;
            }
        });
        boolean[][] refuted = new boolean[maps.length][];
        workers.forEach(maps.length, (view, worker) -> {
            DepthMap map = maps[view];
            refuted[view] = new boolean[map.nodes()];
            for (int node = 0; node < map.nodes(); node++) {
                int count = Long.bitCount(map.witnesses[node]);
                refuted[view][node] = map.verified[node] && count < 4 && seenThrough(map.point(node), count) >= count;
            }
        });
        for (int view = 0; view < maps.length; view++) {
            for (int node = 0; node < refuted[view].length; node++) {
                maps[view].verified[node] &= !refuted[view][node];
            }
        }
    }

    /** How many views verified a surface well behind the point, with at least so many witnesses. */
    int seenThrough(Vec3 point, int witnesses) {
        int count = 0;
        for (DepthMap map : maps) {
            Vec3 projected = map.lens.project(point);
            int node = map.nodeAt(projected);
            if (node >= 0
                    && map.verified[node]
                    && Long.bitCount(map.witnesses[node]) >= witnesses
                    && map.excess(node, projected) < -0.03 - 10 / map.lens.focal) {
                count++;
            }
        }
        return count;
    }

    /** Moves each gain towards the ratio of the camera's colours to its witnesses' on the surfaces that they share. */
    void balanceColours() {
        int views = maps.length;
        Vec3[][] shared = new Vec3[views][views];
        Arrays.stream(shared).forEach(row -> Arrays.fill(row, Vec3.ZERO));
        for (int view = 0; view < views; view++) {
            DepthMap map = maps[view];
            for (int node = 0; node < map.nodes(); node += 1 + map.nodes() / 1000) {
                for (long left = map.verified[node] ? map.witnesses[node] : 0; left != 0; left &= left - 1) {
                    int other = Long.numberOfTrailingZeros(left);
                    int pixel = maps[other].lens.pixel(maps[other].lens.project(map.point(node)));
                    shared[view][other] = shared[view][other].plus(plates[view].colour(map.pixel(node)));
                    shared[other][view] = shared[other][view].plus(plates[other].colour(pixel));
                }
            }
        }
        for (int round = 0; round < 30; round++) {
            Vec3 total = Vec3.ZERO;
            for (int view = 0; view < views; view++) {
                Vec3 own = Colours.WHITE;
                Vec3 common = Colours.WHITE;
                for (int other = 0; other < views; other++) {
                    own = own.plus(shared[view][other]);
                    common = common.plus(Colours.ratio(shared[other][view], gains[other]));
                }
                gains[view] = Colours.ratio(own, common);
                total = total.plus(gains[view]);
            }
            Vec3 mean = total.times(1.0 / views);
            Arrays.setAll(gains, view -> Colours.ratio(gains[view], mean));
        }
    }

    /** A node's point, averaged with where its witnesses put the surface along the same ray. */
    double agreedInverse(int view, int node) {
        DepthMap map = maps[view];
        Vec3 point = map.point(node);
        Vec3 normal = map.normal(node);
        double facing = normal.dot(map.lens.eye.minus(point));
        double sum = 0;
        for (long left = map.witnesses[node]; left != 0; left &= left - 1) {
            DepthMap other = maps[Long.numberOfTrailingZeros(left)];
            Vec3 projected = other.lens.project(point);
            double ratio = normal.dot(other.lens.eye.minus(point)) / facing;
            sum += other.excess(other.nodeAt(projected), projected) * Math.max(0, Math.min(2, ratio));
        }
        return map.inverse[node] * (1 + sum / (1 + Long.bitCount(map.witnesses[node])));
    }

    private void findWitnesses(int view) {
        DepthMap map = maps[view];
        int[] partners = footage.partners(view);
        double[] baselines = Arrays.stream(partners)
                .mapToDouble(other -> maps[other].lens.eye.minus(map.lens.eye).length())
                .toArray();
        for (int node = 0; node < map.nodes(); node++) {
            map.witnesses[node] = 0;
            if (map.cost[node] > MAX_COST) {
                continue;
            }
            Vec3 point = map.point(node);
            for (int i = 0; i < partners.length; i++) {
                DepthMap other = maps[partners[i]];
                Vec3 projected = other.lens.project(point);
                int there = other.nodeAt(projected);
                if (there >= 0 && other.cost[there] <= MAX_COST) {
                    // The change of depth that moves the point by about a pixel.
                    double tolerance = Math.min(0.1, (2 + 0.7 * projected.z() / baselines[i]) / other.lens.focal);
                    if (Math.abs(other.excess(there, projected)) < tolerance) {
                        map.witnesses[node] |= 1L << partners[i];
                    }
                }
            }
        }
    }
}

package trigs.init.stereo;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import trigs.api.Internal;
import trigs.init.views.Colours;
import trigs.init.views.ImagePyramid;
import trigs.init.views.TrainingViews;
import trigs.math.Vec3;
import trigs.math.Workers;

/** The depth maps of all views of one instant, with the checks of geometric consistency between them. */
@Internal
public final class Stereo {
    /** A plane of higher photometric cost is rejected, however many views agree with it. */
    private static final float MAX_COST = 0.75f;

    /** One consistent view verifies a plane below this cost. A plane of higher cost needs two. */
    private static final float SINGLE_VIEW_COST = 0.45f;

    final ImagePyramid[] images;
    public final DepthMap[] maps;

    /** Each camera's gain in red, green and blue. The mean gain over the cameras is 1. */
    final Vec3[] gains;

    private final TrainingViews views;

    Stereo(TrainingViews views, ImagePyramid[] images, DepthMap[] maps, Vec3[] gains) {
        this.views = views;
        this.images = images;
        this.maps = maps;
        this.gains = gains;
    }

    PatchMatcher matcher(int view, int patchRadius, PatchMatcher.DepthSampler depthSampler, long seed) {
        List<PatchScorer.SourceView> sourceViews = Arrays.stream(views.sourceViews(view))
                .filter(other -> Math.min(images[other].projection.width, images[other].projection.height) > 1)
                .mapToObj(other -> PatchScorer.SourceView.of(
                        images[view].projection, images[other], Colours.ratio(gains[other], gains[view])))
                .toList();
        return new PatchMatcher(images[view], maps[view], sourceViews, patchRadius, depthSampler, seed * 64 + view);
    }

    int[] nodesInMask(int view) {
        return IntStream.range(0, maps[view].nodes())
                .filter(node -> images[view].mask[maps[view].pixel(node)])
                .toArray();
    }

    /** Verifies the planes that other views found too, unless at least as many views see their place as empty. */
    void crossCheck(Workers workers) {
        workers.forEach(maps.length, (view, worker) -> findConsistentViews(view));
        workers.forEach(maps.length, (view, worker) -> {
            DepthMap map = maps[view];
            for (int node = 0; node < map.nodes(); node++) {
                int count = Long.bitCount(map.consistentViews[node]);
                boolean enough = count >= Math.min(2, maps.length - 1) || map.cost[node] < SINGLE_VIEW_COST;
                map.verified[node] = count > 0 && enough;
            }
        });
        boolean[][] inFreeSpace = new boolean[maps.length][];
        workers.forEach(maps.length, (view, worker) -> {
            DepthMap map = maps[view];
            inFreeSpace[view] = new boolean[map.nodes()];
            for (int node = 0; node < map.nodes(); node++) {
                int count = Long.bitCount(map.consistentViews[node]);
                inFreeSpace[view][node] =
                        map.verified[node] && count < 4 && freeSpaceViolations(map.point(node), count) >= count;
            }
        });
        for (int view = 0; view < maps.length; view++) {
            for (int node = 0; node < inFreeSpace[view].length; node++) {
                maps[view].verified[node] &= !inFreeSpace[view][node];
            }
        }
    }

    /** Counts the views that see, well behind the point, a verified surface of {@code minConsistent} or more views. */
    int freeSpaceViolations(Vec3 point, int minConsistent) {
        int count = 0;
        for (DepthMap map : maps) {
            Vec3 projected = map.projection.project(point);
            int node = map.nodeAt(projected);
            if (node >= 0
                    && map.verified[node]
                    && Long.bitCount(map.consistentViews[node]) >= minConsistent
                    && map.depthExcess(node, projected) < -0.03 - 10 / map.projection.focal) {
                count++;
            }
        }
        return count;
    }

    /** Counts the views that have a verified surface on their ray through the point. */
    int witnesses(Vec3 point) {
        int count = 0;
        for (DepthMap map : maps) {
            int node = map.nodeAt(map.projection.project(point));
            count += node >= 0 && map.verified[node] ? 1 : 0;
        }
        return count;
    }

    /** Solves for the gains by fixed-point iteration, so that views agree on the colours of the surfaces they share. */
    void estimateGains() {
        int viewCount = maps.length;
        // shared[a][b] is the sum of view a's colours over the points that views a and b both see.
        Vec3[][] shared = new Vec3[viewCount][viewCount];
        Arrays.stream(shared).forEach(row -> Arrays.fill(row, Vec3.ZERO));
        for (int view = 0; view < viewCount; view++) {
            DepthMap map = maps[view];
            for (int node = 0; node < map.nodes(); node += 1 + map.nodes() / 1000) {
                for (long left = map.verified[node] ? map.consistentViews[node] : 0; left != 0; left &= left - 1) {
                    int other = Long.numberOfTrailingZeros(left);
                    int pixel = maps[other].projection.pixel(maps[other].projection.project(map.point(node)));
                    shared[view][other] = shared[view][other].plus(images[view].colour(map.pixel(node)));
                    shared[other][view] = shared[other][view].plus(images[other].colour(pixel));
                }
            }
        }
        for (int round = 0; round < 30; round++) {
            Vec3 total = Vec3.ZERO;
            for (int view = 0; view < viewCount; view++) {
                Vec3 own = Colours.WHITE;
                Vec3 common = Colours.WHITE;
                for (int other = 0; other < viewCount; other++) {
                    own = own.plus(shared[view][other]);
                    common = common.plus(Colours.ratio(shared[other][view], gains[other]));
                }
                gains[view] = Colours.ratio(own, common);
                total = total.plus(gains[view]);
            }
            Vec3 mean = total.times(1.0 / viewCount);
            Arrays.setAll(gains, view -> Colours.ratio(gains[view], mean));
        }
    }

    /** A node's inverse depth, averaged with the inverse depths that its consistent views give along the node's ray. */
    double fusedInverseDepth(int view, int node) {
        DepthMap map = maps[view];
        Vec3 point = map.point(node);
        Vec3 normal = map.normal(node);
        double facing = normal.dot(map.projection.eye.minus(point));
        double sum = 0;
        for (long left = map.consistentViews[node]; left != 0; left &= left - 1) {
            DepthMap other = maps[Long.numberOfTrailingZeros(left)];
            Vec3 projected = other.projection.project(point);
            // An offset from the plane is a share of each camera's distance to it, so the ratio converts between views.
            double ratio = normal.dot(other.projection.eye.minus(point)) / facing;
            sum += other.depthExcess(other.nodeAt(projected), projected) * Math.max(0, Math.min(2, ratio));
        }
        return map.inverseDepth[node] * (1 + sum / (1 + Long.bitCount(map.consistentViews[node])));
    }

    private void findConsistentViews(int view) {
        DepthMap map = maps[view];
        int[] sourceViews = views.sourceViews(view);
        double[] baselines = Arrays.stream(sourceViews)
                .mapToDouble(other ->
                        maps[other].projection.eye.minus(map.projection.eye).length())
                .toArray();
        for (int node = 0; node < map.nodes(); node++) {
            map.consistentViews[node] = 0;
            if (map.cost[node] > MAX_COST) {
                continue;
            }
            Vec3 point = map.point(node);
            for (int i = 0; i < sourceViews.length; i++) {
                DepthMap other = maps[sourceViews[i]];
                Vec3 projected = other.projection.project(point);
                int there = other.nodeAt(projected);
                if (there >= 0 && other.cost[there] <= MAX_COST) {
                    // The tolerance is the relative change of depth that moves the point by about a pixel.
                    double tolerance = Math.min(0.1, (2 + 0.7 * projected.z() / baselines[i]) / other.projection.focal);
                    if (Math.abs(other.depthExcess(there, projected)) < tolerance) {
                        map.consistentViews[node] |= 1L << sourceViews[i];
                    }
                }
            }
        }
    }
}

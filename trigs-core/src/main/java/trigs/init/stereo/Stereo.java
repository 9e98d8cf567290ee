package trigs.init.stereo;

import java.util.Arrays;
import java.util.function.LongFunction;
import java.util.stream.IntStream;
import trigs.api.Internal;
import trigs.init.views.Colours;
import trigs.init.views.ImagePyramid;
import trigs.init.views.Projection;
import trigs.init.views.TrainingViews;
import trigs.math.Mat3;
import trigs.math.Vec3;
import trigs.math.Workers;

/** The depth maps of all views of one instant, with the checks of geometric consistency between them. */
@Internal
public final class Stereo {
    /** A plane of higher photometric cost is rejected, however many views agree with it. */
    static final float MAX_COST = 0.75f;

    /** One consistent view verifies a plane below this cost. A plane of higher cost needs two. */
    private static final float SINGLE_VIEW_COST = 0.45f;

    /** A plane with this many consistent views is right, though it may be imprecise. */
    private static final int WELL_VERIFIED = 3;

    /** A view sees a surface clearly better than another if its pixels cover at most this share of the area. */
    private static final double CLEARLY_BETTER = 0.88;

    /** In pixels. A consistent view has a point this far inside its picture, so no rounding can put the point outside. */
    private static final double EDGE_MARGIN = 1e-3;

    final ImagePyramid[] images;
    public final DepthMap[] maps;

    /** Each camera's gain in red, green and blue. The mean gain over the cameras is 1. */
    public final Vec3[] gains;

    private final TrainingViews views;

    Stereo(TrainingViews views, ImagePyramid[] images, DepthMap[] maps, Vec3[] gains) {
        this.views = views;
        this.images = images;
        this.maps = maps;
        this.gains = gains;
    }

    /**
     * Prepares a view for matching, and returns a source of matchers for it, by their random seeds. The present planes
     * are the initial ones that the matchers prefer.
     */
    LongFunction<PatchMatcher> matchers(int view, PatchMatcher.DepthSampler depthSampler) {
        ImagePyramid image = images[view];
        DepthMap map = maps[view];
        SourceView[] sourceViews = Arrays.stream(views.sourceViews(view))
                .filter(other -> Math.min(images[other].projection.width, images[other].projection.height) > 1)
                .mapToObj(other ->
                        new SourceView(image.projection, images[other], Colours.ratio(gains[other], gains[view])))
                .toArray(SourceView[]::new);
        float[] initial = image.buffers.floats(map.nodes());
        System.arraycopy(map.inverseDepth, 0, initial, 0, initial.length);
        return seed -> new PatchMatcher(image, map, initial, sourceViews, depthSampler, seed * 64 + view);
    }

    /** The nodes that are in a view's mask and not outranked, in order. Nodes outside the mask are marked unmatched. */
    int[] selectNodes(int view) {
        DepthMap map = maps[view];
        boolean[] mask = images[view].mask;
        int lastX = map.projection.width - 1;
        IntStream.Builder nodes = IntStream.builder();
        for (int first = 0; first < map.nodes(); first += map.columns) {
            int line = map.pixelY(first) * map.projection.width;
            for (int column = 0; column < map.columns; column++) {
                if (!mask[line + Math.min(lastX, column * map.stride + map.stride / 2)]) {
                    map.cost[first + column] = PatchScorer.NO_MATCH;
                } else if (!map.outranked[first + column]) {
                    nodes.add(first + column);
                }
            }
        }
        return nodes.build().toArray();
    }

    /** Verifies the planes that other views found too, unless at least as many views see their place as empty. */
    void crossCheck(Workers workers) {
        workers.forEach(maps.length, (view, worker) -> findConsistentViews(view));
        int[][] inFreeSpace = new int[maps.length][];
        workers.forEach(maps.length, (view, worker) -> inFreeSpace[view] = nodesInFreeSpace(maps[view]));
        for (int view = 0; view < maps.length; view++) {
            for (int node : inFreeSpace[view]) {
                maps[view].verified[node] = false;
            }
        }
    }

    /** Puts the planes within a ball that holds the cameras on that ball, unless they are well verified. */
    public void clearBall(Vec3 centre, double radius) {
        Room ball = new Room(centre, radius);
        for (DepthMap map : maps) {
            for (int node = 0; node < map.nodes(); node++) {
                boolean sure = map.verified[node] && Long.bitCount(map.consistentViews[node]) >= WELL_VERIFIED;
                if (!sure
                        && (map.inverseDepth[node] == 0
                                || map.point(node).minus(centre).length() < radius)) {
                    map.set(node, ball.exit(map.projection.eye, map.ray(node)));
                    map.verified[node] = false;
                }
            }
        }
    }

    /** Marks the well verified nodes that another view sees clearly better. They will give no surfels. */
    void markOutranked(Workers workers) {
        workers.forEach(maps.length, (view, worker) -> {
            DepthMap map = maps[view];
            SurfelSampler sampler = new SurfelSampler(this, images, view);
            for (int node : map.nodesUpTo(MAX_COST)) {
                map.outranked[node] = map.verified[node]
                        && Long.bitCount(map.consistentViews[node]) >= WELL_VERIFIED
                        && sampler.hasBetterView(node, CLEARLY_BETTER);
            }
        });
    }

    private int[] nodesInFreeSpace(DepthMap map) {
        return Arrays.stream(map.nodesUpTo(MAX_COST))
                .filter(node -> {
                    int count = Long.bitCount(map.consistentViews[node]);
                    return map.verified[node] && count < 4 && isInFreeSpace(map.point(node), count, count);
                })
                .toArray();
    }

    /** Whether so many views see, well behind the point, a verified surface of {@code minConsistent} or more views. */
    boolean isInFreeSpace(Vec3 point, int minViews, int minConsistent) {
        int count = 0;
        for (DepthMap map : maps) {
            Vec3 projected = map.projection.project(point);
            int node = map.nodeAt(projected);
            if (node >= 0
                    && map.verified[node]
                    && Long.bitCount(map.consistentViews[node]) >= minConsistent
                    && map.depthExcess(node, projected) < -0.03 - 10 / map.projection.focal
                    && ++count == minViews) {
                return true;
            }
        }
        return false;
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

    /** Sets a view's consistent views, and verifies the planes that have enough of them. */
    private void findConsistentViews(int view) {
        DepthMap map = maps[view];
        Arrays.fill(map.consistentViews, 0);
        Arrays.fill(map.verified, false);
        int[] nodes = map.nodesUpTo(MAX_COST);
        for (int other : views.sourceViews(view)) {
            markConsistent(map, nodes, other);
        }
        for (int node : nodes) {
            int count = Long.bitCount(map.consistentViews[node]);
            map.verified[node] =
                    count > 0 && (count >= Math.min(2, maps.length - 1) || map.cost[node] < SINGLE_VIEW_COST);
        }
    }

    /** Adds a source view to the consistent views of those nodes whose points lie on its own planes. */
    private void markConsistent(DepthMap map, int[] nodes, int source) {
        DepthMap other = maps[source];
        Projection projection = other.projection;
        Mat3 rotation = projection.toPixels.times(map.projection.toWorld);
        Vec3 shift = projection.toPixels.times(map.projection.eye.minus(projection.eye));
        double perDepth = 0.7 / projection.eye.minus(map.projection.eye).length() / projection.focal;
        double least = 2 / projection.focal;
        for (int node : nodes) {
            double depth = 1 / map.inverseDepth[node];
            double x = map.x(node) * depth;
            double y = map.y(node) * depth;
            double z = dot(rotation.row2(), x, y, depth) + shift.z();
            double inverseZ = 1 / z;
            double u = (dot(rotation.row0(), x, y, depth) + shift.x()) * inverseZ;
            double v = (dot(rotation.row1(), x, y, depth) + shift.y()) * inverseZ;
            int there = other.nodeAt(u, v, z, EDGE_MARGIN);
            if (there >= 0 && other.cost[there] <= MAX_COST) {
                // The tolerance is the relative change of depth that moves the point by about a pixel.
                double error = Math.abs(other.depthExcess(there, u, v, z));
                map.consistentViews[node] |= (error < 0.1 && error < least + perDepth * z ? 1L : 0L) << source;
            }
        }
    }

    private static double dot(Vec3 row, double x, double y, double z) {
        return row.x() * x + row.y() * y + row.z() * z;
    }
}

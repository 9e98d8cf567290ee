package trigs.init.stereo;

import java.util.Arrays;
import java.util.stream.IntStream;
import trigs.init.views.ImagePyramid;
import trigs.math.Mat3;
import trigs.math.Vec3;
import trigs.math.Workers;

/**
 * Guesses planes for the nodes of a view that stereo could not verify: the plane that best fits the surfaces around the hole, kept out of the space that other cameras see through.
 */
final class HoleFiller {
    private static final int[][] DIRECTIONS = {
        {1, 0}, {2, 1}, {1, 1}, {1, 2}, {0, 1}, {-1, 2}, {-1, 1}, {-2, 1},
        {-1, 0}, {-2, -1}, {-1, -1}, {-1, -2}, {0, -1}, {1, -2}, {1, -1}, {2, -1}
    };

    /** The relative error of depth within which a rim node supports a plane. */
    private static final double SUPPORT = 0.04;

    private final Stereo stereo;
    private final DepthMap map;
    private final ImagePyramid plate;
    private final boolean[] known;

    /** The nearest known node in each direction that has one. */
    private final int[] rim = new int[DIRECTIONS.length];

    private final double[] weights = new double[DIRECTIONS.length];
    private int rimCount;

    private HoleFiller(Stereo stereo, int view) {
        this.stereo = stereo;
        map = stereo.maps[view];
        plate = stereo.plates[view];
        known = map.verified.clone();
    }

    /** Each view changes only its unverified nodes and reads only the others' verified ones, so order does not matter. */
    static void fill(Stereo stereo, Workers workers) {
        double typical = Arrays.stream(stereo.maps)
                .flatMapToDouble(map -> IntStream.range(0, map.nodes())
                        .filter(node -> map.verified[node])
                        .mapToDouble(node -> map.inverse[node]))
                .average()
                .orElse(0);
        workers.forEach(stereo.maps.length, (view, worker) -> new HoleFiller(stereo, view).interpolate(typical));
    }

    /** A node with nothing known around it gets {@code typicalInverse}. */
    private void interpolate(double typicalInverse) {
        int[][] nearest = new int[DIRECTIONS.length][];
        Arrays.setAll(nearest, direction -> nearestKnown(DIRECTIONS[direction][0], DIRECTIONS[direction][1]));
        for (int node = 0; node < map.nodes(); node++) {
            if (known[node]) {
                continue;
            }
            rimCount = 0;
            for (int[] along : nearest) {
                if (along[node] >= 0) {
                    int unlike = ImagePyramid.difference(
                            plate.colours[map.pixel(node)], plate.colours[map.pixel(along[node])]);
                    double distance = Math.hypot(map.x(node) - map.x(along[node]), map.y(node) - map.y(along[node]));
                    weights[rimCount] = 1 / ((100 + unlike) * Math.sqrt(distance + 0.01));
                    rim[rimCount++] = along[node];
                }
            }
            if (rimCount > 0) {
                fit(node);
            } else {
                map.set(node, typicalInverse, 0, 0);
            }
            retreat(node);
        }
    }

    private int[] nearestKnown(int right, int down) {
        int[] nearest = new int[map.nodes()];
        boolean backwards = down > 0 || (down == 0 && right > 0);
        for (int i = 0; i < nearest.length; i++) {
            int node = backwards ? nearest.length - 1 - i : i;
            int next = map.neighbour(node, right, down);
            nearest[node] = next < 0 || known[next] ? next : nearest[next];
        }
        return nearest;
    }

    /** Planes here are (inverse depth at the node, slope in x, slope in y), and rim nodes are (1, dx, dy). */
    private void fit(int node) {
        Vec3 best = Vec3.ZERO;
        double most = -1;
        for (int i = 0; i < rimCount; i++) {
            Vec3 own =
                    new Vec3(map.inverseAt(rim[i], map.x(node), map.y(node)), map.slopeX[rim[i]], map.slopeY[rim[i]]);
            Vec3 spanning = through(
                    node, rim[i], rim[(i + 1 + rimCount / 5) % rimCount], rim[(i + 2 + rimCount / 2) % rimCount]);
            for (Vec3 plane : new Vec3[] {own, spanning}) {
                double support = 0;
                for (int j = 0; j < rimCount; j++) {
                    support += support(node, plane, j);
                }
                if (support > most && isPlausible(plane, rim[i])) {
                    most = support;
                    best = plane;
                }
            }
        }
        Vec3 refined = most > 0 ? refined(node, best) : best;
        Vec3 plane = isPlausible(refined, rim[0]) ? refined : most > 0 ? best : new Vec3(map.inverse[rim[0]], 0, 0);
        map.set(node, plane.x(), plane.y(), plane.z());
    }

    private boolean isPlausible(Vec3 plane, int rimNode) {
        double ratio = plane.x() / map.inverse[rimNode];
        return ratio > 0.4 && ratio < 4 && Math.abs(plane.y()) + Math.abs(plane.z()) < 6 * plane.x();
    }

    private double support(int node, Vec3 plane, int i) {
        double error = (plane.dot(offset(node, rim[i])) / map.inverse[rim[i]] - 1) / SUPPORT;
        return weights[i] / (1 + error * error);
    }

    private Vec3 offset(int node, int other) {
        return new Vec3(1, map.x(other) - map.x(node), map.y(other) - map.y(node));
    }

    private Vec3 through(int node, int a, int b, int c) {
        return new Mat3(offset(node, a), offset(node, b), offset(node, c))
                .solve(new Vec3(map.inverse[a], map.inverse[b], map.inverse[c]));
    }

    /** Least squares over the plane's supporters, held lightly to its slopes in case they lie in a line. */
    private Vec3 refined(int node, Vec3 plane) {
        double hold = 1e-5 * weights[0];
        Vec3 first = Vec3.ZERO;
        Vec3 second = new Vec3(0, hold, 0);
        Vec3 third = new Vec3(0, 0, hold);
        Vec3 target = new Vec3(0, hold * plane.y(), hold * plane.z());
        for (int i = 0; i < rimCount; i++) {
            Vec3 offset = offset(node, rim[i]);
            double support = support(node, plane, i);
            Vec3 weighted = offset.times(support * support / weights[i]);
            first = first.plus(weighted);
            second = second.plus(weighted.times(offset.y()));
            third = third.plus(weighted.times(offset.z()));
            target = target.plus(weighted.times(map.inverse[rim[i]]));
        }
        return new Mat3(first, second, third).solve(target);
    }

    /** Pushes a guess back along its ray until it is no longer in front of what other cameras see. */
    private void retreat(int node) {
        for (int step = 0; step < 24 && stereo.seenThrough(map.point(node), 2) >= 2; step++) {
            map.set(node, 0.95 * map.inverse[node], 0.95 * map.slopeX[node], 0.95 * map.slopeY[node]);
        }
    }
}

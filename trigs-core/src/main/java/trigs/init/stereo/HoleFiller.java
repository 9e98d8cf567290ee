package trigs.init.stereo;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import trigs.init.views.ImagePyramid;
import trigs.math.Vec3;
import trigs.math.Workers;

/**
 * Interpolates planes for the nodes of a view that stereo could not verify. Each such node takes the plane that best
 * fits the verified nodes on its hole's boundary, and is then moved out of the space that other views see as empty. A
 * node goes on the {@link Room} if too few boundary nodes agree on a plane.
 */
final class HoleFiller {
    private static final int[][] DIRECTIONS = {
        {1, 0}, {2, 1}, {1, 1}, {1, 2}, {0, 1}, {-1, 2}, {-1, 1}, {-2, 1},
        {-1, 0}, {-2, -1}, {-1, -1}, {-1, -2}, {0, -1}, {1, -2}, {1, -1}, {2, -1}
    };

    /** The relative error of depth at which a boundary node gives a plane half of its support. */
    private static final double INLIER_ERROR = 0.04;

    /** A plane is trusted if this many boundary nodes lie on it. Any three would fit some plane. */
    private static final int TRUSTED_INLIERS = 6;

    /** A plane is also trusted if this many views have a verified surface on their ray through the node. */
    private static final int WITNESSES = 4;

    /** A plane with this many inliers spans an enclosed hole, and is trusted even beyond the room. */
    private static final int ENCLOSING_INLIERS = 12;

    private final Stereo stereo;
    private final @Nullable Room room;
    private final DepthMap map;
    private final ImagePyramid image;

    /** The hole's boundary: the nearest verified node in each direction that has one. */
    private final int[] boundary = new int[DIRECTIONS.length];

    private final double[] weights = new double[DIRECTIONS.length];

    // Each boundary node's offset from the current node in x / z and y / z, and its depth.
    private final double[] offsetsX = new double[DIRECTIONS.length];
    private final double[] offsetsY = new double[DIRECTIONS.length];
    private final double[] depths = new double[DIRECTIONS.length];

    private int boundaryCount;

    private HoleFiller(Stereo stereo, int view, @Nullable Room room) {
        this.room = room;
        this.stereo = stereo;
        map = stereo.maps[view];
        image = stereo.images[view];
    }

    /** Views are filled in any order: each changes only its unverified nodes, and reads only verified nodes. */
    static void fill(Stereo stereo, @Nullable Room room, Workers workers) {
        double sum = 0;
        int count = 0;
        for (DepthMap map : stereo.maps) {
            for (int node = 0; node < map.nodes(); node++) {
                sum += map.verified[node] ? map.inverseDepth[node] : 0;
                count += map.verified[node] ? 1 : 0;
            }
        }
        double mean = sum / Math.max(1, count);
        workers.forEach(stereo.maps.length, (view, worker) -> new HoleFiller(stereo, view, room).interpolate(mean));
    }

    /** Boundary nodes weigh more if they are near and of like colour. A node without a boundary gets the mean depth. */
    private void interpolate(double meanInverseDepth) {
        int[][] nearest = new int[DIRECTIONS.length][];
        Arrays.setAll(nearest, direction -> nearestVerified(DIRECTIONS[direction][0], DIRECTIONS[direction][1]));
        for (int node = 0; node < map.nodes(); node++) {
            if (map.verified[node]) {
                continue;
            }
            boundaryCount = 0;
            int colour = image.colours[map.pixel(node)];
            for (int[] along : nearest) {
                if (along[node] >= 0) {
                    int colourDifference = ImagePyramid.difference(colour, image.colours[map.pixel(along[node])]);
                    double right = map.x(along[node]) - map.x(node);
                    double down = map.y(along[node]) - map.y(node);
                    double distance = Math.sqrt(right * right + down * down);
                    weights[boundaryCount] = 1 / ((100 + colourDifference) * Math.sqrt(distance + 0.01));
                    offsetsX[boundaryCount] = right;
                    offsetsY[boundaryCount] = down;
                    depths[boundaryCount] = 1.0 / map.inverseDepth[along[node]];
                    boundary[boundaryCount++] = along[node];
                }
            }
            if (boundaryCount > 0) {
                fit(node);
            } else {
                map.set(node, meanInverseDepth, 0, 0);
            }
            pushOutOfFreeSpace(node);
            if (room != null) {
                fallBackOn(room, node);
            }
        }
    }

    private void fallBackOn(Room room, int node) {
        int inliers = 0;
        for (int i = 0; i < boundaryCount; i++) {
            double ratio =
                    map.inverseDepthAt(node, map.x(boundary[i]), map.y(boundary[i])) / map.inverseDepth[boundary[i]];
            inliers += Math.abs(ratio - 1) < INLIER_ERROR ? 1 : 0;
        }
        Vec3 ray = map.ray(node);
        Vec3 plane = room.exit(map.projection.eye, ray);
        boolean beyond = map.inverseDepth[node] < plane.dot(ray);
        if (beyond
                ? inliers < ENCLOSING_INLIERS
                : inliers < TRUSTED_INLIERS && stereo.witnesses(map.point(node)) < WITNESSES) {
            map.set(node, plane);
        }
    }

    /** For every node, the nearest verified node in one direction, or -1. A node reuses its neighbour's answer. */
    private int[] nearestVerified(int right, int down) {
        int[] nearest = new int[map.nodes()];
        boolean backwards = down > 0 || (down == 0 && right > 0);
        for (int i = 0; i < map.rows; i++) {
            int row = backwards ? map.rows - 1 - i : i;
            for (int j = 0; j < map.columns; j++) {
                int column = backwards ? map.columns - 1 - j : j;
                int next = map.node(column + right, row + down);
                nearest[row * map.columns + column] = next < 0 || map.verified[next] ? next : nearest[next];
            }
        }
        return nearest;
    }

    /**
     * Tries each boundary node's own plane and planes through three boundary nodes, as RANSAC would, and refines the
     * plane with the most support. A plane is the vector (inverse depth at the node, slope in x, slope in y), so its dot
     * product with an offset (1, dx, dy) is its inverse depth there.
     */
    private void fit(int node) {
        Vec3 best = Vec3.ZERO;
        double most = -1;
        for (int i = 0; i < boundaryCount; i++) {
            Vec3 own = new Vec3(
                    map.inverseDepthAt(boundary[i], map.x(node), map.y(node)),
                    map.slopeX[boundary[i]],
                    map.slopeY[boundary[i]]);
            Vec3 throughThree = through(
                    i, (i + 1 + boundaryCount / 5) % boundaryCount, (i + 2 + boundaryCount / 2) % boundaryCount);
            double ownSupport = totalSupport(own, i);
            double threeSupport = totalSupport(throughThree, i);
            if (Math.max(ownSupport, threeSupport) > most) {
                most = Math.max(ownSupport, threeSupport);
                best = ownSupport >= threeSupport ? own : throughThree;
            }
        }
        Vec3 refined = most > 0 ? refined(best) : best;
        Vec3 plane = isPlausible(refined, boundary[0])
                ? refined
                : most > 0 ? best : new Vec3(map.inverseDepth[boundary[0]], 0, 0);
        map.set(node, plane.x(), plane.y(), plane.z());
    }

    private boolean isPlausible(Vec3 plane, int boundaryNode) {
        double ratio = plane.x() / map.inverseDepth[boundaryNode];
        return ratio > 0.4 && ratio < 4 && Math.abs(plane.y()) + Math.abs(plane.z()) < 6 * plane.x();
    }

    /** The whole boundary's support for a plane that boundary node {@code i} proposed; -1 if the plane is implausible. */
    private double totalSupport(Vec3 plane, int i) {
        if (!isPlausible(plane, boundary[i])) {
            return -1;
        }
        double total = 0;
        for (int j = 0; j < boundaryCount; j++) {
            total += support(plane, j);
        }
        return total;
    }

    private double support(Vec3 plane, int i) {
        double ratio = (plane.x() + plane.y() * offsetsX[i] + plane.z() * offsetsY[i]) * depths[i];
        double error = (ratio - 1) * (1 / INLIER_ERROR);
        return weights[i] / (1 + error * error);
    }

    /** The plane through three boundary nodes. It is not finite if they are collinear. */
    private Vec3 through(int a, int b, int c) {
        double bx = offsetsX[b] - offsetsX[a];
        double by = offsetsY[b] - offsetsY[a];
        double cx = offsetsX[c] - offsetsX[a];
        double cy = offsetsY[c] - offsetsY[a];
        double atA = map.inverseDepth[boundary[a]];
        double riseB = map.inverseDepth[boundary[b]] - atA;
        double riseC = map.inverseDepth[boundary[c]] - atA;
        double scale = 1 / (bx * cy - by * cx);
        double slopeX = (riseB * cy - riseC * by) * scale;
        double slopeY = (riseC * bx - riseB * cx) * scale;
        return new Vec3(atA - slopeX * offsetsX[a] - slopeY * offsetsY[a], slopeX, slopeY);
    }

    /** One step of reweighted least squares. Damping keeps the plane's slopes if the inliers lie on a line. */
    private Vec3 refined(Vec3 plane) {
        PlaneFit fit = new PlaneFit(1e-5 * weights[0], plane.y(), plane.z());
        for (int i = 0; i < boundaryCount; i++) {
            double support = support(plane, i);
            fit.add(offsetsX[i], offsetsY[i], map.inverseDepth[boundary[i]], support * support / weights[i]);
        }
        return fit.solve();
    }

    /** Moves a plane back along its ray, 5% at a time, until fewer than two views see a surface behind it. */
    private void pushOutOfFreeSpace(int node) {
        for (int step = 0; step < 24 && stereo.isInFreeSpace(map.point(node), 2, 2); step++) {
            map.set(node, 0.95 * map.inverseDepth[node], 0.95 * map.slopeX[node], 0.95 * map.slopeY[node]);
        }
    }
}

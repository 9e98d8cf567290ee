package trigs.init.stereo;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import trigs.api.Internal;
import trigs.init.views.Buffers;
import trigs.init.views.Projection;
import trigs.math.Vec3;

/**
 * A slanted plane at every {@code stride}-th pixel of a view, which is called a node. A plane's inverse depth is
 * exactly linear in x / z and y / z, so the plane is stored as its inverse depth at the node and two slopes.
 */
@Internal
public final class DepthMap {
    /** As a share of a plane's depth. */
    private static final double CLEARLY_BEHIND = 0.03;

    public final Projection projection;
    final int stride;
    final int columns;
    final int rows;

    /** Zero where the node has no plane. */
    final float[] inverseDepth;

    final float[] slopeX;
    final float[] slopeY;

    /** The photometric cost of the plane: 0 for a perfect match, 1 for none. */
    final float[] cost;

    /** The other views whose own depth maps agree with the plane, as bits. */
    final long[] consistentViews;

    /** Whether the plane passed {@link Stereo#crossCheck}. Other planes are unconfirmed or interpolated. */
    final boolean[] verified;

    /** Whether another view sees the node's surface clearly better. Finer maps keep such a plane without matching it. */
    final boolean[] outranked;

    private final float[] xs;
    private final float[] ys;

    // These tables spare the division of pixel positions by the stride.
    private final int[] columnOfPixel;
    private final int[] firstNodeOfLine;

    DepthMap(Projection projection, int stride, Buffers buffers) {
        this.projection = projection;
        this.stride = stride;
        columns = (projection.width + stride - 1) / stride;
        rows = (projection.height + stride - 1) / stride;
        inverseDepth = buffers.floats(columns * rows);
        slopeX = buffers.floats(nodes());
        slopeY = buffers.floats(nodes());
        cost = buffers.floats(nodes());
        consistentViews = buffers.longs(nodes());
        verified = buffers.booleans(nodes());
        outranked = buffers.booleans(nodes());
        xs = buffers.floats(nodes());
        ys = buffers.floats(nodes());
        columnOfPixel = new int[projection.width];
        firstNodeOfLine = new int[projection.height];
        Arrays.setAll(columnOfPixel, x -> x / stride);
        Arrays.setAll(firstNodeOfLine, y -> y / stride * columns);
        Arrays.fill(cost, 1);
        for (int column = 0; column < columns; column++) {
            xs[column] = (float) projection.x(pixelX(column) + 0.5);
        }
        for (int first = 0; first < nodes(); first += columns) {
            System.arraycopy(xs, 0, xs, first, columns);
            Arrays.fill(ys, first, first + columns, (float) projection.y(pixelY(first) + 0.5));
        }
    }

    public int nodes() {
        return inverseDepth.length;
    }

    int pixelX(int node) {
        return Math.min(projection.width - 1, node % columns * stride + stride / 2);
    }

    int pixelY(int node) {
        return Math.min(projection.height - 1, node / columns * stride + stride / 2);
    }

    int pixel(int node) {
        return pixelY(node) * projection.width + pixelX(node);
    }

    float x(int node) {
        return xs[node];
    }

    float y(int node) {
        return ys[node];
    }

    /** Returns -1 beyond the edge. */
    int node(int column, int row) {
        return column < 0 || column >= columns || row < 0 || row >= rows ? -1 : row * columns + column;
    }

    /** The node at a result of {@link Projection#project}, or -1 outside the picture. */
    int nodeAt(Vec3 projected) {
        return nodeAt(projected.x(), projected.y(), projected.z(), 0);
    }

    /** The node at a pixel position, or -1 if z is not positive or the position is not {@code margin} pixels inside. */
    int nodeAt(double u, double v, double z, double margin) {
        return z > 0 && u >= margin && u < projection.width - margin && v >= margin && v < projection.height - margin
                ? firstNodeOfLine[(int) v] + columnOfPixel[(int) u]
                : -1;
    }

    /** The nodes whose planes cost at most {@code maxCost}. */
    int[] nodesUpTo(float maxCost) {
        IntStream.Builder nodes = IntStream.builder();
        for (int node = 0; node < cost.length; node++) {
            if (cost[node] <= maxCost) {
                nodes.add(node);
            }
        }
        return nodes.build().toArray();
    }

    /** The inverse depth of a node's plane along another ray. */
    float inverseDepthAt(int node, double x, double y) {
        return (float) (inverseDepth[node] + slopeX[node] * (x - xs[node]) + slopeY[node] * (y - ys[node]));
    }

    /** A projected point's depth over the plane's depth on the same ray, minus 1: negative in front of the plane. */
    double depthExcess(int node, Vec3 projected) {
        return depthExcess(node, projected.x(), projected.y(), projected.z());
    }

    double depthExcess(int node, double u, double v, double z) {
        return z * inverseDepthAt(node, projection.x(u), projection.y(v)) - 1;
    }

    /** Whether a point lies clearly behind the plane on its ray, counting only a verified plane if so asked. */
    public boolean isBehind(Vec3 point, boolean onlyVerified) {
        Vec3 projected = projection.project(point);
        int node = nodeAt(projected);
        return node >= 0 && (verified[node] || !onlyVerified) && depthExcess(node, projected) > CLEARLY_BEHIND;
    }

    public Vec3 ray(int node) {
        return projection.toWorld.times(new Vec3(xs[node], ys[node], 1));
    }

    public Vec3 point(int node) {
        return projection.eye.plus(ray(node).times(1 / inverseDepth[node]));
    }

    /** The plane's unit normal in the world, on the side that faces the camera. */
    Vec3 normal(int node) {
        return projection
                .toWorld
                .times(new Vec3(-slopeX[node], -slopeY[node], -inverseDepthAt(node, 0, 0)))
                .unit();
    }

    void set(int node, double value, double alongX, double alongY) {
        inverseDepth[node] = (float) value;
        slopeX[node] = (float) alongX;
        slopeY[node] = (float) alongY;
    }

    /** This map's planes on the nodes of another pyramid level. */
    DepthMap resampled(Projection finer, int finerStride, Buffers buffers) {
        DepthMap map = new DepthMap(finer, finerStride, buffers);
        double scale = projection.focal / finer.focal / stride;
        int[] parentColumns = new int[map.columns];
        Arrays.setAll(parentColumns, column -> Math.min(columns - 1, (int) ((map.pixelX(column) + 0.5) * scale)));
        for (int first = 0; first < map.nodes(); first += map.columns) {
            int firstParent = Math.min(rows - 1, (int) ((map.pixelY(first) + 0.5) * scale)) * columns;
            for (int column = 0; column < map.columns; column++) {
                int node = first + column;
                int parent = firstParent + parentColumns[column];
                if (inverseDepth[parent] > 0) {
                    float value =
                            Math.max(inverseDepth[parent] / 2, inverseDepthAt(parent, map.xs[node], map.ys[node]));
                    map.set(node, value, slopeX[parent], slopeY[parent]);
                    map.verified[node] = verified[parent];
                    map.outranked[node] = outranked[parent];
                    map.cost[node] = cost[parent];
                }
            }
        }
        return map;
    }

    /** Gives each node a fronto-parallel plane through the nearest of the points that project onto it. */
    void startAt(List<Vec3> points) {
        for (Vec3 point : points) {
            Vec3 projected = projection.project(point);
            int node = nodeAt(projected);
            if (node >= 0 && 1 / projected.z() > inverseDepth[node]) {
                set(node, 1 / projected.z(), 0, 0);
            }
        }
    }

    /** Gives a node the plane of the world points with {@code plane} . (point - eye) = 1. */
    void set(int node, Vec3 plane) {
        Vec3 local = projection.toWorld.transposed().times(plane);
        set(node, plane.dot(ray(node)), local.x(), local.y());
    }
}

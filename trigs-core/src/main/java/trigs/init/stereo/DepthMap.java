package trigs.init.stereo;

import java.util.Arrays;
import java.util.List;
import trigs.init.views.Projection;
import trigs.math.Vec3;

/**
 * A slanted plane at every {@code stride}-th pixel of a view. A plane is held as its inverse depth at the node and
 * that value's slopes against x / z and y / z, in which it is exactly linear.
 */
public final class DepthMap {
    public final Projection lens;
    final int stride;
    final int columns;
    final int rows;

    /** Zero where the node has no plane. */
    final float[] inverse;

    final float[] slopeX;
    final float[] slopeY;

    /** The photometric cost of the plane: 0 for a perfect match, 1 for none. */
    final float[] cost;

    /** The other views that found the same surface, as bits. */
    final long[] witnesses;

    /** Whether the plane was measured and confirmed, and is no guess. */
    final boolean[] verified;

    private final float[] xs;
    private final float[] ys;

    DepthMap(Projection lens, int stride) {
        this.lens = lens;
        this.stride = stride;
        columns = (lens.width + stride - 1) / stride;
        rows = (lens.height + stride - 1) / stride;
        inverse = new float[columns * rows];
        slopeX = new float[nodes()];
        slopeY = new float[nodes()];
        cost = new float[nodes()];
        witnesses = new long[nodes()];
        verified = new boolean[nodes()];
        xs = new float[nodes()];
        ys = new float[nodes()];
        Arrays.fill(cost, 1);
        for (int node = 0; node < nodes(); node++) {
            xs[node] = (float) lens.x(pixelX(node) + 0.5);
            ys[node] = (float) lens.y(pixelY(node) + 0.5);
        }
    }

    public int nodes() {
        return inverse.length;
    }

    int pixelX(int node) {
        return Math.min(lens.width - 1, node % columns * stride + stride / 2);
    }

    int pixelY(int node) {
        return Math.min(lens.height - 1, node / columns * stride + stride / 2);
    }

    int pixel(int node) {
        return pixelY(node) * lens.width + pixelX(node);
    }

    float x(int node) {
        return xs[node];
    }

    float y(int node) {
        return ys[node];
    }

    /** The node so many columns and rows away, or -1 beyond the edge. */
    int neighbour(int node, int right, int down) {
        int column = node % columns + right;
        int row = node / columns + down;
        return column < 0 || column >= columns || row < 0 || row >= rows ? -1 : row * columns + column;
    }

    /** The node at a result of {@link Projection#project}, or -1 outside the picture. */
    int nodeAt(Vec3 projected) {
        return lens.pixel(projected) < 0 ? -1 : (int) projected.y() / stride * columns + (int) projected.x() / stride;
    }

    /** The inverse depth of a node's plane along another ray. */
    float inverseAt(int node, double x, double y) {
        return (float) (inverse[node] + slopeX[node] * (x - xs[node]) + slopeY[node] * (y - ys[node]));
    }

    /** A projected point's depth over that of the node's plane, less 1: negative in front of it. */
    double excess(int node, Vec3 projected) {
        return projected.z() * inverseAt(node, lens.x(projected.x()), lens.y(projected.y())) - 1;
    }

    public Vec3 ray(int node) {
        return lens.toWorld.times(new Vec3(xs[node], ys[node], 1));
    }

    Vec3 point(int node) {
        return lens.eye.plus(ray(node).times(1 / inverse[node]));
    }

    /** In the world, facing the camera. */
    Vec3 normal(int node) {
        return lens.toWorld
                .times(new Vec3(-slopeX[node], -slopeY[node], -inverseAt(node, 0, 0)))
                .unit();
    }

    void set(int node, double inverseDepth, double alongX, double alongY) {
        inverse[node] = (float) inverseDepth;
        slopeX[node] = (float) alongX;
        slopeY[node] = (float) alongY;
    }

    /** The same planes on the nodes of another pyramid level. */
    DepthMap resampled(Projection finer, int finerStride) {
        DepthMap map = new DepthMap(finer, finerStride);
        double scale = lens.focal / finer.focal / stride;
        for (int node = 0; node < map.nodes(); node++) {
            int column = Math.min(columns - 1, (int) ((map.pixelX(node) + 0.5) * scale));
            int parent = Math.min(rows - 1, (int) ((map.pixelY(node) + 0.5) * scale)) * columns + column;
            if (inverse[parent] > 0) {
                float value = Math.max(inverse[parent] / 2, inverseAt(parent, map.xs[node], map.ys[node]));
                map.set(node, value, slopeX[parent], slopeY[parent]);
                map.verified[node] = verified[parent];
                map.cost[node] = cost[parent];
            }
        }
        return map;
    }

    /** Starts each node at the nearest of the points that fall on it. */
    void startAt(List<Vec3> points) {
        for (Vec3 point : points) {
            Vec3 projected = lens.project(point);
            int node = nodeAt(projected);
            if (node >= 0 && 1 / projected.z() > inverse[node]) {
                set(node, 1 / projected.z(), 0, 0);
            }
        }
    }
}

package trigs.backend;

import java.util.Arrays;
import java.util.stream.IntStream;
import trigs.math.KdTree;
import trigs.math.Nearest;
import trigs.math.Vec3;
import trigs.math.Workers;
import trigs.model.Gaussians;
import trigs.model.Group;
import trigs.model.Layout;

/** Carries out a {@link NeighbourSearch} on the host, with a k-d tree in space and time. */
final class Neighbours {
    private static final int DIMENSIONS = 4;
    private static final int CHUNK = 2048;

    private Neighbours() {}

    static NeighbourGraph of(Gaussians gaussians, NeighbourSearch search, Workers workers) {
        int k = search.neighbours();
        int[] ids = IntStream.range(0, gaussians.count())
                .filter(i -> !gaussians.isStill(i)
                        && gaussians.get(i, Group.OPACITY, 0) > search.unusedLogit()
                        && gaussians.isSound(i))
                .toArray();
        float[] points = inSpaceTime(gaussians, ids, search.distancePerDuration());
        KdTree tree = new KdTree(points, DIMENSIONS, ids, workers);
        int[] other = new int[ids.length * k];
        float[] affinity = new float[other.length];
        workers.forEach((ids.length + CHUNK - 1) / CHUNK, (chunk, worker) -> {
            Nearest found = new Nearest(k);
            int[] nearest = found.ids;
            for (int point = chunk * CHUNK; point < Math.min(ids.length, (chunk + 1) * CHUNK); point++) {
                found.find(tree, points, point * DIMENSIONS, ids[point]);
                for (int i = 0; i < k && nearest[i] >= 0; i++) {
                    Vec3 difference =
                            gaussians.vector(ids[point], Group.SH_DC).minus(gaussians.vector(nearest[i], Group.SH_DC));
                    other[point * k + i] = nearest[i];
                    // Eq. 13.
                    affinity[point * k + i] =
                            (float) StrictMath.exp(-search.colourAffinity() * difference.dot(difference));
                }
            }
        });
        return listAtBothEnds(gaussians.count(), ids, search, other, affinity);
    }

    private static float[] inSpaceTime(Gaussians gaussians, int[] ids, double distancePerDuration) {
        float[] rows = gaussians.rows();
        int stride = gaussians.stride();
        double logDuration = Arrays.stream(ids)
                .mapToDouble(i -> rows[i * stride + Layout.LOG_DURATION])
                .average()
                .orElse(0);
        float unitsPerSecond = (float) (distancePerDuration / StrictMath.exp(logDuration));
        float[] points = new float[ids.length * DIMENSIONS];
        for (int i = 0; i < ids.length; i++) {
            System.arraycopy(rows, ids[i] * stride + Layout.POSITION, points, i * DIMENSIONS, 3);
            points[i * DIMENSIONS + 3] = rows[ids[i] * stride + Layout.TIME] * unitsPerSecond;
        }
        return points;
    }

    private static NeighbourGraph listAtBothEnds(
            int count, int[] ids, NeighbourSearch search, int[] other, float[] affinity) {
        int k = search.neighbours();
        int[] start = new int[count + 1];
        for (int edge = 0; edge < other.length; edge++) {
            if (affinity[edge] > search.minAffinity()) {
                start[ids[edge / k]]++;
                start[other[edge]]++;
            }
        }
        for (int i = 0; i < count; i++) {
            start[i + 1] += start[i];
        }
        // Each entry of start now holds its list's end, and counts down to the list's start as the list is filled.
        int[] neighbour = new int[start[count]];
        float[] weight = new float[neighbour.length];
        for (int edge = 0; edge < other.length; edge++) {
            if (affinity[edge] > search.minAffinity()) {
                int own = ids[edge / k];
                neighbour[--start[own]] = other[edge];
                weight[start[own]] = affinity[edge];
                neighbour[--start[other[edge]]] = own;
                weight[start[other[edge]]] = affinity[edge];
            }
        }
        return new NeighbourGraph(start, neighbour, weight);
    }
}

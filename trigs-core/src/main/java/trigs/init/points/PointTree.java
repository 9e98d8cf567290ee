package trigs.init.points;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import trigs.api.Internal;
import trigs.math.KdTree;
import trigs.math.Vec3;
import trigs.math.Workers;

/** A k-d tree over points, which are identified by their indices in the given list. */
@Internal
public final class PointTree {
    private final KdTree tree;

    public PointTree(List<Vec3> points) {
        // The tree is built on this thread alone, because a task of Workers may not start a parallel loop.
        tree = new KdTree(
                coordinates(points), 3, IntStream.range(0, points.size()).toArray(), new Workers(1));
    }

    public static PointTree of(List<Surfel> surfels) {
        return new PointTree(surfels.stream().map(Surfel::position).toList());
    }

    /** Divides surfels into boxes of at most {@code limit}, by halving at medians. */
    public static List<List<Surfel>> regions(List<Surfel> surfels, int limit, Workers workers) {
        if (surfels.size() <= limit) {
            return List.of(surfels);
        }
        // Building a k-d tree orders the indices so that each half, quarter and so on is a box.
        int[] order = IntStream.range(0, surfels.size()).toArray();
        new KdTree(coordinates(surfels.stream().map(Surfel::position).toList()), 3, order, workers);
        int count = 2 * Integer.highestOneBit((surfels.size() - 1) / limit);
        return workers.map(
                count,
                region -> Arrays.stream(order, (int) ((long) region * order.length / count), (int)
                                ((region + 1L) * order.length / count))
                        .mapToObj(surfels::get)
                        .toList());
    }

    private static float[] coordinates(List<Vec3> points) {
        float[] coordinates = new float[3 * points.size()];
        for (int i = 0; i < points.size(); i++) {
            points.get(i).store(coordinates, 3 * i);
        }
        return coordinates;
    }

    public void within(Vec3 centre, double radius, IntConsumer visitor) {
        search(centre, radius, (index, squaredDistance) -> {
            visitor.accept(index);
            return (float) (radius * radius);
        });
    }

    /** The nearest point within {@code radius}, or -1. */
    public int nearest(Vec3 centre, double radius) {
        int[] found = {-1};
        search(centre, radius, (index, squaredDistance) -> {
            found[0] = index;
            return squaredDistance;
        });
        return found[0];
    }

    private void search(Vec3 centre, double radius, KdTree.Visitor visitor) {
        float[] coordinates = new float[3];
        centre.store(coordinates, 0);
        tree.search(coordinates, 0, (float) (radius * radius), visitor);
    }
}

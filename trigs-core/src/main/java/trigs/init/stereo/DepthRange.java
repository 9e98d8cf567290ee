package trigs.init.stereo;

import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import trigs.api.Internal;
import trigs.init.views.TrainingViews;
import trigs.math.Vec3;

/** The depths at which surfaces are looked for, in world units. */
@Internal
public record DepthRange(double near, double far) {
    /**
     * With supplied points, the range is their 1st to 99th percentile of depth with a margin. Without points the range is
     * wide enough for a dome and for a row of cameras alike.
     */
    public static DepthRange of(TrainingViews views, List<Vec3> points) {
        double[] depths = IntStream.range(0, Math.min(points.size(), 2000))
                .mapToObj(i -> points.get((int) ((long) i * points.size() / Math.min(points.size(), 2000))))
                .flatMapToDouble(point -> views.projections.stream()
                        .filter(projection -> projection.pixel(projection.project(point)) >= 0)
                        .mapToDouble(projection -> projection.project(point).z()))
                .sorted()
                .toArray();
        double extent = views.rig.extent();
        if (depths.length < 100) {
            return new DepthRange(0.15 * extent, 40 * extent);
        }
        return new DepthRange(
                0.5 * depths[depths.length / 100], Math.max(4 * extent, 3 * depths[depths.length * 99 / 100]));
    }

    /** Returns an inverse depth whose logarithm is uniform over the range. */
    double randomInverseDepth(SplittableRandom random) {
        return Math.exp(-random.nextDouble() * Math.log(far / near)) / near;
    }
}

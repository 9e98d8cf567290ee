package trigs.init.stereo;

import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import trigs.init.views.TrainingViews;
import trigs.math.Vec3;

/** The depths at which surfaces are looked for, in world units. */
public record DepthRange(double near, double far) {
    /** From supplied points if there are any; otherwise wide enough for a dome and for a row of cameras alike. */
    public static DepthRange of(TrainingViews footage, List<Vec3> points) {
        double[] depths = IntStream.range(0, Math.min(points.size(), 2000))
                .mapToObj(i -> points.get((int) ((long) i * points.size() / Math.min(points.size(), 2000))))
                .flatMapToDouble(point -> footage.lenses.stream()
                        .filter(lens -> lens.pixel(lens.project(point)) >= 0)
                        .mapToDouble(lens -> lens.project(point).z()))
                .sorted()
                .toArray();
        double extent = footage.rig.extent();
        if (depths.length < 100) {
            return new DepthRange(0.15 * extent, 40 * extent);
        }
        return new DepthRange(
                0.5 * depths[depths.length / 100], Math.max(4 * extent, 3 * depths[depths.length * 99 / 100]));
    }

    /** An inverse depth, uniform in its logarithm. */
    double draw(SplittableRandom random) {
        return Math.exp(-random.nextDouble() * Math.log(far / near)) / near;
    }
}

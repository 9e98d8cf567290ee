package trigs.track;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import trigs.math.KdTree;
import trigs.math.Nearest;
import trigs.math.Vec3;
import trigs.math.Workers;
import trigs.model.Gaussians;
import trigs.motion.Trajectory;

/** The moving or the still Gaussians that show at one time, to be searched by place. */
final class Cloud {
    /** Enough to average out their own errors. */
    private static final int PATCH_SIZE = 128;

    private static final double MIN_OPACITY = 0.04;

    private final Gaussians gaussians;
    private final double time;
    private final KdTree tree;

    /** {@code candidates} are rows of sound Gaussians. */
    Cloud(Gaussians gaussians, int[] candidates, double time, Workers workers) {
        this.gaussians = gaussians;
        this.time = time;
        int parts = workers.count();
        int[] rows = workers
                .map(
                        parts,
                        part -> Arrays.stream(candidates, (int) ((long) part * candidates.length / parts), (int)
                                        ((part + 1L) * candidates.length / parts))
                                .filter(row -> new Trajectory(gaussians, row).opacity(time) >= MIN_OPACITY)
                                .toArray())
                .stream()
                .flatMapToInt(IntStream::of)
                .toArray();
        float[] means = new float[3 * rows.length];
        workers.forEach(parts, (part, worker) -> {
            for (int i = part; i < rows.length; i += parts) {
                new Trajectory(gaussians, rows[i]).mean(time).store(means, 3 * i);
            }
        });
        tree = new KdTree(means, 3, rows, workers);
    }

    /** The Gaussians nearest to a point, however far away they are. */
    Patch around(Vec3 point) {
        float[] centre = new float[3];
        point.store(centre, 0);
        Nearest nearest = new Nearest(PATCH_SIZE);
        nearest.find(tree, centre, 0, -1);
        List<Trajectory> paths = Arrays.stream(nearest.ids)
                .filter(row -> row >= 0)
                .mapToObj(row -> new Trajectory(gaussians, row))
                .toList();
        return new Patch(paths, point, time);
    }
}

package trigs.init.points;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import trigs.api.Internal;
import trigs.capture.Capture;
import trigs.capture.PointCloud;
import trigs.init.views.ImagePyramid;
import trigs.init.views.Projection;
import trigs.math.Vec3;
import trigs.math.Workers;

/** The capture's own point clouds. They give seeds of the still scene, and initial depths for stereo. */
@Internal
public final class SuppliedPoints {
    /** A cloud with more points than this is subsampled. */
    private static final int MAX_POINTS = 400_000;

    private static final int POINTS_PER_TASK = 4096;

    private final List<Capture.Points> clouds;
    private final List<Vec3> positions = new ArrayList<>();
    private final List<Vec3> colours = new ArrayList<>();

    public SuppliedPoints(Capture capture) {
        clouds = capture.points();
        if (!clouds.isEmpty()) {
            read(clouds.get(0).read(), positions, colours);
        }
    }

    /** The points of the first cloud; empty if the capture has no cloud. */
    public List<Vec3> first() {
        return positions;
    }

    /** The cloud nearest to {@code time}, or no points if none is within {@code seconds} of that time. */
    public List<Vec3> near(double time, double seconds) {
        List<Vec3> points = new ArrayList<>();
        clouds.stream()
                .filter(cloud -> Math.abs(cloud.time() - time) <= seconds)
                .min(Comparator.comparingDouble(cloud -> Math.abs(cloud.time() - time)))
                .ifPresent(cloud -> read(cloud.read(), points, new ArrayList<>()));
        return points;
    }

    /**
     * The first cloud's points as surfels, except points that no view sees or that most views see moving.
     *
     * @param moving each view's frame at the cloud's time, masked to its moving pixels; empty if there is no video
     */
    public List<Surfel> stillSurfels(ImagePyramid[] backgrounds, List<ImagePyramid> moving, Workers workers) {
        return workers
                .map(
                        (positions.size() + POINTS_PER_TASK - 1) / POINTS_PER_TASK,
                        task -> stillSurfels(backgrounds, moving, task * POINTS_PER_TASK))
                .stream()
                .flatMap(List::stream)
                .toList();
    }

    private List<Surfel> stillSurfels(ImagePyramid[] backgrounds, List<ImagePyramid> moving, int first) {
        List<Surfel> surfels = new ArrayList<>();
        for (int i = first; i < Math.min(positions.size(), first + POINTS_PER_TASK); i++) {
            Vec3 point = positions.get(i);
            int seen = 0;
            int changed = 0;
            double pixelSize = Double.POSITIVE_INFINITY;
            Vec3 colour = Vec3.ZERO;
            for (int view = 0; view < backgrounds.length; view++) {
                Projection projection = backgrounds[view].projection;
                Vec3 projected = projection.project(point);
                int pixel = projection.pixel(projected);
                if (pixel >= 0) {
                    seen++;
                    changed += !moving.isEmpty() && moving.get(view).mask[pixel] ? 1 : 0;
                    pixelSize = Math.min(pixelSize, projected.z() / projection.focal);
                    colour = colour.plus(backgrounds[view].colour(pixel));
                }
            }
            if (seen > 0 && changed < 0.7 * seen) {
                colour = colours.isEmpty() ? colour.times(1.0 / seen) : colours.get(i);
                // Thinning takes small spacings first, so a quarter of a pixel ranks supplied points above stereo's
                // surfels.
                surfels.add(new Surfel(
                        point,
                        Vec3.ZERO,
                        colour,
                        (float) pixelSize,
                        (float) pixelSize,
                        (float) (0.25 * pixelSize),
                        0,
                        0));
            }
        }
        return surfels;
    }

    /** The instant of the first cloud. */
    public double time() {
        return clouds.get(0).time();
    }

    private static void read(PointCloud cloud, List<Vec3> positions, List<Vec3> colours) {
        float[] given = cloud.colours();
        for (int i = 0; i < cloud.count(); i += 1 + cloud.count() / MAX_POINTS) {
            Vec3 point = Vec3.at(cloud.positions(), 3 * i);
            if (Double.isFinite(point.length())) {
                positions.add(point);
                if (given != null) {
                    colours.add(Vec3.at(given, 3 * i));
                }
            }
        }
    }
}

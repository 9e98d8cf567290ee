package trigs.init.seeding;

import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import trigs.api.Internal;
import trigs.camera.OpticalAxes;
import trigs.camera.Pose;
import trigs.camera.Rig;
import trigs.init.views.ImagePyramid;
import trigs.init.views.TrainingViews;
import trigs.math.Vec3;

/**
 * Makes seeds for captures in which stereo finds little, such as those of one moving camera. A seed lies on the ray
 * of a random pixel, at whichever of a few random depths makes the views agree best about its colour.
 */
@Internal
public final class RaySeeds {
    private static final int DEPTHS = 12;
    private static final double OPACITY = 0.15;

    private final TrainingViews views;
    private final ImagePyramid[] images;

    public RaySeeds(TrainingViews views, ImagePyramid[] images) {
        this.views = views;
        this.images = images;
    }

    public List<Seed> seeds(int count, SplittableRandom random) {
        double distance = subjectDistance();
        List<Seed> seeds = new ArrayList<>();
        for (int i = 0; i < count; i++) {
            int view = i % images.length;
            ImagePyramid image = images[view];
            int pixel = random.nextInt(image.colours.length);
            for (int tries = 0;
                    tries < 30 && (!image.mask[pixel] || isEmpty(views.rig, image.colour(pixel)));
                    tries++) {
                pixel = random.nextInt(image.colours.length);
            }
            int row = pixel / image.projection.width;
            Vec3 ray = image.projection.ray(
                    pixel % image.projection.width + random.nextDouble(), row + random.nextDouble());
            double depth = bestDepth(image, pixel, ray, distance, random);
            double spacing =
                    depth / image.projection.focal * Math.max(1, Math.sqrt((double) image.colours.length / count));
            Vec3 point = image.projection.eye.plus(ray.times(depth));
            seeds.add(new Seed(
                    point,
                    Vec3.ZERO,
                    image.colour(pixel),
                    OPACITY,
                    spacing,
                    views.feeds.get(view).start(),
                    null));
        }
        return seeds;
    }

    /** Whether a colour is the rig's background colour, which marks a pixel that shows no surface. */
    public static boolean isEmpty(Rig rig, Vec3 colour) {
        return colour.minus(rig.background()).length() < 0.003;
    }

    private double bestDepth(ImagePyramid image, int pixel, Vec3 ray, double distance, SplittableRandom random) {
        double best = distance;
        double least = Double.POSITIVE_INFINITY;
        for (int i = 0; i < DEPTHS; i++) {
            double depth = distance * Math.exp(0.3 * random.nextGaussian());
            Vec3 point = image.projection.eye.plus(ray.times(depth));
            double cost = 0;
            for (ImagePyramid other : images) {
                int there = other.projection.pixel(other.projection.project(point));
                boolean empty = there >= 0 && isEmpty(views.rig, other.colour(there));
                // Costs are in quarter levels. An occluded or unseen point costs 200, and one in empty space more.
                cost += empty
                        ? 600
                        : there < 0
                                ? 200
                                : Math.min(200, ImagePyramid.difference(other.colours[there], image.colours[pixel]));
            }
            if (cost < least) {
                least = cost;
                best = depth;
            }
        }
        return best;
    }

    /** The depth at which the cameras' axes pass closest to each other, or a few rig sizes if they do not converge. */
    private double subjectDistance() {
        List<Pose> poses =
                views.feeds.stream().map(feed -> feed.camera().pose()).toList();
        double extent = views.rig.extent();
        return OpticalAxes.crossing(poses)
                .map(point -> poses.stream()
                        .mapToDouble(pose -> pose.toCamera(point).z())
                        .average()
                        .orElseThrow())
                .filter(depth -> depth > 0.3 * extent)
                .orElse(3 * extent);
    }
}

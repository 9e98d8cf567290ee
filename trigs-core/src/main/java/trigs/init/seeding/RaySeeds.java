package trigs.init.seeding;

import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import trigs.camera.OpticalAxes;
import trigs.camera.Pose;
import trigs.camera.Rig;
import trigs.init.views.ImagePyramid;
import trigs.init.views.TrainingViews;
import trigs.math.Vec3;

/**
 * Seeds for captures that stereo can make little of, such as one moving camera: points on the rays of random pixels,
 * each at the depth where the views agree best about its colour.
 */
public final class RaySeeds {
    private static final int DEPTHS = 12;
    private static final double OPACITY = 0.15;

    private final TrainingViews footage;
    private final ImagePyramid[] plates;

    public RaySeeds(TrainingViews footage, ImagePyramid[] plates) {
        this.footage = footage;
        this.plates = plates;
    }

    public List<Seed> seeds(int count, SplittableRandom random) {
        double focus = focusDistance();
        List<Seed> seeds = new ArrayList<>();
        for (int i = 0; i < count; i++) {
            int view = i % plates.length;
            ImagePyramid plate = plates[view];
            int pixel = random.nextInt(plate.colours.length);
            for (int tries = 0;
                    tries < 30 && (!plate.wanted[pixel] || isEmpty(footage.rig, plate.colour(pixel)));
                    tries++) {
                pixel = random.nextInt(plate.colours.length);
            }
            int row = pixel / plate.lens.width;
            Vec3 ray = plate.lens.ray(pixel % plate.lens.width + random.nextDouble(), row + random.nextDouble());
            double depth = bestDepth(plate, pixel, ray, focus, random);
            double spacing = depth / plate.lens.focal * Math.max(1, Math.sqrt((double) plate.colours.length / count));
            Vec3 point = plate.lens.eye.plus(ray.times(depth));
            seeds.add(new Seed(
                    point,
                    Vec3.ZERO,
                    plate.colour(pixel),
                    OPACITY,
                    spacing,
                    null,
                    footage.feeds.get(view).start(),
                    0));
        }
        return seeds;
    }

    /** Whether a colour is exactly the one behind the scene. */
    public static boolean isEmpty(Rig rig, Vec3 colour) {
        return colour.minus(rig.background()).length() < 0.003;
    }

    private double bestDepth(ImagePyramid plate, int pixel, Vec3 ray, double focus, SplittableRandom random) {
        double best = focus;
        double least = Double.POSITIVE_INFINITY;
        for (int i = 0; i < DEPTHS; i++) {
            double depth = focus * Math.exp(0.3 * random.nextGaussian());
            Vec3 point = plate.lens.eye.plus(ray.times(depth));
            double cost = 0;
            for (ImagePyramid other : plates) {
                int there = other.lens.pixel(other.lens.project(point));
                boolean empty = there >= 0 && isEmpty(footage.rig, other.colour(there));
                cost += empty
                        ? 600
                        : there < 0
                                ? 200
                                : Math.min(200, ImagePyramid.difference(other.colours[there], plate.colours[pixel]));
            }
            if (cost < least) {
                least = cost;
                best = depth;
            }
        }
        return best;
    }

    /** The depth at which the cameras' axes pass closest to each other, or a few rig sizes if they do not converge. */
    private double focusDistance() {
        List<Pose> poses =
                footage.feeds.stream().map(feed -> feed.camera().pose()).toList();
        double extent = footage.rig.extent();
        return OpticalAxes.crossing(poses)
                .map(point -> poses.stream()
                        .mapToDouble(pose -> pose.toCamera(point).z())
                        .average()
                        .orElseThrow())
                .filter(depth -> depth > 0.3 * extent)
                .orElse(3 * extent);
    }
}

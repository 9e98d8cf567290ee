package trigs.bench;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import trigs.backend.NeighbourGraph;
import trigs.backend.View;
import trigs.camera.Camera;
import trigs.camera.Pose;
import trigs.math.Vec3;
import trigs.model.Gaussians;
import trigs.model.Group;
import trigs.model.Layout;
import trigs.model.MotionModel;

/**
 * A seeded scene for timing: a still wall, and before it three spinning balls whose Gaussians each last a moment. As
 * many Gaussians show at any one time however long the clip is.
 *
 * @param still Gaussians in the wall
 */
public record Workload(String name, int gaussians, int still, int frames, int width, int height) {
    public static final List<Workload> ALL = List.of(
            new Workload("base", 50_000, 20_000, 120, 640, 360),
            new Workload("long", 500_000, 20_000, 1920, 640, 360),
            new Workload("pixels", 50_000, 20_000, 120, 2024, 1138),
            new Workload("dense", 500_000, 200_000, 120, 640, 360),
            new Workload("paper", 500_000, 150_000, 1200, 1920, 1080));

    private static final Layout LAYOUT = new Layout(MotionModel.TRIGS, true, 3);
    private static final double FPS = 60;
    private static final double DURATION = 0.1;
    private static final double BALL_RADIUS = 0.45;

    /** The view of a step. Its time keeps clear of the clip's ends, where fewer Gaussians show. */
    View view(int step) {
        double fraction = step * 0.618 % 1;
        Pose pose = Pose.lookingAt(new Vec3(0.4 * fraction - 0.2, 0, -4), Vec3.ZERO, new Vec3(0, -1, 0));
        Camera camera = new Camera(width, height, width, width, width / 2.0, height / 2.0, pose);
        return new View(camera, 4 * DURATION + (frames / FPS - 8 * DURATION) * fraction, Vec3.ZERO);
    }

    /** Surfaces are covered about as deeply as in a trained scene, so more Gaussians are smaller ones. */
    Gaussians scene() {
        SplittableRandom random = new SplittableRandom(1);
        Gaussians scene = new Gaussians(LAYOUT, gaussians);
        int columns = (int) Math.ceil(Math.sqrt(still * 16.0 / 9));
        double spacing = 6.0 / columns;
        double movingAtOnce = (gaussians - still) * 2.5 * DURATION * FPS / frames;
        for (int i = 0; i < gaussians; i++) {
            if (i < still) {
                int row = i / columns;
                Vec3 position = new Vec3(i % columns * spacing - 3, row * spacing - 1.7, 2);
                setShapeAndColour(scene, i, position.plus(jitter(random, spacing)), 0.7 * spacing, random);
                scene.set(i, Group.LOG_DURATION, 0, Gaussians.STILL_LOG_DURATION);
            } else {
                Vec3 centre = new Vec3(i % 3 - 1, 0, 0);
                setShapeAndColour(
                        scene,
                        i,
                        centre.plus(jitter(random, 1).unit().times(BALL_RADIUS)),
                        0.7 * Math.sqrt(7.6 / movingAtOnce),
                        random);
                scene.set(i, Group.TIME, 0, (double) (i - still) / (gaussians - still) * frames / FPS);
                scene.set(i, Group.LOG_DURATION, 0, Math.log(DURATION));
                scene.set(i, Group.OMEGA, new Vec3(0.5, 3, 1).plus(jitter(random, 0.05)));
                scene.set(i, Group.NU, jitter(random, 0.05));
                scene.set(i, Group.ANCHOR, centre);
            }
        }
        return scene;
    }

    private static void setShapeAndColour(Gaussians scene, int i, Vec3 position, double size, SplittableRandom random) {
        scene.set(i, Group.POSITION, position);
        scene.set(i, Group.LOG_SCALE, new Vec3(1, 1, 1).times(Math.log(size)).plus(jitter(random, 0.7)));
        for (int k = 0; k < 4; k++) {
            scene.set(i, Group.ROTATION, k, random.nextGaussian());
        }
        scene.set(i, Group.OPACITY, 0, random.nextDouble(-2, 3));
        scene.set(i, Group.SH_DC, jitter(random, 1.5));
        for (int k = 0; k < LAYOUT.width(Group.SH_REST); k++) {
            scene.set(i, Group.SH_REST, k, random.nextDouble(-0.05, 0.05));
        }
    }

    private static Vec3 jitter(SplittableRandom random, double reach) {
        return new Vec3(
                random.nextDouble(-reach, reach), random.nextDouble(-reach, reach), random.nextDouble(-reach, reach));
    }

    /** Links each moving Gaussian to three later ones of its ball. */
    NeighbourGraph graph() {
        int[] start = new int[gaussians + 1];
        int[] neighbour = new int[6 * (gaussians - still)];
        int edges = 0;
        for (int i = still; i < gaussians; i++) {
            for (int gap : new int[] {-93, -21, -3, 3, 21, 93}) {
                if (i + gap >= still && i + gap < gaussians) {
                    neighbour[edges++] = i + gap;
                }
            }
            start[i + 1] = edges;
        }
        float[] weight = new float[edges];
        Arrays.fill(weight, 0.5f);
        return new NeighbourGraph(start, Arrays.copyOf(neighbour, edges), weight);
    }
}

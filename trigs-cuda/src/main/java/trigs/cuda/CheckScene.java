package trigs.cuda;

import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import trigs.backend.Backend;
import trigs.backend.ColourResponse;
import trigs.backend.Focus;
import trigs.backend.LossWeights;
import trigs.backend.NeighbourGraph;
import trigs.backend.Optimiser;
import trigs.backend.OptimiserState;
import trigs.backend.Rates;
import trigs.backend.Shortcuts;
import trigs.backend.Step;
import trigs.backend.View;
import trigs.camera.Camera;
import trigs.camera.Pose;
import trigs.image.Picture;
import trigs.image.Raster;
import trigs.math.Vec3;
import trigs.model.Gaussians;
import trigs.model.Group;
import trigs.model.Layout;

/** A random cloud of moving Gaussians before a camera, with a step to train it: what back ends are compared on. */
record CheckScene(Gaussians gaussians, Step step) {
    static CheckScene of(Layout layout, int count, int width, int height) {
        Random random = new Random(count);
        Gaussians gaussians = new Gaussians(layout, count);
        for (int i = 0; i < count; i++) {
            for (Group group : layout.groups()) {
                for (int k = 0; k < layout.width(group); k++) {
                    gaussians.set(i, group, k, sample(group, count, 2 * random.nextDouble() - 1));
                }
            }
        }
        Pose pose = Pose.lookingAt(new Vec3(0.7, -0.4, -3), Vec3.ZERO, new Vec3(0, -1, 0));
        Camera camera = new Camera(width, height, 1.3 * width, 1.4 * height, 0.48 * width, 0.53 * height, pose);
        Picture target = new Picture(width, height);
        // Black and white, with a response that stays between them: where the two met, rounding would flip L1's sign.
        for (int i = 0; i < target.rgb().length; i++) {
            target.rgb()[i] = (byte) (random.nextBoolean() ? 255 : 0);
        }
        float[] rates = new float[layout.stride()];
        Arrays.fill(rates, 0, layout.columns(), 1e-3f);
        return new CheckScene(
                gaussians,
                new Step(
                        new View(camera, 0.1, new Vec3(0.1, 0.3, 0.2)),
                        target,
                        new ColourResponse(new Vec3(0.5, 0.4, 0.45), new Vec3(0.05, 0.1, 0.02)),
                        layout.shDegree(),
                        new LossWeights(0.8f, 0.2f, 0.01f, 0.001f, 0.001f),
                        new Rates(rates, 0.5f, -5, 5)));
    }

    /** {@code unit} is from -1 to 1. More Gaussians are smaller, so that those behind still show. */
    private static double sample(Group group, int count, double unit) {
        return switch (group) {
            case POSITION, ROTATION, SH_DC, ANCHOR, OMEGA -> unit;
            case LOG_SCALE -> unit - 0.5 * Math.log(1.0 + count);
            case OPACITY -> 4 * unit - 1;
            case LOG_DURATION -> unit - 1;
            default -> 0.5 * unit;
        };
    }

    /** The same step with another true picture. */
    Step stepOn(Raster target) {
        return stepOn(target, null);
    }

    Step stepOn(Raster target, @Nullable Focus focus) {
        return stepOn(target, focus, Shortcuts.NONE);
    }

    private Step stepOn(Raster target, @Nullable Focus focus, Shortcuts shortcuts) {
        return new Step(
                step.view(),
                target,
                step.response(),
                step.shDegree(),
                step.weights(),
                step.rates(),
                Step.UNCLIPPED,
                focus,
                shortcuts);
    }

    /** A whole step with every shortcut. */
    Step quickStep() {
        return stepOn(step.target(), null, new Shortcuts(true, Shortcuts.SsimRows.ODD, 2));
    }

    /** The focus is a slanted band, which leaves out whole tiles and parts of others. */
    Step focusedStep() {
        int columns = Focus.cellsIn(step.target().width());
        int rows = Focus.cellsIn(step.target().height());
        byte[] cells = new byte[columns * rows];
        for (int cell = 0; cell < cells.length; cell++) {
            double across = (cell % columns + 0.5) / columns;
            double down = (Math.floorDiv(cell, columns) + 0.5) / rows;
            cells[cell] = (byte) (Math.abs(across + 0.5 * down - 0.65) < 0.15 ? 1 : 0);
        }
        return stepOn(step.target(), new Focus(columns, rows, cells));
    }

    /** A fresh optimiser of a copy, with each Gaussian linked to the one before it and the one after. */
    Optimiser optimiserOn(Backend backend) {
        int count = gaussians.count();
        int[] start = IntStream.rangeClosed(0, count).map(i -> 2 * i).toArray();
        int[] neighbour = IntStream.range(0, 2 * count)
                .map(k -> Math.floorMod(k / 2 + 2 * (k % 2) - 1, count))
                .toArray();
        float[] weight = new float[2 * count];
        Arrays.fill(weight, 0.5f);
        Optimiser optimiser = backend.optimiser(OptimiserState.fresh(gaussians.copy()));
        optimiser.link(new NeighbourGraph(start, neighbour, weight));
        return optimiser;
    }
}

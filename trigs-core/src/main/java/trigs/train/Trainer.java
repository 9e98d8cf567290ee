package trigs.train;

import java.util.Comparator;
import trigs.backend.Backend;
import trigs.backend.LossWeights;
import trigs.backend.NeighbourGraph;
import trigs.backend.Optimiser;
import trigs.backend.OptimiserState;
import trigs.backend.Relocation;
import trigs.backend.Renderer;
import trigs.backend.Step;
import trigs.backend.StepResult;
import trigs.camera.Camera;
import trigs.camera.Feed;
import trigs.camera.Rig;
import trigs.capture.Capture;
import trigs.init.Initialiser;
import trigs.io.InputException;
import trigs.io.Reporter;
import trigs.math.Workers;
import trigs.model.Gaussians;
import trigs.model.Group;
import trigs.model.Layout;

/** Trains a capture step by step on any back end. Its settings must be {@link TrainSettings#resolved resolved}. */
public final class Trainer implements AutoCloseable {
    /** The opacity of the part of the budget that has no seed, until relocation puts it to use. */
    static final float UNUSED_LOGIT = -20;

    private final TrainSettings settings;
    private final LossWeights weights;
    private final double extent;
    private final Workers workers;
    private final Optimiser optimiser;
    private final Schedule schedule;
    private final PictureSampler sampler;
    private final CameraColours colours;
    private NeighbourGraph graph;
    private int step;

    private Trainer(Capture capture, TrainSettings settings, Backend backend, TrainingState state) {
        this.settings = settings;
        weights = settings.weights();
        extent = capture.rig().extent();
        workers = backend.workers();
        step = state.step();
        graph = state.graph();
        colours = new CameraColours(state.responses());
        schedule = new Schedule(settings, capture.rig());
        optimiser = backend.optimiser(state.optimiser());
        optimiser.link(graph);
        sampler = new PictureSampler(capture, settings, step, workers.count());
    }

    /** Initialises a new training, once it is clear that it fits in memory. */
    public static Trainer start(Capture capture, TrainSettings settings, Backend backend, Reporter reporter) {
        requireMemory(capture.rig(), settings, backend);
        Gaussians gaussians = seeded(capture, settings, backend.workers(), reporter);
        // Left to itself the JVM would grow the heap for Adam's moments, and keep the seeds and pictures beside them.
        System.gc();
        float[] responses = CameraColours.neutral(capture.rig().training().size());
        TrainingState state = new TrainingState(
                0, OptimiserState.fresh(gaussians), NeighbourGraph.empty(gaussians.count()), responses);
        Trainer trainer = new Trainer(capture, settings, backend, state);
        trainer.rebuildGraph();
        return trainer;
    }

    /** The whole budget: the seeds in the order that suits the cache, then the unused rest. */
    private static Gaussians seeded(Capture capture, TrainSettings settings, Workers workers, Reporter reporter) {
        Gaussians seeds =
                Initialiser.seed(capture, settings.layout(), settings.gaussians(), settings.seed(), workers, reporter);
        float nearPlane = settings.isAutomatic(Setting.NEAR_PLANE)
                ? NearPlane.of(seeds, capture.rig())
                : Math.max(Layout.STANDARD_NEAR_PLANE, settings.number(Setting.NEAR_PLANE));
        Gaussians gaussians = new Gaussians(seeds.layout().withNearPlane(nearPlane), settings.gaussians());
        int[] order = SeedOrder.of(seeds, capture.rig());
        for (int i = 0; i < order.length; i++) {
            System.arraycopy(
                    seeds.rows(), order[i] * seeds.stride(), gaussians.rows(), i * seeds.stride(), seeds.stride());
        }
        for (int i = seeds.count(); i < gaussians.count(); i++) {
            gaussians.set(i, Group.ROTATION, 0, 1);
            gaussians.set(i, Group.OPACITY, 0, UNUSED_LOGIT);
        }
        return gaussians;
    }

    /** Goes on from a state, which it takes over, just as the run that left it would have. */
    public static Trainer resume(Capture capture, TrainSettings settings, Backend backend, TrainingState state) {
        requireMemory(capture.rig(), settings, backend);
        return new Trainer(capture, settings, backend, state);
    }

    /** Throws an InputException if such a training cannot fit in the back end's memory. */
    public static void requireMemory(Rig rig, TrainSettings settings, Backend backend) {
        Camera largest = rig.training().stream()
                .map(Feed::camera)
                .max(Comparator.comparingLong(camera -> (long) camera.width() * camera.height()))
                .orElseThrow(() -> new InputException(
                        "every camera is held out, so none is left to train on; name fewer in --test-cameras"));
        backend.requireMemory(settings.layout(), settings.gaussians(), largest.width(), largest.height());
    }

    public boolean finished() {
        return step >= settings.iterations();
    }

    public int stepsDone() {
        return step;
    }

    /** Seconds that steps have waited for their pictures. */
    public double waitedSeconds() {
        return sampler.waitedSeconds();
    }

    public StepReport advance() {
        PictureSampler.Shot shot = sampler.next();
        StepResult terms = optimiser.step(new Step(
                shot.view(),
                shot.picture(),
                colours.of(shot.feed()),
                schedule.shDegree(step),
                weights,
                schedule.rates(step)));
        if (settings.flag(Setting.CAMERA_COLOUR)) {
            colours.update(shot.feed(), terms.responseGradient(), schedule.cameraColourRate(step));
        }
        step++;
        Relocation.Outcome outcome =
                schedule.relocation(step).map(optimiser::relocate).orElse(new Relocation.Outcome(0, 0));
        if (outcome.recycled() > 0) {
            rebuildGraph();
        }
        return new StepReport(step, terms.loss(weights), terms, outcome.recycled(), outcome.unsound());
    }

    private void rebuildGraph() {
        if (weights.rigid() > 0 && settings.layout().has(Group.NU)) {
            graph = Neighbours.of(
                    optimiser.gaussians(),
                    settings.whole(Setting.NEIGHBOURS),
                    settings.number(Setting.COLOUR_AFFINITY),
                    extent,
                    workers);
            optimiser.link(graph);
        }
    }

    /** Valid until the next step, and not to be changed. */
    public TrainingState state() {
        return new TrainingState(step, optimiser.state(), graph, colours.state);
    }

    Renderer renderer() {
        return optimiser;
    }

    @Override
    public void close() {
        sampler.close();
        optimiser.close();
    }
}

package trigs.cpu;

import java.util.Map;
import java.util.function.ToIntFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import trigs.backend.NeighbourGraph;
import trigs.backend.Optimiser;
import trigs.backend.OptimiserOptions;
import trigs.backend.OptimiserState;
import trigs.backend.Relocation;
import trigs.backend.Stage;
import trigs.backend.Step;
import trigs.backend.StepResult;
import trigs.backend.View;
import trigs.backend.ViewGradient;
import trigs.cpu.geometry.Frustum;
import trigs.cpu.geometry.SplatGradients;
import trigs.cpu.loss.Loss;
import trigs.cpu.loss.LossBand;
import trigs.cpu.optimise.Adam;
import trigs.cpu.optimise.Regularise;
import trigs.cpu.optimise.Relocate;
import trigs.cpu.optimise.UndrawnUpdate;
import trigs.cpu.raster.BlendBackward;
import trigs.cpu.raster.SplatRange;
import trigs.cpu.raster.Tiles;
import trigs.image.Image;
import trigs.math.Workers;
import trigs.model.Gaussians;

/** A training step on the CPU, in the arrays of the state that it was given. */
final class CpuOptimiser implements Optimiser {
    private final OptimiserState state;
    private final Workers workers;
    private final CpuRenderer forward;
    private final Loss loss;
    private final BlendBackward[] blendBackwards;
    private final Regularise regularise;
    private final Adam adam;
    private final Update[] updates;
    private final Relocate relocate;

    private OptimiserOptions options = OptimiserOptions.DEFAULT;

    /** Null under sparse Adam. */
    private @Nullable UndrawnUpdate undrawn;

    private Image rendered = new Image(0, 0);
    private Image byColour = new Image(0, 0);
    private float[] sumsOfInstance = new float[0];

    CpuOptimiser(OptimiserState state, Workers workers) {
        this.state = state;
        this.workers = workers;
        forward = new CpuRenderer(state.gaussians(), workers);
        loss = new Loss(workers);
        regularise = new Regularise(state.gaussians());
        adam = new Adam(state);
        relocate = new Relocate(state, forward.cull, workers);
        blendBackwards =
                Stream.generate(BlendBackward::new).limit(workers.count()).toArray(BlendBackward[]::new);
        updates = new Update[workers.count()];
        for (int worker = 0; worker < updates.length; worker++) {
            updates[worker] = new Update(forward, worker, state, regularise, adam);
        }
    }

    @Override
    public void configure(OptimiserOptions chosen) {
        options = chosen;
        adam.setBetas(chosen.beta1(), chosen.beta2());
        regularise.liveColourAffinity = chosen.liveColourAffinity();
        for (Update update : updates) {
            update.scaleTimeCue = chosen.scaleTimeCue();
        }
        undrawn = chosen.sparseAdam()
                ? null
                : new UndrawnUpdate(state, chosen.liveColourAffinity(), adam, forward.cull, workers);
    }

    @Override
    public StepResult step(Step step) {
        Frustum frustum = new Frustum(step.view(), step.shortcuts().blur());
        Tiles tiles = new Tiles(step.target().width(), step.target().height());
        SplatRange[] ranges = forward.ranges;
        reservePictures(tiles);
        int heldRows =
                step.focus() == null ? options.heldRows() : state.gaussians().count();
        forward.draw(frustum, step.shDegree(), step.focus(), step.shortcuts().hidesStill(), heldRows, rendered);

        loss.run(step, rendered, forward.vignetting(rendered), byColour);
        forward.clock.lap(Stage.LOSS);

        if (sumsOfInstance.length < forward.bins.entries.length * SplatGradients.SUMS) {
            sumsOfInstance = new float[forward.bins.entries.length * SplatGradients.SUMS];
        }
        workers.forEach(tiles.count(), (task, worker) -> {
            int tile = tiles.ofTask(task);
            int end = BlendBackward.replayEnd(tile, forward.heldCount, forward.bins, forward.blended);
            int first = forward.bins.start[tile];
            if (end > first) {
                BlendBackward backward = blendBackwards[worker];
                backward.pixels.begin(tiles, tile);
                backward.pixels.readGradient(byColour, rendered, step.view().background());
                backward.tile(first, end, forward.heldCount, forward.splats, forward.blended, sumsOfInstance);
            }
        });
        forward.clock.lap(Stage.BLEND_BACKWARD);

        regularise.reserve(forward.splats.gaussian.length);
        workers.forEach(ranges.length, (range, worker) -> regularise.measureRigidity(ranges[range], forward.splats));
        adam.begin(step.rates(), step.trainedShDegree());
        if (undrawn != null) {
            undrawn.measureRigidity(ranges, forward.splats, regularise.graph, heldRows);
            undrawn.run(step);
        }
        workers.forEach(
                ranges.length,
                (range, worker) -> updates[worker].run(ranges[range], step, frustum, heldRows, sumsOfInstance));
        forward.clock.lap(Stage.UPDATE);
        return result();
    }

    /** Cameras of different sizes share the largest one's arrays. */
    private void reservePictures(Tiles tiles) {
        if (rendered.width() != tiles.width() || rendered.height() != tiles.height()) {
            int length = 3 * tiles.width() * tiles.height();
            boolean fits = rendered.rgb().length >= length;
            rendered = new Image(tiles.width(), tiles.height(), fits ? rendered.rgb() : new float[length]);
            byColour = new Image(tiles.width(), tiles.height(), fits ? byColour.rgb() : new float[length]);
        }
    }

    private StepResult result() {
        double opacity = 0;
        double motion = 0;
        double rigid = 0;
        int drawn = 0;
        for (SplatRange range : forward.ranges) {
            opacity += range.opacityLoss;
            motion += range.motionLoss;
            rigid += range.rigidLoss;
            drawn += range.updated;
        }
        if (undrawn != null) {
            opacity += undrawn.sum(UndrawnUpdate.OPACITY_LOSS);
            motion += undrawn.sum(UndrawnUpdate.MOTION_LOSS);
            rigid += undrawn.sum(UndrawnUpdate.RIGID_LOSS);
        }
        int count = Math.max(1, state.gaussians().count());
        return new StepResult(
                loss.mean(LossBand.L1),
                1 - loss.mean(LossBand.DISSIMILARITY),
                opacity / count,
                motion / count,
                rigid / count,
                drawn,
                loss.responseGradient());
    }

    @Override
    public ViewGradient viewGradient() {
        double[] sums = new double[ViewGradient.SIZE];
        for (SplatRange range : forward.ranges) {
            for (int number = 0; number < sums.length; number++) {
                sums[number] += range.byView[number];
            }
        }
        return ViewGradient.of(sums);
    }

    @Override
    public Relocation.Outcome relocate(Relocation relocation) {
        return relocate.run(relocation, options);
    }

    @Override
    public int change(ToIntFunction<OptimiserState> change) {
        int changed = change.applyAsInt(state);
        forward.cull.indexAll(workers);
        return changed;
    }

    @Override
    public void link(NeighbourGraph graph) {
        regularise.graph = graph;
    }

    @Override
    public Gaussians gaussians() {
        return state.gaussians();
    }

    @Override
    public OptimiserState state() {
        return state;
    }

    @Override
    public void render(View view, Image colour) {
        forward.render(view, colour);
    }

    @Override
    public void renderGeometry(View view, Image depthSpeedCoverage) {
        forward.renderGeometry(view, depthSpeedCoverage);
    }

    @Override
    public Map<Stage, Double> stageSeconds() {
        return forward.stageSeconds();
    }

    @Override
    public Map<Stage, Double> stageFloors() {
        return new Floors(workers).of(forward, state.gaussians(), new Tiles(rendered.width(), rendered.height()));
    }

    @Override
    public void close() {}
}

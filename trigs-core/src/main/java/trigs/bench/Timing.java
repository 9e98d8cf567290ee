package trigs.bench;

import java.lang.management.ManagementFactory;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.Map;
import java.util.stream.IntStream;
import trigs.backend.Backend;
import trigs.backend.ColourResponse;
import trigs.backend.LossWeights;
import trigs.backend.Optimiser;
import trigs.backend.OptimiserState;
import trigs.backend.Rates;
import trigs.backend.Renderer;
import trigs.backend.Shortcuts;
import trigs.backend.Shortcuts.SsimRows;
import trigs.backend.Stage;
import trigs.backend.Step;
import trigs.image.Image;
import trigs.image.Picture;
import trigs.model.Gaussians;
import trigs.model.Layout;

/**
 * How fast a back end ran one workload. Times are in seconds and come from the fastest of several rounds.
 *
 * @param drawn the Gaussians that a step draws
 * @param stages a step's time in each stage; empty where the back end does not time them apart
 * @param floors the least that each could take; empty where the back end measures none
 * @param bytesPerStep heap allocated by the calling thread in the last round, which would show boxed vectors
 */
public record Timing(
        Workload workload,
        int drawn,
        double step,
        double frame,
        Map<Stage, Double> stages,
        Map<Stage, Double> floors,
        long bytesPerStep) {
    private static final int STEPS_PER_ROUND = 8;

    /** Spends about {@code seconds} on steps and half that on frames. The early rounds warm the JIT up. */
    public static Timing measure(Workload workload, Backend backend, double seconds) {
        Gaussians scene = workload.scene();
        backend.requireMemory(scene.layout(), scene.count(), workload.width(), workload.height());
        try (Optimiser optimiser = backend.optimiser(OptimiserState.fresh(scene))) {
            optimiser.link(workload.graph());
            Step[] steps = steps(
                    workload,
                    scene.layout(),
                    optimiser.render(workload.view(STEPS_PER_ROUND)).toPicture());
            Timing best = round(workload, optimiser, steps);
            Timing last = best;
            for (long start = System.nanoTime(); System.nanoTime() - start < seconds * 1e9; ) {
                last = round(workload, optimiser, steps);
                best = last.step < best.step ? last : best;
            }
            Map<Stage, Double> floors = optimiser.stageFloors();
            return new Timing(
                    workload,
                    best.drawn,
                    best.step,
                    frameTime(optimiser, steps, seconds / 2),
                    best.stages,
                    floors,
                    last.bytesPerStep);
        }
    }

    /** Steps on every pixel of the whole picture, which train the harmonics and take SSIM as a long run does. */
    private static Step[] steps(Workload workload, Layout layout, Picture target) {
        // Rates so low that every round meets the same scene.
        float[] rates = new float[layout.stride()];
        Arrays.fill(rates, 0, layout.columns(), 1e-7f);
        return IntStream.range(0, STEPS_PER_ROUND)
                .mapToObj(i -> new Step(
                        workload.view(i),
                        target,
                        ColourResponse.NEUTRAL,
                        layout.shDegree(),
                        new LossWeights(0.8f, 0.2f, 0.01f, 1e-4f, 1),
                        new Rates(rates, 1, -10, 10),
                        Step.UNCLIPPED,
                        null,
                        new Shortcuts(i % 4 != 0, i % 2 == 0 ? SsimRows.EVEN : SsimRows.ODD, 1)))
                .toArray(Step[]::new);
    }

    private static Timing round(Workload workload, Optimiser optimiser, Step[] steps) {
        Map<Stage, Double> before = optimiser.stageSeconds();
        long allocated = allocatedBytes();
        long start = System.nanoTime();
        int drawn = 0;
        for (Step step : steps) {
            drawn += optimiser.step(step).drawn();
        }
        double step = (System.nanoTime() - start) * 1e-9 / steps.length;
        long bytes = (allocatedBytes() - allocated) / steps.length;
        Map<Stage, Double> stages = new EnumMap<>(Stage.class);
        optimiser
                .stageSeconds()
                .forEach((stage, total) -> stages.put(stage, (total - before.getOrDefault(stage, 0.0)) / steps.length));
        return new Timing(workload, drawn / steps.length, step, 0, stages, Map.of(), bytes);
    }

    private static double frameTime(Renderer renderer, Step[] steps, double seconds) {
        Image image = renderer.render(steps[0].view());
        long first = System.nanoTime();
        long best = Long.MAX_VALUE;
        do {
            long start = System.nanoTime();
            for (Step step : steps) {
                renderer.render(step.view(), image);
            }
            best = Math.min(best, System.nanoTime() - start);
        } while (System.nanoTime() - first < seconds * 1e9);
        return best * 1e-9 / steps.length;
    }

    private static long allocatedBytes() {
        return ManagementFactory.getThreadMXBean() instanceof com.sun.management.ThreadMXBean bean
                ? bean.getCurrentThreadAllocatedBytes()
                : 0;
    }
}

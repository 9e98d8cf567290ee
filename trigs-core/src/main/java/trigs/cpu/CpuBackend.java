package trigs.cpu;

import java.util.Locale;
import trigs.backend.Backend;
import trigs.backend.Optimiser;
import trigs.backend.OptimiserState;
import trigs.backend.Renderer;
import trigs.io.InputException;
import trigs.math.Simd;
import trigs.math.Workers;
import trigs.model.Gaussians;
import trigs.model.Layout;

/** Renders and trains with the Vector API on a team of threads. The same input and thread count give the same bits. */
public final class CpuBackend implements Backend {
    /** The cull's index, the splats, their entries, the tallies, the graph and relocation's cues. */
    private static final long SCRATCH_BYTES_PER_GAUSSIAN = 360;

    /** The render, its gradient, and pictures read ahead. */
    private static final long BYTES_PER_PIXEL = 48;

    private static final long RESERVE_BYTES = 96L << 20;

    private final Workers workers;

    public CpuBackend(int threads) {
        workers = new Workers(threads);
    }

    @Override
    public String name() {
        return "cpu";
    }

    @Override
    public String description() {
        return "cpu, " + workers.count() + (workers.count() == 1 ? " thread, " : " threads, ") + Simd.LANES * Float.SIZE
                + "-bit vectors";
    }

    @Override
    public Workers workers() {
        return workers;
    }

    @Override
    public Renderer renderer(Gaussians gaussians) {
        return new CpuRenderer(gaussians, workers);
    }

    @Override
    public Optimiser optimiser(OptimiserState state) {
        return new CpuOptimiser(state, workers);
    }

    /** About how much heap a training needs. */
    public static long trainingBytes(Layout layout, int gaussians, int width, int height) {
        long perGaussian = 3L * Float.BYTES * layout.stride() + SCRATCH_BYTES_PER_GAUSSIAN;
        return perGaussian * gaussians + BYTES_PER_PIXEL * width * height + RESERVE_BYTES;
    }

    @Override
    public void requireMemory(Layout layout, int gaussians, int width, int height) {
        long needed = trainingBytes(layout, gaussians, width, height);
        long heap = Runtime.getRuntime().maxMemory();
        if (needed > heap) {
            throw new InputException(String.format(
                    Locale.ROOT,
                    "training %,d Gaussians at %dx%d needs about %,d MB, and the Java heap is limited to %,d MB; %s, or raise the limit with TRIGS_JAVA_OPTS=-Xmx%dg",
                    gaussians,
                    width,
                    height,
                    needed >> 20,
                    heap >> 20,
                    trainingBytes(layout, 0, width, height) > needed / 2 + RESERVE_BYTES / 2
                            ? "raise --downscale"
                            : "lower --gaussians",
                    (needed >> 30) + 2));
        }
    }

    @Override
    public void close() {
        workers.close();
    }
}

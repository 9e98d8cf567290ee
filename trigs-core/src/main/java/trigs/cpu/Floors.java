package trigs.cpu;

import static jdk.incubator.vector.FloatVector.fromArray;

import java.util.EnumMap;
import java.util.Map;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import trigs.backend.Stage;
import trigs.cpu.loss.WindowBlur;
import trigs.cpu.raster.Bins;
import trigs.cpu.raster.Blend;
import trigs.cpu.raster.BlendBackward;
import trigs.cpu.raster.SplatRange;
import trigs.cpu.raster.Splats;
import trigs.cpu.raster.TilePixels;
import trigs.cpu.raster.Tiles;
import trigs.math.Simd;
import trigs.math.Workers;
import trigs.model.Gaussians;
import trigs.model.Group;
import trigs.model.Layout;

/**
 * The least time that each stage of the last step could take here: the bytes that it must move at the measured memory
 * bandwidth, and the work of its inner loop at that loop's rate when it runs bare on data in the cache.
 */
final class Floors {
    private static final int STREAM_FLOATS = 16 << 20;
    private static final int SORT_PASSES = 3;

    /** Other work, such as the JIT's, inflates a floor while it lasts. Trials go on until none gains for this long. */
    private static final long SETTLE_NANOSECONDS = 1_000_000_000;

    /** Seven maps are blurred, each along both axes. */
    private static final int BLURS = 7;

    private final double secondsPerByte;
    private final double secondsPerPair;
    private final double secondsPerPairBackward;
    private final double secondsPerBlurredValue;

    Floors(Workers workers) {
        int threads = workers.count();
        float[][] streams = new float[threads][Simd.padded(4 * STREAM_FLOATS / threads)];
        secondsPerByte =
                fastest(workers, task -> stream(streams[task])) / (2.0 * Float.BYTES * threads * streams[0].length);

        // A splat so wide and faint that every pixel of the tile takes it, again and again.
        float[] splat = new float[Splats.STRIDE];
        splat[Splats.PEAK] = 0.01f;
        Tiles tile = new Tiles(Tiles.WIDTH, Tiles.HEIGHT);
        int rounds = 100;
        int layers = 400;
        double pairs = (double) threads * rounds * layers * Tiles.WIDTH * Tiles.HEIGHT;
        secondsPerPair = fastest(workers, task -> {
                    Blend blend = new Blend();
                    for (int i = 0; i < rounds * layers; i++) {
                        if (i % layers == 0) {
                            blend.pixels.begin(tile, 0);
                        }
                        blend.splat(splat, 0, -1);
                    }
                })
                / pairs;
        secondsPerPairBackward = fastest(workers, task -> {
                    BlendBackward backward = new BlendBackward();
                    for (int i = 0; i < rounds * layers; i++) {
                        if (i % layers == 0) {
                            backward.pixels.begin(tile, 0);
                        }
                        backward.splat(splat, 0, -1);
                    }
                })
                / pairs;

        int width = 256;
        int rows = 40_000;
        secondsPerBlurredValue = fastest(workers, task -> {
                    WindowBlur blur = new WindowBlur(width);
                    for (int y = 0; y < rows; y++) {
                        blur.blur(y);
                    }
                })
                / ((double) threads * width * rows);
    }

    private static double fastest(Workers workers, IntConsumer task) {
        long best = Long.MAX_VALUE;
        long improvedAt = System.nanoTime();
        for (long start = improvedAt; start - improvedAt < SETTLE_NANOSECONDS; start = System.nanoTime()) {
            workers.forEach(workers.count(), (index, worker) -> task.accept(index));
            long took = System.nanoTime() - start;
            if (took < 0.95 * best) {
                improvedAt = start + took;
            }
            best = Math.min(best, took);
        }
        return best * 1e-9;
    }

    /** Reads and writes each value once, as Adam does. */
    private static void stream(float[] values) {
        for (int i = 0; i < values.length; i += Simd.LANES) {
            fromArray(Simd.FLOATS, values, i).add(1f).intoArray(values, i);
        }
    }

    Map<Stage, Double> of(CpuRenderer forward, Gaussians gaussians, Tiles tiles) {
        Layout layout = gaussians.layout();
        double splats = 0;
        double rowBytes = 0;
        for (SplatRange range : forward.ranges) {
            splats += range.splatsEnd - range.start;
            rowBytes += (double) (range.splatsEnd - range.start)
                    * Float.BYTES
                    * (range.fixed ? layout.offset(Group.OMEGA) : layout.columns());
        }
        double entries = forward.bins.start[tiles.count()];
        double pairs = IntStream.range(0, tiles.count())
                .mapToDouble(tile -> contributingPairs(forward, tiles, tile))
                .sum();
        Map<Stage, Double> floors = new EnumMap<>(Stage.class);
        floors.put(Stage.CULL, 2.0 * Float.BYTES * gaussians.count() * secondsPerByte);
        floors.put(Stage.PROJECT, (rowBytes + splats * Splats.STRIDE * Float.BYTES) * secondsPerByte);
        floors.put(Stage.BIN, entries * Long.BYTES * secondsPerByte);
        floors.put(Stage.BLEND, pairs * secondsPerPair + entries * SORT_PASSES * 2 * Long.BYTES * secondsPerByte);
        floors.put(Stage.LOSS, 3.0 * tiles.width() * tiles.height() * BLURS * secondsPerBlurredValue);
        floors.put(Stage.BLEND_BACKWARD, pairs * secondsPerPairBackward);
        // Parameters and both moments, each read and written.
        floors.put(Stage.UPDATE, 6 * rowBytes * secondsPerByte);
        return floors;
    }

    /** Replays a tile, and counts the times that a splat changed a pixel. */
    private static long contributingPairs(CpuRenderer forward, Tiles tiles, int tile) {
        Blend blend = new Blend();
        blend.pixels.begin(tiles, tile);
        float[] state = blend.pixels.values;
        float[] before = state.clone();
        long pairs = 0;
        for (int i = forward.bins.start[tile]; i < forward.blended.end[tile]; i++) {
            blend.splat(
                    forward.splats.values,
                    Bins.splatOf(forward.blended.entry[i]) * Splats.STRIDE,
                    forward.blended.blocks[i]);
            for (long left = forward.blended.blocks[i]; left != 0; left &= left - 1) {
                int first = Long.numberOfTrailingZeros(left) * TilePixels.BLOCK_STRIDE + TilePixels.TRANSMITTANCE;
                for (int at = first; at < first + Simd.LANES; at++) {
                    pairs += state[at] > 0 && state[at] < before[at] ? 1 : 0;
                    before[at] = state[at];
                }
            }
        }
        return pairs;
    }
}

package trigs.cuda;

import java.util.Locale;
import trigs.backend.OptimiserState;
import trigs.io.InputException;
import trigs.model.Layout;

/** What fits on a GPU, and what to tell the user when something does not. */
final class GpuMemory {
    static final String REMEDY =
            "Lower --gaussians, raise --downscale, close other programs on the GPU, or use --backend cpu";

    /** Keeps a picture's floats within one pinned buffer and every index of a plane within 32 bits. */
    private static final long MAX_PIXELS = 1 << 27;

    /** Instances are indexed in 32 bits; their count is kept in 64, so that passing this is noticed. */
    private static final int MAX_INSTANCES = 2_000_000_000;

    private GpuMemory() {}

    static long requirePictureSize(int width, int height) {
        long pixels = (long) width * height;
        if (pixels > MAX_PIXELS) {
            throw new InputException(String.format(
                    Locale.ROOT,
                    "a picture of %dx%d is past the CUDA back end's limit of %,d pixels. Use a smaller one",
                    width,
                    height,
                    MAX_PIXELS));
        }
        return pixels;
    }

    /** Returns a capacity with a margin, because each overflow makes the host repeat a step. */
    static int capacityForInstances(long instances) {
        if (instances > MAX_INSTANCES) {
            throw new InputException(String.format(
                    Locale.ROOT,
                    "one view puts %,d splats in tiles, and the CUDA back end's limit is %,d. Lower --gaussians or raise --downscale",
                    instances,
                    MAX_INSTANCES));
        }
        return (int) Math.min(MAX_INSTANCES, instances + instances / 2);
    }

    static void requireForTraining(Layout layout, int gaussians, int width, int height, long freeBytes) {
        long forPictures = CudaOptimiser.BYTES_PER_PIXEL * requirePictureSize(width, height);
        long each =
                CudaOptimiser.bytesPerGaussian(layout) + ForwardPass.INSTANCES_PER_GAUSSIAN * RadixSort.BYTES_PER_PAIR;
        long needed = forPictures + each * gaussians;
        if (needed > freeBytes) {
            throw new InputException(String.format(
                    Locale.ROOT,
                    "training %,d Gaussians at %dx%d needs at least %,d MB on the GPU, which has %,d MB free: room for %,d at most. %s",
                    gaussians,
                    width,
                    height,
                    needed / 1_000_000,
                    freeBytes / 1_000_000,
                    Math.max(0, freeBytes - forPictures) / each,
                    REMEDY));
        }
    }

    /** A training starts from, and saves through, a copy of its values, moments and tallies in the Java heap. */
    static void requireOnHost(Layout layout, int gaussians, long heapBytes) {
        long needed = (long) Float.BYTES * (3 * layout.stride() + OptimiserState.TALLIES) * gaussians;
        if (needed > heapBytes) {
            throw new InputException(String.format(
                    Locale.ROOT,
                    "training %,d Gaussians on the GPU also needs at least %,d MB on the host, and the Java heap is limited to %,d MB. Lower --gaussians, or raise the limit with TRIGS_JAVA_OPTS=-Xmx<size>",
                    gaussians,
                    needed / 1_000_000,
                    heapBytes / 1_000_000));
        }
    }
}

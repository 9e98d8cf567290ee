package trigs.cuda;

import java.nio.ByteBuffer;
import java.util.stream.IntStream;
import jcuda.driver.CUdeviceptr;
import jcuda.driver.JCudaDriver;
import trigs.backend.ColourResponse;
import trigs.backend.StepResult;
import trigs.backend.ViewGradient;
import trigs.math.Vec3;

/** The struct Totals of pipeline.cuh: the counts and sums of one pass, which is all that the host reads back from a step. */
final class Totals {
    // Offsets in bytes.
    private static final int INSTANCES = 0;
    private static final int SLOTS = 8;
    private static final int BINNED = 12;
    private static final int DRAWN = 16;
    private static final int HELD = 20;
    private static final int SUMS = 24;
    private static final int BYTES = 192;

    private final Device device;
    private final DeviceBuffer onDevice;
    private final PinnedBuffer pinned;
    private final ByteBuffer fetched;

    Totals(Workspace workspace) {
        device = workspace.device();
        onDevice = workspace.buffer(BYTES);
        pinned = workspace.pinned();
        fetched = pinned.bytes(BYTES);
    }

    DeviceBuffer onDevice() {
        return onDevice;
    }

    CUdeviceptr slotCount() {
        return onDevice.at(SLOTS);
    }

    CUdeviceptr binnedCount() {
        return onDevice.at(BINNED);
    }

    void clear() {
        onDevice.clear(BYTES);
    }

    /** Waits for the pass, and copies its totals to the host. */
    void fetch() {
        Driver.check(JCudaDriver.cuMemcpyDtoHAsync(pinned.address(), onDevice.at(0), BYTES, device.stream()));
        device.await();
    }

    long instances() {
        return fetched.getLong(INSTANCES);
    }

    int slots() {
        return fetched.getInt(SLOTS);
    }

    int drawn() {
        return fetched.getInt(DRAWN);
    }

    StepResult stepResult(int pixels, int gaussians) {
        double values = 3.0 * pixels;
        int count = Math.max(1, gaussians);
        ColourResponse gradient =
                new ColourResponse(new Vec3(sum(5), sum(6), sum(7)), new Vec3(sum(8), sum(9), sum(10)));
        return new StepResult(
                sum(0) / values,
                1 - sum(1) / values,
                sum(2) / count,
                sum(3) / count,
                sum(4) / count,
                drawn() - fetched.getInt(HELD),
                gradient);
    }

    ViewGradient viewGradient() {
        return ViewGradient.of(IntStream.range(11, 11 + ViewGradient.SIZE)
                .mapToDouble(this::sum)
                .toArray());
    }

    private double sum(int index) {
        return fetched.getDouble(SUMS + Double.BYTES * index);
    }
}

package trigs.cuda;

import java.util.Arrays;
import java.util.EnumMap;
import java.util.Map;
import jcuda.Pointer;
import trigs.backend.Optimiser;
import trigs.backend.OptimiserState;
import trigs.backend.Stage;
import trigs.backend.View;
import trigs.math.Vec3;
import trigs.model.Gaussians;
import trigs.model.Group;
import trigs.model.Layout;
import trigs.model.MotionModel;

/**
 * The least time that each stage of a step could take on this GPU: the bytes that it must move at the measured
 * bandwidth, or its (pixel, splat) pairs at the rate of tiles where every pixel takes every splat.
 */
final class Floors {
    private static final int TRIALS = 3;
    private static final int LAYERS = Device.BLOCK;

    /** The bytes that each block of a full grid streams, so that the whole is several times a GPU's cache. */
    private static final long STREAM_BYTES = 1 << 19;

    private Floors() {}

    static Map<Stage, Double> of(Device device, ForwardPass forward, View view) {
        device.makeCurrent();
        double perByte = secondsPerByte(device);
        Map<Stage, Double> perPair = secondsPerPair(device);
        long pairs = pairs(device, forward, view);
        double row = Float.BYTES * forward.gaussians.layout().columns();
        double slots = forward.totals.slots();
        double values = 3.0 * view.camera().width() * view.camera().height();
        Map<Stage, Double> floors = new EnumMap<>(Stage.class);
        // One 32-byte sector of each row holds the opacity and the times.
        floors.put(Stage.CULL, 32.0 * forward.gaussians.count() * perByte);
        floors.put(Stage.PROJECT, (slots * row + (double) forward.totals.drawn() * ForwardPass.SPLAT_BYTES) * perByte);
        // Each pass of a sort reads and writes each pair: four passes by depth and two by tile.
        floors.put(Stage.BIN, (4 * slots + 2 * forward.totals.instances()) * RadixSort.BYTES_PER_PAIR * perByte);
        floors.put(Stage.BLEND, pairs * perPair.getOrDefault(Stage.BLEND, 0.0));
        // The loss reads the render and the true picture, and writes the gradient.
        floors.put(Stage.LOSS, values * (2 * Float.BYTES + 1) * perByte);
        floors.put(Stage.BLEND_BACKWARD, pairs * perPair.getOrDefault(Stage.BLEND_BACKWARD, 0.0));
        // Adam reads and writes the parameters and both moments.
        floors.put(Stage.UPDATE, 6 * row * forward.totals.drawn() * perByte);
        return floors;
    }

    /** Renders the view again, because other views may have been drawn since the step. */
    static long pairs(Device device, ForwardPass forward, View view) {
        try (Workspace workspace = new Workspace(device)) {
            Struct argument = ForwardPass.argument(view, 0, false);
            forward.run(view, argument, () -> {});
            DeviceBuffer total = workspace.buffer().upload(new int[2]);
            device.launch(
                    "floor_count_pairs",
                    ForwardPass.tiles(view.camera()),
                    argument,
                    forward.firstInstanceOfTile,
                    forward.slotOfInstance(),
                    forward.splats,
                    forward.blended,
                    total);
            long[] pairs = new long[1];
            total.download(Pointer.to(pairs), Long.BYTES);
            return pairs[0];
        }
    }

    /** Whether floor_stream really reads and writes its values. */
    static boolean streams(Device device) {
        float[] values = {1, 2, 3, 4};
        try (Workspace workspace = new Workspace(device)) {
            DeviceBuffer onDevice = workspace.buffer().upload(values);
            device.launch("floor_stream", 1, onDevice, 1);
            onDevice.download(values);
        }
        return Arrays.equals(values, new float[] {2, 3, 4, 5});
    }

    private static double secondsPerByte(Device device) {
        int blocks = device.blocksFor(Integer.MAX_VALUE);
        long bytes = blocks * STREAM_BYTES;
        int rounds = 4;
        try (Workspace workspace = new Workspace(device)) {
            DeviceBuffer values = workspace.buffer(bytes);
            values.clear(bytes);
            long best = Long.MAX_VALUE;
            for (int trial = 0; trial < TRIALS; trial++) {
                device.await();
                long start = System.nanoTime();
                for (int round = 0; round < rounds; round++) {
                    device.launch("floor_stream", blocks, values, (int) (bytes / 16));
                }
                device.await();
                best = Math.min(best, System.nanoTime() - start);
            }
            return best * 1e-9 / (2.0 * rounds * bytes);
        }
    }

    /** Times steps on splats so wide and faint that no pixel skips one or stops. */
    private static Map<Stage, Double> secondsPerPair(Device device) {
        int width = 16 * device.blocksFor(Integer.MAX_VALUE) / 4;
        CheckScene scene = CheckScene.of(new Layout(MotionModel.NONE, true, 0), LAYERS, width, 64);
        for (int i = 0; i < LAYERS; i++) {
            scene.gaussians().set(i, Group.LOG_SCALE, new Vec3(4, 4, 4));
            scene.gaussians().set(i, Group.OPACITY, 0, -4);
            scene.gaussians().set(i, Group.LOG_DURATION, 0, Gaussians.STILL_LOG_DURATION);
        }
        double pairs = (double) LAYERS * scene.step().target().pixels();
        Map<Stage, Double> best = new EnumMap<>(Stage.class);
        try (Optimiser dense = Workspace.build(
                device, workspace -> new CudaOptimiser(OptimiserState.fresh(scene.gaussians()), workspace))) {
            for (int trial = 0; trial < TRIALS; trial++) {
                Map<Stage, Double> before = dense.stageSeconds();
                dense.step(scene.step());
                dense.stageSeconds()
                        .forEach((stage, after) ->
                                best.merge(stage, (after - before.getOrDefault(stage, 0.0)) / pairs, Math::min));
            }
        }
        return best;
    }
}

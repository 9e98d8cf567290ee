package trigs.cuda;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.sun.management.OperatingSystemMXBean;
import java.io.IOException;
import java.lang.management.GarbageCollectorMXBean;
import java.lang.management.ManagementFactory;
import java.lang.reflect.Proxy;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.function.UnaryOperator;
import trigs.backend.Backend;
import trigs.backend.NeighbourGraph;
import trigs.backend.Optimiser;
import trigs.backend.OptimiserState;
import trigs.backend.Relocation;
import trigs.capture.Capture;
import trigs.config.SceneConfig;
import trigs.image.Picture;
import trigs.image.PictureFiles;
import trigs.io.Reporter;
import trigs.math.Vec3;
import trigs.model.Gaussians;
import trigs.model.Group;
import trigs.train.TrainSettings;
import trigs.train.Trainer;
import trigs.train.TrainingState;

/**
 * Times the host's share of training on a GPU, at the paper's size. The trainer, the frame cache and the CUDA back end
 * are the real ones, and the simulated driver skips every kernel. docs/results.md has the command.
 */
final class HostBenchmark {
    private static final int GAUSSIANS = 500_000;
    private static final int CAMERAS = 22;
    private static final int WIDTH = 1920;
    private static final int HEIGHT = 1080;

    /** This many are stored like a long clip's, against a reference frame, and far outgrow the processor's caches. */
    private static final int FRAMES = 10;

    /** The steps lie in the part of a run in which every hundredth one relocates. */
    private static final int FIRST_STEP = 3000;

    private static final int WARM_STEPS = 700;
    private static final int TIMED_STEPS = 1000;

    /** Each camera's colour response takes this many floats in a TrainingState. */
    private static final int RESPONSE_FLOATS = 19;

    private HostBenchmark() {}

    /** {@code args[0]} is a folder for the capture, which is kept for the next run. */
    public static void main(String[] args) throws IOException {
        Path folder = Path.of(args[0]);
        if (!Files.exists(folder.resolve("transforms.json"))) {
            writeCapture(folder);
        }
        Simulator.reset();
        Simulator.setMemory(1L << 34);
        Simulator.setMultiprocessors(128);
        Simulator.setStubbed(true);
        int threads = Runtime.getRuntime().availableProcessors();
        try (Backend gpu = alwaysRecycling(new CudaBackend(Simulator.open(), threads));
                Capture capture = SceneConfig.load(folder.toString(), null).open(gpu.workers(), ChildJvm.REPORTER)) {
            TrainSettings settings = TrainSettings.DEFAULTS
                    .with("gaussians", String.valueOf(GAUSSIANS))
                    .with("iterations", "30000")
                    .with("rigid_weight", "1")
                    .resolved(capture.rig(), gpu, Reporter.SILENT);
            try (Trainer trainer = Trainer.resume(capture, settings, gpu, state(settings))) {
                advance(trainer, WARM_STEPS);
                time(trainer);
            }
        }
    }

    private static void time(Trainer trainer) {
        String[] labels = {"Launching thread", "Pauses for collection", "All threads", "Wall time"};
        long[] before = nanoseconds();
        advance(trainer, TIMED_STEPS);
        long[] after = nanoseconds();
        for (int i = 0; i < labels.length; i++) {
            System.out.printf(
                    Locale.ROOT, "%-24s%7.2f ms a step%n", labels[i], (after[i] - before[i]) * 1e-6 / TIMED_STEPS);
        }
    }

    private static void advance(Trainer trainer, int steps) {
        for (int step = 0; step < steps; step++) {
            trainer.advance();
        }
    }

    /** This thread's processor time, the collector's pauses, the whole process's processor time, and the clock. */
    private static long[] nanoseconds() {
        return new long[] {
            ManagementFactory.getThreadMXBean().getCurrentThreadCpuTime(),
            1_000_000
                    * ManagementFactory.getGarbageCollectorMXBeans().stream()
                            .mapToLong(GarbageCollectorMXBean::getCollectionTime)
                            .sum(),
            ManagementFactory.getPlatformMXBean(OperatingSystemMXBean.class).getProcessCpuTime(),
            System.nanoTime()
        };
    }

    /** Seven in ten Gaussians move. They share one colour, so that the neighbour graph keeps every edge. */
    private static TrainingState state(TrainSettings settings) {
        Gaussians gaussians = CheckScene.of(settings.layout(), GAUSSIANS, 1, 1).gaussians();
        for (int i = 0; i < GAUSSIANS; i++) {
            gaussians.set(i, Group.SH_DC, Vec3.ZERO);
            if (i < 0.3 * GAUSSIANS) {
                gaussians.set(i, Group.LOG_DURATION, 0, Gaussians.STILL_LOG_DURATION);
            }
        }
        return new TrainingState(
                FIRST_STEP,
                OptimiserState.fresh(gaussians),
                NeighbourGraph.empty(GAUSSIANS),
                new float[CAMERAS * RESPONSE_FLOATS]);
    }

    /** A skipped kernel recycles nothing, and the trainer would then not rebuild the graph as it does in a real run. */
    private static Backend alwaysRecycling(Backend gpu) {
        UnaryOperator<Object> recycling =
                result -> result instanceof Relocation.Outcome ? new Relocation.Outcome(1, 0) : result;
        return mapResults(
                Backend.class,
                gpu,
                result -> result instanceof Optimiser real ? mapResults(Optimiser.class, real, recycling) : result);
    }

    private static <T> T mapResults(Class<T> type, T real, UnaryOperator<Object> map) {
        return type.cast(Proxy.newProxyInstance(
                type.getClassLoader(),
                new Class<?>[] {type},
                (proxy, method, arguments) -> map.apply(method.invoke(real, arguments))));
    }

    /** All cameras show the same frames: a gradient with noise, which compresses about as real footage does. */
    private static void writeCapture(Path folder) throws IOException {
        List<Map<String, Object>> frames = new ArrayList<>();
        for (int frame = 0; frame < FRAMES; frame++) {
            Path shared = Files.createDirectories(folder).resolve(frame + ".png");
            PictureFiles.writePng(noisyPicture(new Random(frame)), shared);
            for (int camera = 0; camera < CAMERAS; camera++) {
                String name = "cam" + camera + "/" + frame + ".png";
                Files.createDirectories(folder.resolve("cam" + camera));
                Files.deleteIfExists(folder.resolve(name));
                Files.createLink(folder.resolve(name), shared);
                double[][] pose = {{1, 0, 0, 0.2 * camera}, {0, 1, 0, 0}, {0, 0, 1, 4}, {0, 0, 0, 1}};
                frames.add(Map.of("file_path", name, "time", frame / 60.0, "transform_matrix", pose));
            }
        }
        new ObjectMapper()
                .writeValue(
                        folder.resolve("transforms.json").toFile(), Map.of("camera_angle_x", 0.9, "frames", frames));
    }

    private static Picture noisyPicture(Random random) {
        Picture picture = new Picture(WIDTH, HEIGHT);
        for (int pixel = 0; pixel < picture.pixels(); pixel++) {
            int grey = pixel % WIDTH / 10 + random.nextInt(6);
            picture.rgb()[pixel] = (byte) (grey + random.nextInt(2));
            picture.rgb()[picture.pixels() + pixel] = (byte) grey;
            picture.rgb()[2 * picture.pixels() + pixel] = (byte) (grey + 20);
        }
        return picture;
    }
}

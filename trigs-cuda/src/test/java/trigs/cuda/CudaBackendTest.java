package trigs.cuda;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import jcuda.Pointer;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import trigs.backend.Backend;
import trigs.backend.NeighbourSearch;
import trigs.backend.Optimiser;
import trigs.backend.Renderer;
import trigs.backend.Stage;
import trigs.backend.View;
import trigs.image.Image;
import trigs.io.InputException;
import trigs.math.Vec3;
import trigs.model.Group;
import trigs.model.Layout;
import trigs.model.MotionModel;

/** How the back end uses a device, and what it says when it cannot. These need the simulator's switches. */
class CudaBackendTest {
    private static final Layout LAYOUT = new Layout(MotionModel.TRIGS, true, 3);
    private static final NeighbourSearch SEARCH = new NeighbourSearch(3, 1, 0, -20, 0.1);
    private final CheckScene scene = CheckScene.of(LAYOUT, 50, 33, 17);

    @BeforeEach
    void reset() {
        Simulator.reset();
    }

    private static CudaBackend open() {
        return new CudaBackend(Simulator.open(), 1);
    }

    @Test
    void aStepWaitsOnceAndAllocatesNothing() {
        try (Backend gpu = open();
                Optimiser optimiser = scene.optimiserOn(gpu)) {
            optimiser.step(scene.step());
            long waits = Simulator.waits();
            long memory = Simulator.memoryInUse();
            optimiser.step(scene.step());
            assertThat(Simulator.waits()).isEqualTo(waits + 1);
            assertThat(Simulator.memoryInUse()).isEqualTo(memory);
        }
    }

    @Test
    void buildingTheGraphNeitherWaitsNorAllocatesAgain() {
        try (Backend gpu = open();
                Optimiser optimiser = scene.optimiserOn(gpu)) {
            optimiser.linkNearest(SEARCH, gpu.workers());
            long waits = Simulator.waits();
            long memory = Simulator.memoryInUse();
            optimiser.linkNearest(SEARCH, gpu.workers());
            assertThat(Simulator.waits()).isEqualTo(waits);
            assertThat(Simulator.memoryInUse()).isEqualTo(memory);
        }
    }

    @Test
    void timingTheStagesAddsNoWait() {
        try (Backend gpu = open();
                Optimiser optimiser = scene.optimiserOn(gpu)) {
            optimiser.step(scene.step());
            assertThat(optimiser.stageSeconds().values()).containsOnly(0.0);
            long waits = Simulator.waits();
            optimiser.step(scene.step());
            assertThat(Simulator.waits()).isEqualTo(waits + 1);
            assertThat(optimiser.stageSeconds())
                    .containsOnlyKeys(Stage.values())
                    .doesNotContainValue(0.0);
            assertThat(optimiser.stageFloors()).containsOnlyKeys(Stage.values()).doesNotContainValue(0.0);
        }
    }

    @Test
    void theFloorsCountThePixelsThatASplatChanges() {
        CheckScene one = CheckScene.of(LAYOUT, 1, 33, 17);
        one.gaussians().set(0, Group.LOG_SCALE, new Vec3(-1, -2, -2));
        one.gaussians().set(0, Group.OPACITY, 0, 2);
        one.gaussians().set(0, Group.LOG_DURATION, 0, 2);
        Image planes = new Image(33, 17);
        try (Device device = Simulator.open();
                CudaRenderer renderer = new CudaRenderer(one.gaussians(), new Workspace(device))) {
            renderer.renderGeometry(one.step().view(), planes);
            long covered =
                    IntStream.range(0, 33 * 17).filter(i -> planes.rgb()[i] > 0).count();
            assertThat(Floors.pairs(device, renderer.forward, one.step().view()))
                    .isEqualTo(covered)
                    .isBetween(1L, 33 * 16L);
        }
    }

    @Test
    void theOrderOfThreadsChangesOnlyRounding() {
        List<float[]> gradients = new ArrayList<>();
        try (Backend gpu = open()) {
            for (Simulator.Order order : Simulator.Order.values()) {
                Simulator.setOrder(order.ordinal());
                try (Optimiser optimiser = scene.optimiserOn(gpu)) {
                    optimiser.step(scene.step());
                    gradients.add(optimiser.state().firstMoments());
                }
            }
        }
        assertThat(gradients).allMatch(other -> StepCheck.distance(gradients.get(0), other, i -> true) < 1e-5);
    }

    @Test
    void anyThreadMayRender() {
        try (Backend gpu = open();
                Renderer renderer = gpu.renderer(scene.gaussians())) {
            View view = scene.step().view();
            Image elsewhere = CompletableFuture.supplyAsync(
                            () -> renderer.render(view), work -> new Thread(work).start())
                    .join();
            assertThat(elsewhere.rgb()).isEqualTo(renderer.render(view).rgb());
        }
    }

    @Test
    void theMemoryEstimateIsCloseAndClosingFreesAll() {
        CheckScene large = CheckScene.of(LAYOUT, 1000, 33, 17);
        try (Backend gpu = open()) {
            long used;
            try (Optimiser optimiser = large.optimiserOn(gpu)) {
                optimiser.linkNearest(SEARCH, gpu.workers());
                optimiser.step(large.step());
                used = Simulator.memoryInUse();
            }
            assertThat(Simulator.memoryInUse()).isZero();
            Simulator.setMemory(used * 105 / 100);
            gpu.requireMemory(LAYOUT, 1000, 33, 17);
            Simulator.setMemory(used * 95 / 100);
            assertThatThrownBy(() -> gpu.requireMemory(LAYOUT, 1000, 33, 17))
                    .isInstanceOf(InputException.class)
                    .hasMessageContaining("--gaussians");
            Simulator.setMemory(used * 90 / 100);
            assertThatThrownBy(() -> large.optimiserOn(gpu))
                    .isInstanceOf(InputException.class)
                    .hasMessageContainingAll("out of memory", "--gaussians");
            assertThat(Simulator.memoryInUse()).isZero();
        }
    }

    @Test
    void fiveMillionGaussiansAt4kFitTwelveGigabytes() {
        GpuMemory.requireForTraining(LAYOUT, 5_000_000, 3840, 2160, 12_000_000_000L);
        assertThatThrownBy(() -> GpuMemory.requireForTraining(LAYOUT, 5_000_000, 3840, 2160, 8_000_000_000L))
                .hasMessageContaining("8,000 MB free");
        assertThatThrownBy(() -> GpuMemory.requireForTraining(LAYOUT, 1, 70_000, 70_000, 8_000_000_000L))
                .hasMessageContaining("limit of 134,217,728 pixels");
    }

    @Test
    void aBudgetThatFitsTheGpuButNotTheHeapIsRefused() {
        int gaussians = (int) (Runtime.getRuntime().maxMemory() / 1000);
        try (Backend gpu = open()) {
            Simulator.setMemory(Long.MAX_VALUE);
            gpu.requireMemory(LAYOUT, gaussians / 2, 33, 17);
            assertThatThrownBy(() -> gpu.requireMemory(LAYOUT, gaussians, 33, 17))
                    .isInstanceOf(InputException.class)
                    .hasMessageContainingAll("Java heap", "--gaussians", "-Xmx");
        }
    }

    /** The other tests have grids of four blocks. A real GPU has more blocks than a block has threads. */
    @Test
    void aGpuOfManyMultiprocessorsScansAlike() {
        Simulator.setMultiprocessors(70);
        try (Device device = Simulator.open();
                Workspace workspace = new Workspace(device)) {
            int count = 70_001;
            assertThat(device.blocksFor(count)).isGreaterThan(Device.BLOCK);
            int[] values = new int[count + 1];
            Arrays.fill(values, 1);
            DeviceBuffer scanned = workspace.buffer().upload(values);
            new Scan(workspace).ints(scanned, count);
            scanned.download(Pointer.to(values), 4L * values.length);
            assertThat(values).isEqualTo(IntStream.rangeClosed(0, count).toArray());
        }
    }

    @ParameterizedTest
    @CsvSource({
        "/tmp/libJCudaDriver.so: libcuda.so.1: cannot open shared object file, no NVIDIA driver",
        "/tmp/libJCudaDriver.so: failed to map segment from shared object, java.io.tmpdir",
        "java.io.IOException: No space left on device, java.io.tmpdir"
    })
    void aTemporaryFolderThatCannotHoldJCudaIsNotTakenForAMissingDriver(String loader, String message) {
        assertThat(Driver.explain(new UnsatisfiedLinkError(loader))).hasMessageContaining(message);
    }

    /** 140,000 splats in each of 38,400 tiles: more than 2^32 instances, which a 32-bit count would take for few. */
    @Test
    void instancesPastTheLimitAreCountedAndRefused() {
        int count = 140_000;
        float[] footprint = {0, 0, 1e7f, 1e7f, 0, 0, 0, 0};
        try (Device device = Simulator.open();
                Workspace workspace = new Workspace(device)) {
            Totals totals = new Totals(workspace);
            totals.onDevice().upload(new int[] {0, 0, count, 0, 0});
            View view = scene.step().view();
            Struct wide = ForwardPass.argument(new View(view.camera().resized(160 * 3840, 16), 0, Vec3.ZERO), 0, false);
            device.launch(
                    "bin_count",
                    4,
                    wide,
                    workspace.buffer().upload(new int[count]),
                    workspace.buffer().upload(footprint),
                    totals.onDevice(),
                    workspace.buffer(4L * count));
            totals.fetch();
            assertThat(totals.instances()).isEqualTo(38_400L * count);
            assertThatThrownBy(() -> GpuMemory.capacityForInstances(totals.instances()))
                    .isInstanceOf(InputException.class)
                    .hasMessageContainingAll("5,376,000,000", "--gaussians");
        }
    }

    @ParameterizedTest
    @CsvSource({
        "0, 13000, 89, sees no GPU, nvidia-smi",
        "1, 13000, 61, compute capability 6.1, 7.5 or more",
        "1, 11080, 89, up to 11.8, driver 525"
    })
    void saysWhyADeviceCannotBeUsed(int devices, int driver, int capability, String cause, String remedy) {
        Simulator.setDriver(devices, driver, capability);
        assertThat(Driver.gpuCount()).isEqualTo(devices);
        assertThatThrownBy(Simulator::open)
                .isInstanceOf(CudaUnavailableException.class)
                .hasMessageContainingAll(cause, remedy);
    }
}

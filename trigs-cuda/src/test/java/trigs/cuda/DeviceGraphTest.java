package trigs.cuda;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import trigs.backend.Backend;
import trigs.backend.NeighbourGraph;
import trigs.backend.NeighbourSearch;
import trigs.backend.Optimiser;
import trigs.cpu.CpuBackend;
import trigs.math.Vec3;
import trigs.model.Gaussians;
import trigs.model.Group;
import trigs.model.Layout;
import trigs.model.MotionModel;

/** The search for neighbours on the device, against the host's k-d tree. */
@Tag("any-gpu")
class DeviceGraphTest {
    private static final Layout LAYOUT = new Layout(MotionModel.LINEAR, true, 0);

    private final Backend gpu = new CudaBackend(Simulator.anyDevice(), 1);
    private final Backend cpu = new CpuBackend(1);

    @AfterEach
    void close() {
        gpu.close();
        cpu.close();
    }

    private static NeighbourGraph graphOn(Backend backend, CheckScene scene, NeighbourSearch search) {
        try (Optimiser optimiser = scene.optimiserOn(backend)) {
            return optimiser.linkNearest(search, backend.workers()).get();
        }
    }

    private static int[] listOf(NeighbourGraph graph, int gaussian) {
        return Arrays.copyOfRange(graph.neighbour(), graph.start()[gaussian], graph.start()[gaussian + 1]);
    }

    private NeighbourGraph assertSameGraph(CheckScene scene, NeighbourSearch search) {
        NeighbourGraph expected = graphOn(cpu, scene, search);
        NeighbourGraph actual = graphOn(gpu, scene, search);
        assertThat(actual.start()).isEqualTo(expected.start());
        Gaussians gaussians = scene.gaussians();
        for (int i = 0; i < gaussians.count(); i++) {
            assertThat(listOf(actual, i))
                    .isEqualTo(IntStream.of(listOf(expected, i)).sorted().toArray());
            for (int edge = actual.start()[i]; edge < actual.start()[i + 1]; edge++) {
                Vec3 difference =
                        gaussians.vector(i, Group.SH_DC).minus(gaussians.vector(actual.neighbour()[edge], Group.SH_DC));
                assertThat((double) actual.weight()[edge])
                        .isCloseTo(Math.exp(-search.colourAffinity() * difference.dot(difference)), within(1e-5));
            }
        }
        return actual;
    }

    @ParameterizedTest
    @CsvSource({"0, 3, 0.3", "1, 3, 0.3", "3, 3, 0.3", "64, 1, 0.3", "65, 16, 0.3", "700, 3, 0", "2500, 3, 20"})
    void findsTheHostsGraph(int count, int neighbours, double distancePerDuration) {
        NeighbourGraph graph = assertSameGraph(
                CheckScene.of(LAYOUT, count, 1, 1), new NeighbourSearch(neighbours, 0, 0, -20, distancePerDuration));
        assertThat(graph.neighbour()).hasSize(2 * count * Math.min(neighbours, Math.max(0, count - 1)));
    }

    @Test
    void leavesOutWeakEdgesAndWhatIsStillUnusedOrUnsoundButNotAnOutlier() {
        CheckScene scene = CheckScene.of(LAYOUT, 600, 1, 1);
        Gaussians gaussians = scene.gaussians();
        for (int i = 0; i < 600; i += 10) {
            gaussians.set(i, Group.LOG_DURATION, 0, Gaussians.STILL_LOG_DURATION);
            gaussians.set(i + 1, Group.OPACITY, 0, -20);
            gaussians.set(i + 2, Group.POSITION, 1, Double.NaN);
        }
        gaussians.set(3, Group.POSITION, 0, 300);
        NeighbourGraph graph = assertSameGraph(scene, new NeighbourSearch(3, 2, 0.01f, -20, 0.3));
        assertThat(graph.neighbour().length).isBetween(420, 2 * 3 * 420 - 100);
        assertThat(IntStream.of(graph.neighbour())).allMatch(other -> other % 10 > 2);
    }

    /** Relocation puts clones exactly on their donors. */
    @Test
    void linksClonesToOneAnother() {
        CheckScene scene = CheckScene.of(LAYOUT, 400, 1, 1);
        Gaussians gaussians = scene.gaussians();
        for (int i = 4; i < 400; i++) {
            System.arraycopy(
                    gaussians.rows(), i % 4 * LAYOUT.stride(), gaussians.rows(), i * LAYOUT.stride(), LAYOUT.stride());
        }
        NeighbourGraph graph = graphOn(gpu, scene, new NeighbourSearch(3, 50, 1e-3f, -20, 0.3));
        assertThat(graph.weight()).hasSize(2 * 3 * 400).containsOnly(1);
        for (int i = 0; i < 400; i++) {
            int own = i;
            assertThat(IntStream.of(listOf(graph, i))).allMatch(other -> other != own && other % 4 == own % 4);
        }
    }

    @Test
    void aStepUsesTheNewGraph() {
        CheckScene scene = CheckScene.of(LAYOUT, 60, 27, 19);
        NeighbourSearch search = new NeighbourSearch(2, 0.5f, 0, -20, 0.3);
        try (Optimiser expected = scene.optimiserOn(cpu);
                Optimiser actual = scene.optimiserOn(gpu)) {
            expected.linkNearest(search, cpu.workers());
            actual.linkNearest(search, gpu.workers());
            assertThat(actual.step(scene.step()).rigid())
                    .isPositive()
                    .isCloseTo(expected.step(scene.step()).rigid(), within(1e-5));
        }
    }
}

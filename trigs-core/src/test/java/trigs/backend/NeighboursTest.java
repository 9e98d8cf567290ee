package trigs.backend;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.Random;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import trigs.math.KdTree;
import trigs.math.Nearest;
import trigs.math.Workers;
import trigs.model.Gaussians;
import trigs.model.Group;
import trigs.model.Layout;
import trigs.model.MotionModel;

class NeighboursTest {
    @ParameterizedTest
    @ValueSource(ints = {1, 3, 13, 100, 1500})
    void theTreeFindsWhatAFullSearchFinds(int count) {
        Random random = new Random(count);
        float[] points = new float[4 * count];
        for (int i = 0; i < points.length; i++) {
            // Coarse, so that many coincide, as clones do.
            points[i] = random.nextInt(6);
        }
        try (Workers workers = new Workers(2)) {
            KdTree tree =
                    new KdTree(points.clone(), 4, IntStream.range(0, count).toArray(), workers);
            Nearest found = new Nearest(3);
            int[] nearest = found.ids;
            for (int id = 0; id < count; id++) {
                int own = id;
                IntToDoubleFunction square = other -> IntStream.range(0, 4)
                        .mapToDouble(k -> Math.pow(points[4 * own + k] - points[4 * other + k], 2))
                        .sum();
                found.find(tree, points, 4 * own, own);
                assertThat(Arrays.stream(nearest)
                                .filter(other -> other >= 0)
                                .mapToDouble(square)
                                .toArray())
                        .isEqualTo(IntStream.range(0, count)
                                .filter(other -> other != own)
                                .mapToDouble(square)
                                .sorted()
                                .limit(3)
                                .toArray());
            }
        }
    }

    @Test
    void linksMovingGaussiansOfOneMomentByTheirColour() {
        Gaussians gaussians = new Gaussians(new Layout(MotionModel.TRIGS, true, 0), 5);
        double[] times = {0, 0, 500, 500, 0};
        for (int i = 0; i < 5; i++) {
            gaussians.set(i, Group.ROTATION, 0, 1);
            gaussians.set(i, Group.POSITION, 0, 0.1 * (i % 2));
            gaussians.set(i, Group.TIME, 0, times[i]);
        }
        gaussians.set(3, Group.SH_DC, 0, 0.1);
        gaussians.set(4, Group.LOG_DURATION, 0, Gaussians.STILL_LOG_DURATION);
        try (Workers workers = new Workers(1)) {
            NeighbourGraph graph = Neighbours.of(gaussians, new NeighbourSearch(1, 50, 1e-3f, -20, 0.02), workers);
            assertThat(graph.start()).containsExactly(0, 2, 4, 6, 8, 8);
            assertThat(graph.neighbour()).containsExactly(1, 1, 0, 0, 3, 3, 2, 2);
            assertThat(graph.weight()[0]).isEqualTo(1);
            assertThat(graph.weight()[4]).isCloseTo((float) Math.exp(-0.5), within(1e-6f));
        }
    }
}

package trigs.init.points;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import trigs.math.Vec3;
import trigs.math.Workers;

class PointTreeTest {
    @Test
    void regionsAreCompactAndHoldEverySurfelOnce() {
        List<Surfel> line = IntStream.range(0, 1000)
                .mapToObj(i -> new Surfel(new Vec3(i * 37 % 1000, 0, 0), Vec3.ZERO, Vec3.ZERO, 1, 1, 1, 0, 0))
                .toList();

        List<List<Surfel>> regions = PointTree.regions(line, 300, new Workers(1));

        assertThat(regions.stream().flatMap(List::stream).distinct().count()).isEqualTo(1000);
        assertThat(regions).hasSize(4);
        for (int i = 0; i < 4; i++) {
            DoubleSummaryStatistics xs = regions.get(i).stream()
                    .mapToDouble(surfel -> surfel.position().x())
                    .summaryStatistics();
            assertThat(xs.getMin()).isEqualTo(250 * i);
            assertThat(xs.getMax()).isEqualTo(250 * i + 249);
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 13, 700})
    void answersAsASearchOfEveryPointDoes(int count) {
        SplittableRandom random = new SplittableRandom(count);
        // On a lattice, so that many coordinates and some points are equal.
        List<Vec3> points = Stream.generate(() -> new Vec3(random.nextInt(12), random.nextInt(12), random.nextInt(3)))
                .limit(count)
                .toList();
        PointTree tree = new PointTree(points);
        for (int query = 0; query < 50; query++) {
            Vec3 centre = new Vec3(random.nextDouble(12), random.nextDouble(12), random.nextDouble(3));
            double[] distances = points.stream()
                    .mapToDouble(point -> point.minus(centre).length())
                    .toArray();
            double[] sorted = Arrays.stream(distances).sorted().toArray();
            List<Integer> found = new ArrayList<>();

            tree.within(centre, 2.5, found::add);

            assertThat(found)
                    .containsExactlyInAnyOrderElementsOf(IntStream.range(0, count)
                            .filter(i -> distances[i] < 2.5)
                            .boxed()
                            .toList());
            assertThat(distances[tree.nearest(centre, 100)]).isEqualTo(sorted[0]);
        }
    }
}

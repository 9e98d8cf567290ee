package trigs.calibrate;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Comparator;
import java.util.List;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import trigs.calibrate.NearPairs.Pair;
import trigs.features.Features;
import trigs.math.Workers;
import trigs.testing.TexturedRoom;

class NearPairsTest {
    /** Cameras along a line, of which nearer ones look more alike. */
    private static NearPairs line(int cameras, IntUnaryOperator position) {
        return new NearPairs(
                cameras,
                IntStream.range(0, cameras)
                        .boxed()
                        .flatMap(second -> IntStream.range(0, second).mapToObj(first -> new Pair(first, second)))
                        .sorted(Comparator.comparingInt(
                                pair -> position.applyAsInt(pair.second()) - position.applyAsInt(pair.first())))
                        .toList());
    }

    @Test
    void upTo32CamerasHaveEveryPairMatchedOnce() {
        NearPairs near = line(32, camera -> camera);

        assertThat(near.nearest()).hasSize(32 * 31 / 2).doesNotHaveDuplicates();
        assertThat(near.bridges(List.of())).isEmpty();
    }

    @Test
    void manyCamerasHaveOnlyTheirNeighboursMatched() {
        NearPairs near = line(120, camera -> camera);

        List<Pair> pairs = near.nearest();

        assertThat(pairs).hasSizeLessThan(7 * 120).allMatch(pair -> pair.second() - pair.first() <= 11);
        assertThat(pairs).filteredOn(pair -> pair.second() - pair.first() == 1).hasSize(119);
        assertThat(near.bridges(pairs)).isEmpty();
    }

    @Test
    void clustersThatChooseOnlyTheirOwnCamerasAreBridged() {
        NearPairs near = line(100, camera -> camera + camera / 50 * 100);
        List<Pair> pairs = near.nearest();
        assertThat(pairs).allMatch(pair -> pair.first() / 50 == pair.second() / 50);

        List<Pair> bridges = near.bridges(pairs);

        assertThat(bridges).hasSize(11).startsWith(new Pair(49, 50));
        assertThat(bridges).allMatch(pair -> pair.first() < 50 && pair.second() >= 50);
        assertThat(near.bridges(pairs)).doesNotContainAnyElementsOf(bridges);
    }

    @Test
    void previewsFindTheCamerasThatShareAView() {
        // Cameras 40 and 49 show one room, and the rest another.
        Features own = photograph(1, 1);
        Features neighbour = photograph(1, 2);
        Features stranger = photograph(2, 2);
        List<Features> features = IntStream.range(0, 50)
                .mapToObj(camera -> camera == 49 ? own : camera == 40 ? neighbour : stranger)
                .toList();

        try (Workers workers = new Workers(2)) {
            assertThat(NearPairs.of(features, workers).nearest())
                    .contains(new Pair(40, 49))
                    .hasSizeLessThan(50 * 20);
            assertThat(NearPairs.mostAlike(own, features.subList(0, 49), 11, workers))
                    .hasSize(11)
                    .startsWith(neighbour);
        }
    }

    private static Features photograph(int room, int camera) {
        return Features.detect(
                new TexturedRoom(room)
                        .film(TexturedRoom.camera(camera, 200, 150, 0.8), 30, 0)
                        .apply(0),
                300);
    }
}

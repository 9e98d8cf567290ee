package trigs.calibrate;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import trigs.features.MovingFeatures;
import trigs.math.Workers;
import trigs.testing.TexturedRoom;

class OffsetSearchTest {
    @Test
    void findsAnOffsetToAFrameWithNoCameras() {
        TexturedRoom room = new TexturedRoom(1);
        double[] times =
                IntStream.range(0, 40).mapToDouble(frame -> frame / 30.0).toArray();
        List<MovingFeatures> features = IntStream.range(0, 2)
                .mapToObj(number -> MovingFeatures.follow(
                        room.film(TexturedRoom.camera(number, 200, 150, 0.9), 30, 0.3 * number), times, 8))
                .toList();

        try (Workers workers = new Workers(1)) {
            double[] offsets = new OffsetSearch(features, new double[] {0.5, 0.7, 0.9, 1.1}, workers)
                    .improved(new double[2], List.of(0), 0.6);

            assertThat(offsets).containsExactly(new double[] {0, -0.3}, within(1.1 / 30));
        }
    }
}

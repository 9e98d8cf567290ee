package trigs.features;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import trigs.features.TimeOffsets.Offset;
import trigs.image.Picture;
import trigs.math.Workers;
import trigs.testing.TexturedRoom;

class TimeOffsetsTest {
    private static final double FPS = 30;
    private static final TexturedRoom ROOM = new TexturedRoom(1);

    @Test
    void findsPartsOfAFrameAndLeavesACameraThatSeesNoMotionAtItsGuess() {
        double[] lateFrames = {0, 2.4, -1.7, 0};
        List<LensCamera> cameras = IntStream.range(0, 4)
                .mapToObj(number -> TexturedRoom.camera(number, 200, 150, 0.9))
                .toList();
        double[] times =
                IntStream.range(0, 24).mapToDouble(frame -> frame / FPS).toArray();
        List<MovingFeatures> features = IntStream.range(0, 4)
                .mapToObj(number -> {
                    IntFunction<Picture> film = ROOM.film(cameras.get(number), FPS, lateFrames[number] / FPS);
                    return MovingFeatures.follow(frame -> film.apply(number == 3 ? 0 : frame), times, 6);
                })
                .toList();

        List<Offset> offsets;
        try (Workers workers = new Workers(1)) {
            offsets = TimeOffsets.estimate(features, cameras, new double[] {0, 0, 0, 0.01}, 0.2, workers);
        }

        assertThat(offsets).extracting(Offset::measured).containsExactly(true, true, true, false);
        assertThat(offsets.stream()
                        .mapToDouble(offset -> offset.seconds() * FPS)
                        .toArray())
                .containsExactly(new double[] {0, -2.4, 1.7, 0.3}, within(0.1));
    }
}

package trigs.init.views;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.Optional;
import java.util.function.IntBinaryOperator;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import trigs.camera.Feed;
import trigs.camera.Rig;
import trigs.capture.Capture;
import trigs.image.Picture;
import trigs.math.Vec3;
import trigs.testing.Studio;

/** Grey pictures of 64x48 pixels, in which the subject is a rectangle. */
class PlateTest {
    private static final int FRAMES = 10;

    private static int wall(int x, int y) {
        return 140 + x / 2 + (y / 8 % 2) * 30;
    }

    private static Picture picture(IntBinaryOperator levels) {
        Picture picture = new Picture(64, 48);
        for (int at = 0; at < picture.rgb().length; at++) {
            picture.rgb()[at] = (byte) levels.applyAsInt(at % 64, at / 64 % 48);
        }
        return picture;
    }

    /** The subject is lower the farther right it stands. */
    private static Picture withSubject(int left, int right) {
        return picture((x, y) -> x >= left && x < right && y >= left / 2 && y < left / 2 + 28 ? 30 : wall(x, y));
    }

    private static TrainingViews views(IntFunction<Picture> frames, @Nullable Picture plate) {
        Rig rig = new Rig(List.of(new Feed("a", Studio.camera(0), false, FRAMES, 0)), FRAMES, 30, Vec3.ZERO);
        return new TrainingViews(new Filmed(rig, frames, plate));
    }

    private static int level(Plate plate, int x, int y) {
        return ImagePyramid.channel(plate.background().image().colours[64 * y + x], 0) / 4;
    }

    private static Silhouette silhouette(Picture picture) {
        TrainingViews views = views(frame -> picture(PlateTest::wall), null);
        return Plate.of(views, 0, true, Buffers.FRESH).silhouette(views.shrunk(0, picture, Buffers.FRESH));
    }

    @Test
    void theRoomIsFoundWhereTheSubjectStandsInMostFramesAndGuessedWhereItStandsInAll() {
        TrainingViews views = views(frame -> frame < 2 ? withSubject(28, 44) : withSubject(20, 36), null);

        Plate plate = Plate.of(views, 0, true, Buffers.FRESH);

        assertThat(level(Plate.of(views, 0, false, Buffers.FRESH), 24, 20)).isEqualTo(30);
        assertThat(IntStream.range(10, 38)).allMatch(y -> level(plate, 24, y) == wall(24, y));
        assertThat(IntStream.range(0, 64).filter(x -> plate.background().unstable()[64 * 20 + x]))
                .containsExactly(28, 29, 30, 31, 32, 33, 34, 35);
        assertThat(level(plate, 32, 20)).isCloseTo(wall(32, 20), within(10));
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aCleanPlateShowsTheRoomBehindASubjectThatNeverMovesAtTheFootagesExposure(boolean grows) {
        Plate plate = Plate.of(
                views(frame -> withSubject(20, 36), picture((x, y) -> wall(x, y) * 4 / 5)), 0, grows, Buffers.FRESH);

        assertThat(plate.givenIsRefused()).isFalse();
        assertThat(level(plate, 28, 20)).isCloseTo(wall(28, 20), within(2));
    }

    @Test
    void aCleanPlateOfAnotherViewIsRefused() {
        Plate plate = Plate.of(
                views(frame -> picture(PlateTest::wall), picture((x, y) -> wall(x, y + 8))), 0, true, Buffers.FRESH);

        assertThat(plate.givenIsRefused()).isTrue();
        assertThat(level(plate, 28, 20)).isEqualTo(wall(28, 20));
    }

    @Test
    void aGreyShirtIsTheSubjectAndAShadowAsDarkIsNot() {
        Silhouette found = silhouette(picture((x, y) -> (int) (wall(x, y)
                * (x >= 4 && x < 14 && y >= 10 && y < 38
                        ? 0.8
                        : Math.min(1, 0.8 + 0.012 * Math.hypot(x - 44, y - 24))))));

        assertThat(IntStream.range(0, 64).filter(x -> found.frame.mask[64 * 24 + x]))
                .containsExactly(4, 5, 6, 7, 8, 9, 10, 11, 12, 13);
    }

    @Test
    void aChangeOfExposureIsNoSubject() {
        assertThat(silhouette(picture((x, y) -> wall(x, y) * 6 / 5)).frame.mask).doesNotContain(true);
    }

    @Test
    void aPixelThatTheSubjectHalfCoversHasHalfTheCover() {
        float[] cover = silhouette(picture(
                        (x, y) -> x < 20 || x > 36 ? wall(x, y) : x == 20 ? (30 + wall(x, y)) / 2 : 30))
                .cover();

        assertThat(new float[] {cover[64 * 20 + 19], cover[64 * 20 + 20], cover[64 * 20 + 21]})
                .containsExactly(new float[] {0, 0.5f, 1}, within(0.02f));
    }

    private record Filmed(
            Rig rig, IntFunction<Picture> frames, @Nullable Picture clean) implements Capture {
        @Override
        public Picture picture(Feed feed, int frame) {
            return frames.apply(frame);
        }

        @Override
        public Optional<Picture> plate(Feed feed) {
            return Optional.ofNullable(clean);
        }

        @Override
        public Frames truth(Feed feed) {
            throw new AssertionError("A plate was made from the pictures that are kept for scoring");
        }

        @Override
        public List<Points> points() {
            return List.of();
        }

        @Override
        public void close() {}
    }
}

package trigs.init.views;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import trigs.camera.Camera;
import trigs.camera.Feed;
import trigs.camera.Pose;
import trigs.camera.Rig;
import trigs.image.Picture;
import trigs.init.StampedCapture;
import trigs.math.Mat3;
import trigs.math.Vec3;

/** Times are in the rig's frames. A camera takes a frame every {@code period}, but drops some after its fifth. */
class TrainingViewsTest {
    private static final double FPS = 30;
    private static final int LEVELS_PER_FRAME = 10;

    @ParameterizedTest
    @CsvSource({"1, 0, 3.3", "2, 0, 3", "2, 0, 4.5", "0.5, 0, 3.2", "1, 3, 5", "1, 3, 7"})
    void framesAreMixedToShowTheVeryInstant(double period, int dropped, double time) {
        TrainingViews views = views(period, dropped);

        ImagePyramid mixed = views.pictureAt(0, time / FPS, frame -> views.frame(0, frame, Buffers.FRESH));

        assertThat(255 * mixed.colour(0).x()).isCloseTo(LEVELS_PER_FRAME * time, within(0.3));
    }

    @ParameterizedTest
    @CsvSource({"1, 0, 3, 3", "2, 0, 1, 2", "2, 0, -1, -2", "2, 0, 4, 4", "0.5, 0, -1, -1", "1, 3, 1, 4", "1, 3, -2, -2"
    })
    void aTrackedFrameComesWithItsTrueTime(double period, int dropped, int asked, double expected) {
        TrainingViews views = views(period, dropped);

        int frame = views.frameAt(0, 4 / FPS, asked);

        assertThat(views.rigFramesBetween(0, views.frameAt(0, 4 / FPS), frame)).isEqualTo(expected);
    }

    /** One camera, whose pictures grow brighter with time. */
    private static TrainingViews views(double period, int dropped) {
        IntToDoubleFunction stamps = frame -> period * (frame > 4 ? frame + dropped : frame) / FPS;
        Feed only = new Feed("0", new Camera(4, 4, 4, 4, 2, 2, Pose.at(Vec3.ZERO, Mat3.IDENTITY)), false, 12, 0);
        return new TrainingViews(new StampedCapture(
                new Rig(List.of(only), 12, FPS, Vec3.ZERO), stamps, (feed, frame) -> {
                    Picture picture = new Picture(4, 4);
                    Arrays.fill(picture.rgb(), (byte) Math.round(LEVELS_PER_FRAME * FPS * stamps.applyAsDouble(frame)));
                    return picture;
                }));
    }
}

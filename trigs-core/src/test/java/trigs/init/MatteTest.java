package trigs.init;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import trigs.backend.ColourResponse;
import trigs.camera.Feed;
import trigs.image.Picture;
import trigs.math.Vec3;
import trigs.testing.SwayingFigure;

class MatteTest {
    /** Under this lens a corner has exp(-0.3 (0.98 - 1/3)) = 0.825 of the light. */
    @Test
    void theRoomBecomesTheBackdropAsTheCameraWouldRecordItAndTheSubjectStays() {
        SwayingFigure ring = new SwayingFigure(4);
        Feed feed = ring.rig().training().get(0);
        Picture frame = ring.picture(feed, 0);
        Vec3 flank = feed.camera().project(new Vec3(0.62, 0.6, -0.11));

        Picture cut = new MatteCutter(ring, 10_000)
                .of(0, frame)
                .before(new Vec3(0.2, 0.4, 0.8), new ColourResponse(new Vec3(1, 0.5, 1), new Vec3(0, 0, 0.1)), 0.3f);

        assertThat(new int[] {cut.get(0, 0, 0), cut.get(1, 0, 0), cut.get(2, 0, 0)})
                .containsExactly(42, 42, 194);
        assertThat(cut.get(0, (int) flank.x(), (int) flank.y())).isEqualTo(204);
    }
}

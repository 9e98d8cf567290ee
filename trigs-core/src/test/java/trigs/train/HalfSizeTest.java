package trigs.train;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import org.junit.jupiter.api.Test;
import trigs.backend.View;
import trigs.camera.Camera;
import trigs.image.Picture;
import trigs.math.Mat3;
import trigs.math.Vec3;
import trigs.testing.Carousel;

class HalfSizeTest {
    @Test
    void aPixelIsTheMeanOfFourAndValidOnlyIfAllAre() {
        byte[] rgb = new byte[3 * 15];
        for (int i = 0; i < rgb.length; i++) {
            rgb[i] = (byte) (4 * i);
        }
        byte[] valid = new byte[15];
        Arrays.fill(valid, (byte) 1);
        valid[8] = 0;
        Picture half = HalfSize.of(new Picture(5, 3, rgb, valid));
        assertThat(half.rgb()).containsExactly(12, 20, 72, 80, 132, 140);
        assertThat(half.valid()).containsExactly(1, 0);
    }

    @Test
    void aPointLandsAtHalfItsPixelInAPictureOfOddSize() {
        Camera camera = Carousel.rig(2, 90, Mat3.IDENTITY).feeds().get(0).camera();
        Vec3 point = new Vec3(0.3, 0.8, -0.5);
        Vec3 half = HalfSize.of(new View(camera, 0, Vec3.ZERO)).camera().project(point);
        assertThat(half.x()).isCloseTo(camera.project(point).x() / 2, within(1e-9));
        assertThat(half.y()).isCloseTo(camera.project(point).y() / 2, within(1e-9));
    }
}

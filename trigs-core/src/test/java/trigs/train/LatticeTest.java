package trigs.train;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import trigs.backend.View;
import trigs.camera.Camera;
import trigs.image.Picture;
import trigs.math.Mat3;
import trigs.math.Vec3;
import trigs.testing.Carousel;

class LatticeTest {
    @Test
    void takesOnePixelOfFourWithItsMask() {
        byte[] rgb = new byte[3 * 15];
        for (int i = 0; i < rgb.length; i++) {
            rgb[i] = (byte) i;
        }
        byte[] valid = new byte[15];
        Arrays.fill(valid, (byte) 1);
        valid[8] = 0;
        Picture picture = new Picture(5, 3, rgb, valid);

        assertThat(new Lattice(0, 0).of(picture).rgb()).containsExactly(0, 2, 15, 17, 30, 32);
        assertThat(new Lattice(0, 0).of(picture).valid()).containsExactly(1, 1);
        assertThat(new Lattice(1, 1).of(picture).rgb()).containsExactly(6, 8, 21, 23, 36, 38);
        assertThat(new Lattice(1, 1).of(picture).valid()).containsExactly(1, 0);
    }

    @ParameterizedTest
    @CsvSource({"0, 0", "1, 0", "0, 1", "1, 1"})
    void aPixelKeepsItsRayInAPictureOfOddSize(int column, int row) {
        Camera camera = Carousel.rig(2, 90, Mat3.IDENTITY).feeds().get(0).camera();
        Vec3 point = camera.unproject(2 * 7 + column + 0.5, 2 * 11 + row + 0.5, 3);
        Vec3 pixel = new Lattice(column, row)
                .of(new View(camera, 0, Vec3.ZERO))
                .camera()
                .project(point);
        assertThat(pixel.x()).isCloseTo(7.5, within(1e-9));
        assertThat(pixel.y()).isCloseTo(11.5, within(1e-9));
    }
}
